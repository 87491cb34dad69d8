package taskset

import "testing"

func TestLinesAboveNamedColumns(t *testing.T) {
	const same = "name,T,C\na,10,2\nb,20,4"
	three, four := ReadOptions{Columns: "name period wcet"}, ReadOptions{Columns: "name period wcet deadline"}
	const markdown = "| name | period | wcet |\n|---|---|---|\n| a | 10 | 2 |\n| b | 20 | 4 |\n"
	checkReadings(t, []reading{
		{text: markdown, same: same, options: three},
		{text: markdown, same: same, options: ReadOptions{Columns: "- name period wcet"}},
		{text: "| x | y (us) | z (s) |\n| a | 1e4 | .002 |\n| b | 2e4 | .004 |", same: same, options: three},
		{text: "| 1 | 10 | 2 | |", same: "name,T,C\n1,10,2", options: four, correction: TaskColumns},
		{text: ",,a,10,2\n,,b,20,4", same: same, options: three},
		{text: "Engine set no 3,2024\nx,y,z\na,10,2\nb,20,4", same: same, options: three},
		{text: "Engine tasks\na,10,2\nb,20,4", same: same, options: three, note: "not as a row: line 1"},
		{text: "x,TBD,TBD\na,10,2\nb,20,4", same: same, options: three, note: "not as a row: line 1"},
		{text: "2\n10 2\n20 4", same: "T,C\n10,2\n20,4", options: ReadOptions{Columns: "T C"}, note: "line 1"},
		{text: "a 10 2 # fast\nb 20 4", same: same, options: three, correction: TaskColumns},
		{text: "a,10,2\nb,20,4,5", same: "name,T,C,D\na,10,2,\nb,20,4,5", options: four},
		{text: "a,10ms,2ms\nb,20,4,5", same: "name,T,C,D\na,10,2,\nb,20,4,5", options: four, correction: TaskColumns},
		{text: "x,y,z (%)\na,10,20\nb,20,20", same: same, options: three, correction: TaskColumns},
		{text: "x,rate_hz,z\na,100,2\nb,50,4", same: same, options: three, correction: TaskColumns},
		{text: "x,T,C (us),note\na,10,2e3\nb,20,4e3", same: same, options: three, correction: TaskColumns},
		{text: "x,y (ticks),z\na,10,2\nb,20,4", same: same, options: ReadOptions{Columns: three.Columns, TimeUnit: "ms"}},
		{text: "100 0.2 1", same: "T,C,jitter\n10,2,1", options: ReadOptions{Columns: "rate_hz utilization J"}},
		{text: "x,y,locks\n10,2,R", same: "T,C\n10,2", options: ReadOptions{Columns: "T C -"}, note: "do not model locks"},
	})
	checkRefusals(t, three, map[string]string{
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
	checkRefusals(t, ReadOptions{Columns: "name period wcet"}, map[string]string{
		"a 10\nb 20\nc 40 5":   "f:1: " + tooFew,
		"a 10 2\nb 20":         "f:2: " + tooFew,
		"10 2\n20 4":           "f:1: " + tooFew,
		"a 10 2\nb 20 4 5":     "f:2: " + tooMany,
		"a,10,2\nb,1,000,4":    "f:2: " + tooMany + ", with - for one to skip, and write numbers without commas",
		"|a|10|2|\n|b|20|4|5|": "f:2: " + tooMany,
	})
}
