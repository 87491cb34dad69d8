package format_test

import (
	"archive/zip"
	"bytes"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/rtsweep/rtsweep/engine/internal/format/formattest"
	"github.com/rtsweep/rtsweep/engine/taskset"
	"github.com/rtsweep/rtsweep/internal/xlsx/xlsxtest"
)

func sheetOf(text string) string { return xlsxtest.Book{Sheets: []string{text}}.String() }

func TestMergedCells(t *testing.T) {
	merged := func(text, ranges string) string {
		return xlsxtest.Book{Sheets: []string{text}, Merged: ranges}.String()
	}
	const same = "T,C,D\n20,6,8\n20,5,8"
	formattest.CheckReadings(t, []formattest.Reading{
		{Text: merged("T|C|D\n20|6|8\n20|5", "C2:C3"), Same: same, Correction: taskset.MergedCells},
		{Text: merged("T|C|D\n20|6|8\n20|5|9", "C2:C3"), Same: same, Correction: taskset.MergedCells},
		{Text: merged("T|20|20\nC|6|5\nD|8", "B3:C3"), Same: same, Correction: taskset.MergedCells},
		{Text: merged("T|C|D\n20|6|8\n|5|8", "A2:A3"), Same: same},
		{Text: merged("Tasks\nT|C|D\n|ms|ms\n20|6|8\n\n20|5|8", "A1:XFD1 A2:A3 A4:A5 B4:B5 C4:C5"), Same: same},
		{Text: merged("T|C|D\nms|us\n20|6e3|8e3\n20|5e3|8e3", "B2:C2"), Same: same, Correction: taskset.MergedCells},
		{Text: merged("T|C|D|note\n20|6|8|x\n20|5|8", "D2:D3"), Same: same},
		{Text: merged(`T|C`+"\n"+`20|6@0 "us"`+"\n30", "B2:B3"), Same: "T,C\n20,6us\n30,6us"},
	})
	formattest.CheckRefusals(t, taskset.ReadOptions{}, map[string]string{
		merged("T|C|note\n20|6|x\n||y", "A2:A3 B2:B3"): "f:3: the period is missing",
	})
}

func TestNumberFormats(t *testing.T) {
	var readings []formattest.Reading
	for cell, wcet := range map[string]string{
		`800@0 "microseconds"`: "0.8", `2500@0.0,`: "2.5", `2500@#,##0.0,"ms"`: "2.5", `2000@0,.0`: "2",
		`0.07@0%`: "0.7",
		`20@0\%`:  "2", `800@0 [$µs]`: "0.8", `0.002@0.000" (seconds)";"-"`: "2",
	} {
		text := sheetOf("T|C\n10|" + cell)
		readings = append(readings,
			formattest.Reading{Text: text, Same: "T,C\n10," + wcet, Correction: taskset.NumberFormats})
	}
	for _, code := range []string{
		`0`, `General`, `#,##0.00_);[Red](#,##0.00)`, `0.00E+00`, `# ?/8`, `0 "ms"`, `0 "milliseconds"`, `0.000,"k"`,
		`[Red][>5]0.0;0.0`, `"~"0`, `_-* #,##0_-;-* #,##0_-;_-* "-"_-;_-@_-`, `#\ ##0`,
	} {
		readings = append(readings, formattest.Reading{Text: sheetOf("T|C\n10|2.5@" + code), Same: "T,C\n10,2.5"})
	}
	formattest.CheckReadings(t, append(readings, []formattest.Reading{
		{Text: sheetOf("T|C|priority|made\n10|2|3@\"P\"0|9@[ss]"), Same: "T,C,priority\n10,2,3"},
		{
			Text: sheetOf("T|WCET (%)\n10|0.2@0%"), Same: "T,C\n10,2",
			Correction: taskset.PercentHeading + " " + taskset.NumberFormats,
		},
		{Text: sheetOf("T|utilization\n10|0.2@0%"), Same: "T,C\n10,2"},
		{Text: sheetOf("T|C\n10000@0 \"microseconds\"|2000"), Same: "T,C\n10,2", Correction: taskset.NumberFormats},
	}...))
	refusals := map[string]string{}
	for code, want := range map[string]string{
		`[ss].000`: "f:2: the wcet in cell B2 is formatted as a date or a time", `[h]`: "a date or a time",
		`0 "cycles"`: `unknown unit "cycles"`, `[>=1000]0.0,"s";0"ms"`: "depends on the number",
		`0"000"`: "adds digits",
		`0\.0`:   "adds digits", `;;;`: "does not show",
	} {
		refusals[sheetOf("T|C\n10|2@"+code)] = want
	}
	formattest.CheckRefusals(t, taskset.ReadOptions{}, refusals)
}

func TestScaledNumberFormatsGetANote(t *testing.T) {
	for cell, want := range map[string]string{
		`2500@0.0,`:          "cell B2 holds 2500, and is read as 2.5",
		`2500@0.0, "us"`:     "cell B2 holds 2500, and is read as 2.5 us",
		`2500000@0.0,, "ms"`: "cell B2 holds 2.5e+06, and is read as 2.5 ms",
	} {
		checkNotesOf(t, sheetOf("T|C\n10|"+cell), want)
	}
	for _, cell := range []string{`0.07@0%`, `2@0 "ms"`, `2@0.000,"k"`} {
		checkNotesOf(t, sheetOf("T|C\n10|"+cell), "!as their format shows")
	}
}

func TestFormulasThatWereNeverComputed(t *testing.T) {
	pending := func(text string) string { return xlsxtest.Book{Sheets: []string{text}, IsPending: true}.String() }
	formattest.CheckReadings(t, []formattest.Reading{
		{Text: sheetOf("T|C|offset\n10|=2|=0"), Same: "T,C\n10,2"},
		{Text: pending("T|C|offset|load\n10|=2|0|=0"), Same: "T,C\n10,2"},
	})
	formattest.CheckRefusals(t, taskset.ReadOptions{}, map[string]string{
		pending("T|C|offset\n10|2|=0"):   "f:2: the offset in cell C2 is a formula with no saved value; open",
		pending("T|C|priority\n10|2|=0"): "the priority in cell C2",
		pending("T|10\nC|2\njitter|=0"):  "the jitter in cell B3",
		sheetOf("T|C|core\n10|2|="):      "the core in cell C2",
	})
}

func TestSheetsThatExplainTheColumns(t *testing.T) {
	before := func(first string) string { return xlsxtest.Book{Sheets: []string{first, "T|C\n10|2"}}.String() }
	var readings []formattest.Reading
	for _, legend := range []string{
		"Column|Meaning\nperiod|time between releases\nwcet|worst-case execution time",
		"Column|Meaning|Unit|Example|Least\nperiod|between releases|ms|10|1\nwcet|longest job|ms|2|1",
		"period|wcet\nbetween releases|longest job\n5|1",
		"period|wcet",
		"The period and the wcet are in ms\nAsk me for more",
	} {
		readings = append(readings,
			formattest.Reading{Text: before(legend), Same: "T,C\n10,2", Note: `the sheet "S1" is read`})
	}
	formattest.CheckReadings(t, readings)
	formattest.CheckRefusals(t, taskset.ReadOptions{}, map[string]string{
		before("T|C\n5|l"):                              `"l" is not a number (in the sheet "S0")`,
		before("T|C\n=|="):                              "no saved value",
		before("T|C\nlong|short\n5|1\n6|1"):             `(in the sheet "S0")`,
		xlsxtest.Book{Sheets: []string{"T|C"}}.String(): "there are no rows",
	})
}

func workbookOf(sheetData string) []byte {
	var data bytes.Buffer
	archive := zip.NewWriter(&data)
	for name, content := range map[string]string{
		"xl/workbook.xml": `<workbook xmlns:r="r"><sheets><sheet name="S" r:id="a"/></sheets></workbook>`,
		"xl/_rels/workbook.xml.rels": `<Relationships><Relationship Id="a" Type="x/worksheet" Target="/s.xml"/>` +
			`<Relationship Id="b" Type="x/styles" Target="t.xml"/></Relationships>`,
		"xl/t.xml": `<styleSheet>` +
			`<cellXfs><xf numFmtId="0"/><xf numFmtId="16"/></cellXfs></styleSheet>`,
		"s.xml": `<worksheet><sheetData><row><c t="inlineStr"><is><t>period</t></is></c>` +
			`<c t="inlineStr"><is><t>wcet</t></is></c></row>` +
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
	want := formattest.Read(t, "name,period,wcet\nRegelung ü,10,2.5\nlog,1000,0.6\n", taskset.ReadOptions{}).Tasks
	if file, err := taskset.Parse("f", data); err != nil || !slices.Equal(file.Tasks, want) ||
		!strings.Contains(strings.Join(file.Notes, ""), `"Tasks" is read`) {
		t.Errorf("%+v, %v", file, err)
	}
	if file, err := taskset.Parse("f", workbookOf(
		`<row><c><v>10</v></c><c><v>1.2250000000000001</v></c></row>`)); err != nil || file.Tasks[0].WCETMs != 1.225 {
		t.Errorf("%+v, %v", file, err)
	}
	for cells, want := range map[string]string{
		`<c t="e"><v>#REF!</v></c><c><v>1</v></c>`:  "f:7: this row starts with a spreadsheet's error",
		`<c><v>10</v></c><c s="1"><v>46143</v></c>`: "formatted as a date",
		`<c><v>10</v></c><c><f>A7/2</f><v></v></c>`: "a formula with no saved value",
		`<c r="B7"><v>1</v></c>`:                    "f:7: the period is missing",
		strings.Repeat(`<c/>`, 2_600_000):           "past the limit",
	} {
		if _, err := taskset.Parse("f", workbookOf(`<row r="7">`+cells+`</row>`)); err == nil ||
			!strings.Contains(err.Error(), want) {
			t.Errorf("%.50s: got %v, want %s", cells, err, want)
		}
	}
}

func FuzzWorkbook(f *testing.F) {
	f.Add(`<row r="3" hidden="1"><c r="A3"><v>10</v></c><c s="0" t="n"><f>1</f><v>2</v></c><c t="s"><v>0</v></c></row>`,
		[]byte(nil))
	book := xlsxtest.Book{Sheets: []string{"T|C", "T|C|D\n10|2@0.0,\"us\"|=8\n20|3@0%"}, Merged: "C2:C3"}
	f.Add("", []byte(book.String()))
	f.Add("", workbookOf(`<row><c><v>10</v></c><c><v>1</v></c></row>`))
	f.Fuzz(func(t *testing.T, sheetData string, archive []byte) {
		formattest.CheckAny(t, workbookOf(sheetData), taskset.ReadOptions{})
		formattest.CheckAny(t, archive, taskset.ReadOptions{})
	})
}

// BenchmarkWorstWorkbook reads a small archive that is made to be slow.
func BenchmarkWorstWorkbook(b *testing.B) {
	data := workbookOf(strings.Repeat(`<row><c r="XFD1"><v>1</v></c></row>`, 380_000))
	b.ReportAllocs()
	for b.Loop() {
		_, _ = taskset.Parse("f", data) // It is refused.
	}
}

func checkNotesOf(t *testing.T, text, want string) {
	t.Helper()
	formattest.CheckNote(t, text, formattest.Read(t, text, taskset.ReadOptions{}), want)
}
