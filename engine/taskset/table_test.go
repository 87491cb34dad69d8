package taskset

import (
	"archive/zip"
	"bytes"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
)

func TestHeadingsByTheirWords(t *testing.T) {
	const ms = Millisecond
	// Each heading stands over a 4, beside a period and a WCET if it is neither.
	for want, headings := range map[Task]string{
		{Period: 20 * ms, WCETMs: 4}: "Execution|Execution Time|Computation Time|cost|runtime|WCET max|Worst-Case Execution Time|exec_time|" +
			"executionTime|C_i|Cᵢ|Burst Time|Execution time (C)|Max. execution time [ms]|e|Task WCET|WCET (milliseconds)|Cmax",
		{Period: 20 * ms, WCETMs: 0.004}:                     "exec_us|ExecTimeUs|Execution time in microseconds|wcetµs|WCET/µs",
		{Period: 4 * ms, WCETMs: 5}:                          "Task Period (ms)|Periods|Period T|P|Minimum inter-arrival time|min_interarrival|periodms",
		{Period: 4000 * ms, WCETMs: 5000}:                    "Period (s)|period_sec",
		{Period: 20 * ms, WCETMs: 5, Deadline: 4 * ms}:       "Task Deadline|Rel. Deadline|Deadline (relative)|Deadlines|DeadlineMs|Deadline D",
		{Period: 20 * ms, WCETMs: 5, Offset: 4 * ms}:         "Release Offset|First Release|Phase|Arrival Time|Task offset",
		{Period: 20 * ms, WCETMs: 5, BCETMs: 4}:              "WCET min|Best-case execution time|Cmin",
		{Period: 20 * ms, WCETMs: 5, ACETMs: 4}:              "Average Execution Time|mean_runtime",
		{Period: 20 * ms, WCETMs: 5, Jitter: 4 * ms}:         "Release jitter",
		{Period: 20 * ms, WCETMs: 5, Core: 4, HasCore: true}: "CPU ID|PE|Processor",
		{Period: 20 * ms, WCETMs: 5}:                         "Deadline Type|Absolute deadline|Response Time|Task ID|Max|Execution Time|P|Fixed Start",
	} {
		header, row := "period,wcet,", "20,5,4"
		if want.Period != 20*ms {
			header, row = "wcet,", "5,4"
		} else if want.WCETMs != 5 {
			header, row = "period,", "20,4"
		}
		for heading := range strings.SplitSeq(headings, "|") {
			if file, err := Parse("f", []byte(header+heading+"\n"+row)); err != nil || file.Tasks[0] != want {
				t.Errorf("%q: %+v, %v", heading, file, err)
			}
		}
	}
}

func TestNotesOnTables(t *testing.T) {
	for text, want := range map[string]string{
		"period,wcet,Response Time\n10,2,3":          `WARNING: the column "Response Time" looks like a time`,
		"period,wcet,Frist\n10,2,3 ms":               `WARNING: the column "Frist"`,
		"period,wcet,blocking\n10,2,0":               "ignored columns: blocking",
		"set,period,wcet\n1,10,2\n2,10,2":            "all rows are read as one set",
		"P,C\n10,2":                                  `"P" is taken for the period`,
		"period,wcet_us\n10,2":                       "under period are read in ms, though others are in us",
		"period,wcet\n10us,2":                        "under wcet are read in us",
		"T,C\n10,2\nT,C\n10,2":                       "the header is repeated",
		"T,C,priority\n10,2,high":                    `"priority" is ignored`,
		"name,T,C\n\xd3\xef\xf0\xe0\xe2,10,2":        "read as Windows-1252",
		"Task,a,b\nPeriod,10,20\nExecution time,2,3": "sideways",
		"Task set (us)\nperiod,wcet\n1000,200":       "above the header are not read",
	} {
		if file, err := Parse("f", []byte(text)); err != nil || !strings.Contains(strings.Join(file.Notes, "\n"), want) {
			t.Errorf("%q: %+v, %v; want the note %s", text, file, err, want)
		}
	}
}

func TestNamedColumns(t *testing.T) {
	want := []Task{{Period: 10 * Millisecond, WCETMs: 2}, {Period: 20 * Millisecond, WCETMs: 3}}
	for text, options := range map[string]ReadOptions{
		"x 2 10\ny 3 20\n": {Columns: "- wcet period"},
		"My tasks\n\nNr;Dauer;Zyklus\n1;2,0;10\n2;3;20;\n":    {Columns: "- C T"},
		"Nr,Dauer (us),Zyklus (us)\n1,2000,10000\n2,3000,2e4": {Columns: "-, wcet, period"},
		"# no header\n2000\t10000\n3000\t20000":               {Columns: "wcet period_us"},
		"period,wcet\n2000,10ms\n3000,20000":                  {Columns: "wcet period", TimeUnit: "us"},
	} {
		if file, err := ParseWith("f", []byte(text), options); err != nil || !slices.Equal(file.Tasks, want) {
			t.Errorf("%q: %+v, %v", text, file, err)
		}
	}
	for text, want := range map[string]string{"1 2 10\n": "f:1: this row has 3 cells", "2,l0\n3,20\n": `f:1: the period "l0"`, "#REF!,#REF!\n3,20": "f:1: "} {
		if _, err := ParseWith("f", []byte(text), ReadOptions{Columns: "wcet period"}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}

func TestSpreadsheetErrorsAreNoComments(t *testing.T) {
	for _, row := range []string{"#REF!,2,5", "#WERT!,2,5", "#N/A,2,5", "#¡DIV/0!,2,5", "#####,2,5", `"#NAME?",2,5`, "10,2,#NUM!", "10,2,####"} {
		for _, separator := range []string{",", ";", " ", "\t"} {
			text := strings.ReplaceAll("T,C,D\n"+row+"\n5,1,5\n", ",", separator)
			if _, err := Parse("f", []byte(text)); err == nil || !strings.HasPrefix(err.Error(), "f:2: ") {
				t.Errorf("%q: %v", text, err)
			}
		}
	}
	if file, err := Parse("f", []byte("### Tasks\nT,C\n#####\n#TODO! check\n5,1\n")); err != nil || len(file.Tasks) != 1 {
		t.Errorf("comments: %+v, %v", file, err)
	}
}

func workbookOf(sheetData string) []byte {
	var data bytes.Buffer
	archive := zip.NewWriter(&data)
	for name, content := range map[string]string{
		"xl/workbook.xml":            `<workbook xmlns:r="r"><sheets><sheet name="S" r:id="a"/></sheets></workbook>`,
		"xl/_rels/workbook.xml.rels": `<Relationships><Relationship Id="a" Type="x/worksheet" Target="/s.xml"/><Relationship Id="b" Type="x/styles" Target="t.xml"/></Relationships>`,
		"xl/t.xml":                   `<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="16"/></cellXfs></styleSheet>`,
		"s.xml": `<worksheet><sheetData><row><c t="inlineStr"><is><t>period</t></is></c><c t="inlineStr"><is><t>wcet</t></is></c></row>` +
			sheetData + `</sheetData></worksheet>`,
	} {
		w, _ := archive.Create(name) // into memory
		fmt.Fprint(w, content)
	}
	_ = archive.Close()
	return data.Bytes()
}

func TestWorkbooks(t *testing.T) {
	// XlsxWriter made it: a first sheet of prose, a title, rich text, a formula, a unit in a number's format.
	data, err := os.ReadFile("testdata/tasks.xlsx")
	if err != nil {
		t.Fatal(err)
	}
	if file, err := Parse("f", data); err != nil || !slices.Equal(file.Tasks, cleanTasks) || !strings.Contains(strings.Join(file.Notes, ""), `"Tasks" is read`) {
		t.Errorf("%+v, %v", file, err)
	}
	if file, err := Parse("f", workbookOf(`<row><c><v>10</v></c><c><v>1.2250000000000001</v></c></row>`)); err != nil || file.Tasks[0].WCETMs != 1.225 {
		t.Errorf("%+v, %v", file, err)
	}
	for cells, want := range map[string]string{
		`<c t="e"><v>#REF!</v></c><c><v>1</v></c>`:   "f:7: this row starts with a spreadsheet's error",
		`<c><v>10</v></c><c s="1"><v>46143</v></c>`:  "formatted as a date",
		`<c><v>10</v></c><c><f>A7/2</f><v></v></c>`:  "a formula with no saved value",
		`<c r="B7"><v>1</v></c>`:                     "f:7: the period is missing",
		strings.Repeat(`<c><v>1</v></c>`, 2_000_000): "past the limit",
	} {
		if _, err := Parse("f", workbookOf(`<row r="7">`+cells+`</row>`)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.50s: got %v, want %s", cells, err, want)
		}
	}
}
