package table_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/rtsweep/rtsweep/engine/internal/format/formattest"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

func TestLinesAboveNamedColumns(t *testing.T) {
	const same = "name,T,C\na,10,2\nb,20,4"
	three, four := taskset.ReadOptions{Columns: "name period wcet"}, taskset.ReadOptions{
		Columns: "name period wcet deadline",
	}
	const markdown = "| name | period | wcet |\n|---|---|---|\n| a | 10 | 2 |\n| b | 20 | 4 |\n"
	formattest.CheckReadings(t, []formattest.Reading{
		{Text: markdown, Same: same, Options: three},
		{Text: markdown, Same: same, Options: taskset.ReadOptions{Columns: "- name period wcet"}},
		{Text: "| x | y (us) | z (s) |\n| a | 1e4 | .002 |\n| b | 2e4 | .004 |", Same: same, Options: three},
		{Text: "| 1 | 10 | 2 | |", Same: "name,T,C\n1,10,2", Options: four, Correction: taskset.TaskColumns},
		{Text: ",,a,10,2\n,,b,20,4", Same: same, Options: three},
		{Text: "Engine set no 3,2024\nx,y,z\na,10,2\nb,20,4", Same: same, Options: three},
		{Text: "Engine tasks\na,10,2\nb,20,4", Same: same, Options: three, Note: "not as a row: line 1"},
		{Text: "x,TBD,TBD\na,10,2\nb,20,4", Same: same, Options: three, Note: "not as a row: line 1"},
		{Text: "2\n10 2\n20 4", Same: "T,C\n10,2\n20,4", Options: taskset.ReadOptions{Columns: "T C"}, Note: "line 1"},
		{Text: "a 10 2 # fast\nb 20 4", Same: same, Options: three, Correction: taskset.TaskColumns},
		{Text: "a,10,2\nb,20,4,5", Same: "name,T,C,D\na,10,2,\nb,20,4,5", Options: four},
		{
			Text: "a,10ms,2ms\nb,20,4,5", Same: "name,T,C,D\na,10,2,\nb,20,4,5", Options: four,
			Correction: taskset.TaskColumns,
		},
		{Text: "x,y,z (%)\na,10,20\nb,20,20", Same: same, Options: three, Correction: taskset.TaskColumns},
		{Text: "x,rate_hz,z\na,100,2\nb,50,4", Same: same, Options: three, Correction: taskset.TaskColumns},
		{Text: "x,T,C (us),note\na,10,2e3\nb,20,4e3", Same: same, Options: three, Correction: taskset.TaskColumns},
		{
			Text: "x,y (ticks),z\na,10,2\nb,20,4", Same: same, Options: taskset.ReadOptions{
				Columns: three.Columns, TimeUnit: "ms",
			},
		},
		{Text: "100 0.2 1", Same: "T,C,jitter\n10,2,1", Options: taskset.ReadOptions{Columns: "rate_hz utilization J"}},
		{
			Text: "x,y,locks\n10,2,R", Same: "T,C\n10,2", Options: taskset.ReadOptions{Columns: "T C -"},
			Note: "do not model locks",
		},
	})
	formattest.CheckRefusals(t, three, map[string]string{
		"a,10\nb,20,4":             "f:1: the wcet is missing",
		"x,y,z\na,10ms\nb,20,4":    "f:2: the wcet is missing",
		"a,10,2,late\nb,20,4":      "f:1: this row has 4 cells",
		"| a | 10 |\n| b | 20 | 4": "f:1: the wcet is missing",
		"| a | 10 | 2 | 5 |":       "f:1: this row has 4 cells, and task_columns names 3",
		"x,y,z (cycles)\na,10,2":   `unknown unit "cycles"`,
	})
}

func TestRowsThatDoNotFitTheNamedColumns(t *testing.T) {
	const tooFew = "this row has 2 cells, and task_columns names 3; fill in what the row lacks"
	const tooMany = "this row has 4 cells, and task_columns names 3; name every column"
	formattest.CheckRefusals(t, taskset.ReadOptions{Columns: "name period wcet"}, map[string]string{
		"a 10\nb 20\nc 40 5":   "f:1: " + tooFew,
		"a 10 2\nb 20":         "f:2: " + tooFew,
		"10 2\n20 4":           "f:1: " + tooFew,
		"a 10 2\nb 20 4 5":     "f:2: " + tooMany,
		"a,10,2\nb,1,000,4":    "f:2: " + tooMany + ", with - for one to skip, and write numbers without commas",
		"|a|10|2|\n|b|20|4|5|": "f:2: " + tooMany,
	})
}

func TestNamedColumns(t *testing.T) {
	want := []taskset.Task{{Period: 10 * taskset.Millisecond, WCETMs: 2}, {Period: 20 * taskset.Millisecond, WCETMs: 3}}
	for text, options := range map[string]taskset.ReadOptions{
		"x 2 10\ny 3 20\n": {Columns: "- wcet period"},
		"My tasks\n\nNr;Dauer;Zyklus\n1;2,0;10\n2;3;20;\n":    {Columns: "- C T"},
		"Nr,Dauer (us),Zyklus (us)\n1,2000,10000\n2,3000,2e4": {Columns: "-, wcet, period"},
		"# no header\n2000\t10000\n3000\t20000":               {Columns: "wcet period_us"},
		"period,wcet\n2000,10ms\n3000,20000":                  {Columns: "wcet period", TimeUnit: "us"},
	} {
		if file, err := taskset.ParseWith("f", []byte(text), options); err != nil || !slices.Equal(file.Tasks, want) {
			t.Errorf("%q: %+v, %v", text, file, err)
		}
	}
	for text, want := range map[string]string{"1 2 10\n": "f:1: this row has 3 cells",
		"2,l0\n3,20\n": `f:1: the period "l0"`, "#REF!,#REF!\n3,20": "f:1: "} {
		if _, err := taskset.ParseWith("f", []byte(text), taskset.ReadOptions{Columns: "wcet period"}); err == nil ||
			!strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}
