package tasktable_test

import (
	"testing"

	"github.com/rtsweep/rtsweep/engine/internal/format/formattest"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

func TestAZeroIsNotABlank(t *testing.T) {
	const period = 10 * taskset.Millisecond
	formattest.CheckFile(t, "T (ms),C,stall,power_ratio\n10,2,0.3,1.5\n10,2,0,0\n10,2,,-", taskset.File{
		Tasks: []taskset.Task{
			{Period: period, WCETMs: 2, Stall: 0.3, HasStall: true, PowerRatio: 1.5, HasPowerRatio: true},
			{Period: period, WCETMs: 2, HasStall: true, HasPowerRatio: true},
			{Period: period, WCETMs: 2},
		},
		Corrections: []string{taskset.UnlikeColumns},
	})
}

func TestWaysToWriteAStallAndAPowerRatio(t *testing.T) {
	const same = "T,C,stall,power_ratio\n10,2,0.07,1.5"
	var readings []formattest.Reading
	for _, text := range []string{
		"T,C,stall,power_ratio\n10,2,7%,150 %",
		"T,C,Stall (%),Power ratio [percent]\n10,2,7,150%",
		"T,C,stall_pct,powerRatio\n10,2,7,1.5 # measured",
		"T,C,stall_ratio,power_ratio\nms,ms,%,-\n10,2,7,1.5",
		"T (us),C,stall,power_ratio\n10000,2000,0.07,1.5",
		"T;C;stall;power_ratio\n10;2;0,07;1,5",
		"T C stall power_ratio\n10 2 0.07 1.5",
		"T,10\nC,2\nstall,0.07\npower_ratio,1.5",
	} {
		readings = append(readings, formattest.Reading{
			Text: text, Same: same, Correction: taskset.UnlikeColumns, Note: "!stall",
		})
	}
	names := taskset.ReadOptions{Columns: "period wcet stall power_ratio"}
	formattest.CheckReadings(t, append(readings, []formattest.Reading{
		// A table of task sets may have the parameter beside the task's own value.
		{
			Text: "stall_ratio,T,C,stall,power_ratio\n0.5,10,2,0.07,1.5", Same: same,
			Correction: taskset.UnlikeColumns, Note: "ignored columns: stall_ratio",
		},
		// Release 0.2.0 refused these.
		{Text: `[{"period": 10, "wcet": 2, "stall": 0.07, "power_ratio": "150%"}]`, Same: same},
		{Text: "tasks:\n  - {period: 10, wcet: 2, stall: 7%, power_ratio: 1.5}", Same: same},
		{Text: "10 2 0.07 1.5", Options: names, Same: same},
		{Text: "T,C,m (%),r\n10,2,7,1.5", Options: names, Same: same},
	}...))
}

func TestAColumnThatHoldsSomethingElseIsStillIgnored(t *testing.T) {
	const same, warning = "T,C\n10,2", `WARNING: the column "stall" is NOT read`
	formattest.CheckReadings(t, []formattest.Reading{
		{Text: "T,C,stall\n10,2,yes", Same: same, Note: warning},
		{Text: "T,C,stall\n10,2,0.3ms", Same: same, Note: warning},
		{Text: "T,C,stall\nms,ms,us\n10,2,0.3", Same: same, Note: warning},
		{Text: "T,C,stall (us)\n10,2,0.3", Same: same, Note: "looks like a time"},
		{Text: "T,C,stall_cycles\n10,2,300", Same: same, Note: "ignored columns: stall_cycles"},
		{Text: "T,C,stall (‰)\n10,2,1", Same: same, Note: "ignored columns: stall"},
		{Text: "T,C,stall,power_ratio\n10,2,,", Same: same, Note: "!stall"},
	})
}

func TestBadStallsAndPowerRatiosAreRefused(t *testing.T) {
	formattest.CheckRefusals(t, taskset.ReadOptions{}, map[string]string{
		"T,C,stall\n10,2,30":             `f:2: the stall "30" is a share above 1; if it is a percentage`,
		"T,C,stall\n10,2,-0.1":           "f:2: the stall (-0.1) must be a share from 0 to 1",
		"T,C,stall\n10,2,0.1\n10,2,much": `f:3: the stall "much" is not a number`,
		"T,C,stall\n10,2,0.1\n10,2,2ms":  `f:3: the stall "2ms" has a unit`,
		"T,C,stall,Stall\n10,2,0.1,0.2":  "both give the stall",
		"T,C,power_ratio\n10,2,-1":       "f:2: the power_ratio (-1) must be from 0 to 1000",
		"T,C,power_ratio\n10,2,1e4":      "f:2: the power_ratio (10000) must be from 0 to 1000",
	})
}
