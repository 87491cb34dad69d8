package experiments

import (
	"slices"
	"strings"
	"testing"

	"github.com/rtsweep/rtsweep/engine/taskset"
	"github.com/rtsweep/rtsweep/experiments/internal/workload"
	"github.com/rtsweep/rtsweep/sweep"
)

// unlikeRun returns the first run of a spec under independent seeding, its tasks, and the plan's notes.
func unlikeRun(t *testing.T, settings ...string) (run *sweep.Replay, tasks []taskset.Task, notes string) {
	t.Helper()
	plan, err := sweep.Parse(t.Context(), New(), "s", []byte("seeding: independent"), sweep.Overrides{Set: settings})
	must(t, err)
	run, err = plan.Find("", nil, 0)
	must(t, err)
	return run, new(workload.Maker).Make(run.Point(), run.Seed()).Tasks, strings.Join(plan.Notes(), "\n")
}

func TestStallsAndPowerSpreadChangeNothingElseOfASet(t *testing.T) {
	plain, want, _ := unlikeRun(t, "deadline_spread=0.5")
	_, narrow, _ := unlikeRun(t, "deadline_spread=0.5", "power_spread=0.2")
	run, got, _ := unlikeRun(t, "deadline_spread=0.5", "power_spread=0.4", "stall_ratio=0.3")
	if run.Seed() != plain.Seed() {
		t.Fatalf("the seed is %d, want %d", run.Seed(), plain.Seed())
	}
	for i := range want {
		// Twice the spread takes each task twice as far from 1.
		offset := got[i].PowerRatio - 1
		if rest := offset - 2*(narrow[i].PowerRatio-1); offset == 0 || rest*rest > 1e-24 {
			t.Errorf("task %d has the ratios %v and %v", i, narrow[i].PowerRatio, got[i].PowerRatio)
		}
		want[i].Stall, want[i].HasStall = 0.3, true
		want[i].PowerRatio, want[i].HasPowerRatio = got[i].PowerRatio, true
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestATasksOwnValuesWinOverTheParameters(t *testing.T) {
	const table = "period,wcet,stall,power_ratio\n10,1,0,1\n10,1,0.2,0\n"
	settings := func(table string) []string {
		return []string{"task_file=" + tempTasks(t, table), "stall_ratio=0.5", "power_spread=0.1"}
	}
	_, tasks, notes := unlikeRun(t, settings(table+"10,1,,\n")...)
	drawn := tasks[2].PowerRatio
	if tasks[0].IsUnlike() || tasks[1].Stall != 0.2 || tasks[1].PowerRatio != 0 || tasks[2].Stall != 0.5 ||
		drawn == 1 || drawn < 0.9 || drawn > 1.1 || strings.Contains(notes, "no effect") {
		t.Errorf("got %+v, and the notes %q", tasks, notes)
	}
	_, _, notes = unlikeRun(t, settings(table)...)
	if !strings.Contains(notes, "stall_ratio has no effect") || !strings.Contains(notes, "power_spread has no effect") {
		t.Errorf("the notes are %q", notes)
	}
}

func TestAWrittenSetOfUnlikeTasksGivesTheSameRow(t *testing.T) {
	generated := oneRun(t, "stall_ratio=0.3", "power_spread=0.5", "horizon_ms=200")
	tasks := new(workload.Maker).Make(generated.Point(), generated.Seed()).Tasks
	read := oneRun(t, "task_file="+tempTasks(t, writtenForm(tasks)), "horizon_ms=200")
	s := New().newSimulator()
	if got, want := metricsText(t, s, read), metricsText(t, s, generated); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
