package tasktable_test

import (
	"testing"

	"github.com/rtsweep/rtsweep/engine/internal/format/formattest"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

func TestAllThatATableSays(t *testing.T) {
	const ms = taskset.Millisecond
	placed := taskset.Task{Name: "a", Period: 10 * ms, Deadline: 8 * ms, Offset: 1500_000, WCETMs: 2}
	placed.Priority, placed.HasPriority = 3, true
	placed.HasCore = true
	formattest.CheckFile(t, "task,T,C,D,phase,priority,core,colour\na,10,2,8,1.5,3,0,red\n", taskset.File{
		Tasks: []taskset.Task{placed}, Unitless: true, Notes: []string{"f: ignored columns: colour"},
	})
	formattest.CheckFile(t, "Times in us\nname,Ti,Ci\n#1,5,1\n\"#2\",10,20\n", taskset.File{
		Tasks: []taskset.Task{{Name: "#2", Period: 10 * ms, WCETMs: 20}}, Unitless: true,
		Notes: []string{"look like rows: line 3", `"in us"`, "no schedule is feasible"},
	})
}

func TestRowsThatAreNoTasks(t *testing.T) {
	formattest.CheckRefusals(t, taskset.ReadOptions{}, map[string]string{
		"period,wcet\n0,1\n":                    "f:2: the period must be",
		"period,wcet\n1e30,1\n":                 "f:2: the period, deadline or offset is past the limit",
		"period,wcet\n10,-1\n":                  "f:2: the wcet must be above 0",
		"period,wcet\n1,5000\n":                 "in the same unit?",
		"period,wcet,deadline\n10,1,0\n":        "f:2: the deadline must be above 0",
		"period,wcet,acet\n10,1,2\n":            "f:2: the acet",
		"name,T,C\na,10,1\nb,5,1\nTotal,15,2\n": `f:4: the last row is called "Total"`,
	})
}
