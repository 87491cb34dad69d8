package table_test

import (
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/rtsweep/rtsweep/engine/internal/format/formattest"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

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
		if file, err := taskset.Parse("f", []byte(text)); err != nil ||
			!strings.Contains(strings.Join(file.Notes, "\n"), want) {
			t.Errorf("%q: %+v, %v; want the note %s", text, file, err, want)
		}
	}
}

func TestSpreadsheetErrorsAreNoComments(t *testing.T) {
	for _, row := range []string{"#REF!,2,5", "#WERT!,2,5", "#N/A,2,5", "#¡DIV/0!,2,5", "#####,2,5", `"#NAME?",2,5`,
		"10,2,#NUM!", "10,2,####"} {
		for _, separator := range []string{",", ";", " ", "\t"} {
			text := strings.ReplaceAll("T,C,D\n"+row+"\n5,1,5\n", ",", separator)
			if _, err := taskset.Parse("f", []byte(text)); err == nil || !strings.HasPrefix(err.Error(), "f:2: ") {
				t.Errorf("%q: %v", text, err)
			}
		}
	}
	if file, err := taskset.Parse("f", []byte("### Tasks\nT,C\n#####\n#TODO! check\n5,1\n")); err != nil ||
		len(file.Tasks) != 1 {
		t.Errorf("comments: %+v, %v", file, err)
	}
}

const cleanTable = "name,period,wcet\nRegelung ü,10,2.5\nlog,1000,0.6\n"

var cleanTasks = []taskset.Task{
	{Name: "Regelung ü", Period: 10 * taskset.Millisecond, WCETMs: 2.5},
	{Name: "log", Period: 1000 * taskset.Millisecond, WCETMs: 0.6},
}

func encoded(e encoding.Encoding, text string) string {
	text, _ = e.NewEncoder().String(text)
	return text
}

func TestTablesAsPeopleSaveThem(t *testing.T) {
	utf16 := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	for name, text := range map[string]string{
		"clean":           cleanTable,
		"byte-order mark": "\ufeff" + cleanTable,
		"UTF-16":          encoded(utf16, strings.ReplaceAll(cleanTable, ",", "\t")),
		"UTF-16, no mark": encoded(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), cleanTable),
		"Windows-1252":    encoded(charmap.Windows1252, "name,period,wcet (µs)\nRegelung ü,10,2500\nlog,1000,600\n"),
		"CRLF":            strings.ReplaceAll(cleanTable, "\n", "\r\n"),
		"CR":              strings.ReplaceAll(cleanTable, "\n", "\r"),
		"decimal commas":  "sep=;\nTask;T;C\nRegelung ü;10;2,500\nlog;1 000;0,6\n;;\n",
		"padding":         "\n name , period , wcet ,\n\n \"Regelung ü\" , 10 , 2.5 ,\n,,,\nlog,\u00a01000,.6",
		"title":           "Task set 3, period and wcet, 2024\n# a comment\n\n" + cleanTable + "# the end\n",
		"order and case":  "WCET,Colour,PERIOD,Name\n2.5,1,10,Regelung ü\n0.6,2,1e3,log\n",
		"header units":    "name,Period [s],wcet_us\nRegelung ü,0.01,2500\nlog,1,600\n",
		"cell units":      "name,period,wcet\nRegelung ü,10ms,2500 µs\nlog,1s,600us # slow\n",
		"spaces":          "# name  period (ms)  WCET (us)\n\"Regelung ü\"   10   2.5 ms\nlog \t 1000  600  # slow\n",
		"Markdown":        "| name | period | wcet |\n|---|---|---|\n| Regelung ü | 10 | 2.5 |\n| log | 1000 | 0.6 |\n",
		"blank optionals": ",name,period,wcet,deadline,acet\n0,Regelung ü,10,2.5,,N/A\n1,log,\"1,000.0\",0.6\n",
		"row of units":    "name,period,wcet\n,s,(us)\nRegelung ü,0.01,2500\nlog,1,600\n",
		"pasted":          "```csv\nname,period,wcet\nRegelung ü,１０,２．５\nlog,1000,0.6\n```\n",
		"header again":    "name,period,wcet\nRegelung ü,10,2.5\nname,period,wcet\nlog,1000,0.6\n",
		"numbered":        "#,name,period,wcet,note\n1,Regelung ü,10,2.5,\"two\nlines\"\n2,log,1000,0.6,\n",
	} {
		if file, err := taskset.Parse("f", []byte(text)); err != nil || !slices.Equal(file.Tasks, cleanTasks) {
			t.Errorf("%s: %+v, %v", name, file, err)
		}
	}
}

func TestRefusals(t *testing.T) {
	formattest.CheckRefusals(t, taskset.ReadOptions{}, map[string]string{
		"":                             "f is empty",
		"PK\x03\x04...":                "save the table as CSV",
		"10,2\n20,3\n":                 "f:1: there is no header",
		"a,10,2\nb,20,3\n":             "f:1: there is no header",
		"period,price\n10,2\n":         "f:1: the header has no wcet column",
		"period,wcet\n":                "f:1: there are no rows",
		"period,T,wcet\n1,1,1\n":       `"period" and "T" both give the period`,
		"period,wcet (cycles)\n1,1\n":  `unknown unit "cycles"`,
		"period,wcet\n10,2\n1,000,3\n": "f:3: this row has 3 cells and the header has 2; write numbers without commas",
		"period,wcet\n\"1,000\",2\n":   `f:2: the period "1,000" is ambiguous`,
		"period;wcet\n1,000;2\n":       "write 1000 or 1.0000",
		"period;wcet\n1.000;2,5\n":     `f:2: the period "1.000" is ambiguous`,
		"period,wcet,Unit\n10,2,us\n":  `the column "Unit" is not read`,
		"period,wcet\n10,fast\n":       `f:2: the wcet "fast" is not a number`,
		"period,wcet\n10,2min\n":       `unknown unit "min"`,
		"period,wcet\n10,\n":           "f:2: the wcet is missing",
		"period,wcet\n10,#N/A\n":       "f:2: the wcet",
		"T,C\n" + strings.Repeat("10,0.001\n", taskset.MaxTasks+1): "past the limit of 10000",
	})
}

func FuzzTable(f *testing.F) {
	for _, text := range []string{
		cleanTable, "# T C\n10 2 # x\n", "sep=;\nTask;Execution Time (us);P\n;us;ms\n\"a\nb\";2,5;1 000\n",
		"T|10|20\nC|1|2\n",
		"period,wcet,arrival_times,job_work,priority,core\n10,2,0 15.5,1 2,3,0\n#REF!,1\n",
	} {
		f.Add([]byte(text), "", "")
		f.Add([]byte(text), "- wcet period", "us")
	}
	f.Fuzz(func(t *testing.T, data []byte, columns, unit string) {
		formattest.CheckAny(t, data, taskset.ReadOptions{Columns: columns, TimeUnit: unit})
	})
}
