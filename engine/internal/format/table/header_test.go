package table_test

import (
	"strings"
	"testing"

	"github.com/rtsweep/rtsweep/engine/internal/format/formattest"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

func TestAFileHasOneSeparator(t *testing.T) {
	const same = "T,C\n1000,0.8\n2000,0.15"
	const split = "Period\tWCET measured (us)\tNote\n1000\t800\tmain loop\n2000\t150\tslow loop\n"
	var readings []formattest.Reading
	for _, separator := range []string{"\t", "\t\t", " , ", " ; ", " | "} {
		text := strings.ReplaceAll(split, "\t", separator)
		readings = append(readings, formattest.Reading{Text: text, Same: same, Correction: taskset.OneSeparator})
	}
	formattest.CheckReadings(t, append(readings, []formattest.Reading{
		{Text: "Period\tWCET measured (us)\tNote\n1000\t800\n2000\t150\tslow", Same: same},
		{Text: "Period\tWCET measured\tNote\n1000\t0.8\tmain loop\n2000\t0.15\tslow loop", Same: same},
		{Text: "id T\tC\n1 1000\t0.8\n2 2000 0.15", Same: same},
		{Text: "id T\tC D\n1\t1000 0.8 5", Same: "T,C,D\n1000,0.8,5"},
		{Text: "T note\tC\n1000 x\t0.8\n2000 y\t0.15", Same: same},
		{Text: "id T\tC\n1\t1000 0.8\n2\t2000 0.15", Same: same},
		{Text: "T C\tD\n1000\t0.8 5", Same: "T,C,D\n1000,0.8,5"},
	}...))
	formattest.CheckRefusals(t, taskset.ReadOptions{}, map[string]string{
		"Period\tC measured (us)\tNote\n1000\t800\tmain loop": "f:1: the header has no wcet column",
	})
}

func TestSharesOfThePeriod(t *testing.T) {
	const same = "T,C\n10,2\n100,7"
	formattest.CheckReadings(t, []formattest.Reading{
		{
			Text: "T,WCET (%)\n10,20\n100,7", Same: same, Correction: taskset.PercentHeading,
			Note: "as a share of the period",
		},
		{Text: "period_us,wcet %\n10000,20\n100000,7", Same: same, Correction: taskset.PercentHeading},
		{Text: "T,WCET (%)\n100,7", Same: "T,C\n100,7"},
		{Text: "T,WCET (% of period)\n10,20\n100,7", Same: same},
		{Text: "T,wcet_pct\n10,20\n100,7", Same: same},
		{Text: "T,C\n,%\n10,20\n100,7", Same: same},
		{Text: "T;C\n10;20,0 %\n100;7", Same: same},
		{Text: "T,utilization\n10,0.2\n100,0.07", Same: same, Note: "as a share of the period"},
		{Text: "rate_hz,U\n100,20%\n10,7%", Same: same},
		{Text: "T,CPU (%)\n10,20\n100,7", Same: same},
		{Text: "T,WCET (%),WCET (ms)\n10,1,2\n100,1,7", Same: same},
		{Text: "T,C,CPU (%)\n10,2,20\n100,7,7", Same: same, Correction: taskset.PercentHeading},
		{Text: "$T_i$,$C_i$\n10,2\n100,7", Same: same},
		{Text: "T,utilization\n10,1", Same: "T,C\n10,10"},
		{Text: "T,C,D,offset,jitter\n10,20%,80%,30%,5%", Same: "T,C,D,offset,jitter\n10,2,8,3,0.5"},
		{Text: "T,C,Deadline (%)\n10,2,80", Same: "T,C,D\n10,2,8", Correction: taskset.PercentHeading},
	})
	formattest.CheckRefusals(t, taskset.ReadOptions{}, map[string]string{
		"T,utilization\n10,20":         "add (%) to the heading",
		"Period (%),C\n10,2":           `unknown unit "%"`,
		"T,C,BCET (%)\n10,2,1":         `unknown unit "%"`,
		"T,C,BCET\n10,2,1%":            "is a percentage",
		"T,WCET (‰)\n10,2":             `unknown unit "‰"`,
		"T,WCET (% of deadline)\n10,2": "unknown unit",
	})
}

func TestTheLetterJ(t *testing.T) {
	formattest.CheckReadings(t, []formattest.Reading{
		{
			Text: "T,C,D,J\n10,2,10,9\n20,9,20,0", Same: "T,C,D,jitter\n10,2,10,9\n20,9,20,0",
			Correction: taskset.JitterLetter,
		},
		{
			Text: "T C J_i (us)\n10 2 500", Same: "T,C,jitter\n10,2,0.5", Correction: taskset.JitterLetter,
			Note: "for the jitter",
		},
		{Text: "T,10,20\nC,2,9\nJ,9,", Same: "T,C,jitter\n10,2,9\n20,9,", Correction: taskset.JitterLetter},
		{Text: "T,C,RJ\n10,2,3", Same: "T,C,jitter\n10,2,3", Correction: taskset.JitterLetter},
		{Text: "T,C,J\n10,2,0", Same: "T,C\n10,2"},
		{Text: "T,C,J,jitter\n10,2,5,1", Same: "T,C,jitter\n10,2,1"},
		{Text: "J,T,C\nJ1,10,2", Same: "T,C\n10,2"},
		{Text: "J,T,C\n0,10,2\n1,20,2", Same: "T,C\n10,2\n20,2", Note: "taken to number the rows"},
		{Text: "J,T,C\n2,10,2\n3,20,2", Same: "T,C,jitter\n10,2,2\n20,2,3", Correction: taskset.JitterLetter},
		{Text: "T,C,J\n10,2,1\n20,2,2", Same: "T,C,jitter\n10,2,1\n20,2,2", Correction: taskset.JitterLetter},
		{Text: "j,T,C\n1,10,2\n2,20,2", Same: "T,C\n10,2\n20,2", Note: "WARNING"},
	})
	formattest.CheckRefusals(t, taskset.ReadOptions{},
		map[string]string{"T,C,J\n10,2,1\n10,2,l": `f:3: the jitter "l" is not a number`})
}

func TestFilesCopiedFromMarkdown(t *testing.T) {
	const same = "name,T,C\na,10,2"
	const table = "| name | T | C |\n|---|---|---|\n| a | 10 | 2 |\n"
	const threads = `{"tasks": {"a": {"dl-runtime": 2000, "dl-period": 10000}}}`
	formattest.CheckReadings(t, []formattest.Reading{
		{Text: "# Tasks\n\n" + table + "\nMeasured in 2024, at rest.", Same: same, Note: "not as rows: line 7"},
		{Text: "```json\n" + threads + "\n```\n", Same: same, Correction: taskset.RTAppGlobal},
		{Text: "```yaml\n- {name: a, T: 10, C: 2}\n```", Same: same},
		{Text: "a: {dl-runtime: 2, dl-period: 10}", Same: same, Note: "WARNING: it has rt-app's keys"},
	})
	formattest.CheckRefusals(t, taskset.ReadOptions{}, map[string]string{
		table + "\nb 20 4":        "f:5: the period is missing",
		table + "b 20 4":          "f:4: the period is missing",
		"\n```\nT,C\n10,l\n```\n": "f:4: the wcet",
	})
}

// These are the worked examples in the comments.
func TestTheHeaderIsTheLastLineBeforeTheRows(t *testing.T) {
	formattest.CheckReadings(t, []formattest.Reading{
		{Text: "Period and WCET of our tasks\n# period wcet\nname period wcet\nfuel 10 2", Same: "name,T,C\nfuel,10,2"},
		{
			Text: "Engine tasks\nTask;Period [s];Execution time (µs);Colour\nfuel;0,01;2500;red",
			Same: "name,T,C\nfuel,10,2.5", Note: "ignored columns: Colour",
		},
	})
}
