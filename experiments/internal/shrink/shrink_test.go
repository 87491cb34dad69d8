package shrink

import (
	"context"
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/policy"
	"github.com/rtsweep/rtsweep/engine/power"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

// problemOf returns a problem on two cores, whose formula looks only at the tasks.
func problemOf(t *testing.T, table string, holds func(tasks []taskset.Task) bool) *Problem {
	file, err := taskset.Parse("tasks.csv", []byte(strings.ReplaceAll(table, " / ", "\n")))
	if err != nil {
		t.Fatal(err)
	}
	return &Problem{
		Workload: engine.Workload{
			Tasks: file.Tasks, Horizon: 100 * taskset.Millisecond, Execution: taskset.Execution{Ratio: 1},
		},
		Capacity: 2, Fastest: 1, MostSeconds: 1e9,
		Judge: func(trial Trial) Verdict { return Verdict{Holds: holds(trial.Tasks), Seconds: 1} },
	}
}

func solve(t *testing.T, p *Problem) (*Result, string) {
	t.Helper()
	result, err := Search(t.Context(), p)
	if err != nil {
		t.Fatal(err)
	}
	table, err := Table(result.Tasks)
	if err != nil {
		t.Fatal(err)
	}
	return result, strings.ReplaceAll(strings.TrimSpace(string(table)), "\n", " / ")
}

func some(is func(taskset.Task) bool) func([]taskset.Task) bool {
	return func(tasks []taskset.Task) bool { return slices.ContainsFunc(tasks, is) }
}

const richTable = "name,period_ms,wcet_ms,deadline_ms,offset_ms,jitter_ms,bcet_ms,priority,core,job_work_ms / " +
	"a,13.7,4.11,12.1,3.3,0.7,1.5,70,0, / b,29.3,7.77,21.9,,1.1,,20,1,7 3.3 5 / c,97.1,30.3,88,11.9,,,45,1,"

func TestOnlyWhatTheFormulaNeedsIsLeft(t *testing.T) {
	for want, holds := range map[string]func([]taskset.Task) bool{
		"name,period_ms,wcet_ms / c,2,1":             func([]taskset.Task) bool { return true },
		"name,period_ms,wcet_ms,offset_ms / c,2,1,1": some(func(t taskset.Task) bool { return t.Offset > 0 }),
		"name,period_ms,wcet_ms,priority / c,2,1,1":  some(func(t taskset.Task) bool { return t.HasPriority }),
		"name,period_ms,wcet_ms / c,60,1":            some(func(t taskset.Task) bool { return t.Period.Ms() > 51 }),
		"name,period_ms,wcet_ms,job_work_ms / b,3,2,1": some(func(t taskset.Task) bool {
			return t.Jobs != nil && slices.Min(t.Jobs.WorkMs) < t.WCETMs
		}),
	} {
		if _, got := solve(t, problemOf(t, richTable, holds)); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

// The judge would take any overload, and otherwise wants all three tasks.
func TestNoOverloadIsMade(t *testing.T) {
	const nearlyFull = "period,wcet,deadline / 10.3,6.9,9.7 / 21.1,13.3, / 37.7,24.7,30.1"
	p := problemOf(t, nearlyFull, func(tasks []taskset.Task) bool {
		utilization := 0.0
		for _, task := range tasks {
			utilization += task.WCETMs / task.Period.Ms()
			if task.Density() > 1+1e-9 || task.Deadline > task.Period || utilization > 2+1e-9 {
				t.Fatalf("it tried %+v", tasks)
			}
		}
		return len(tasks) == 3
	})
	if result, got := solve(t, p); result.WasOverloaded || got != "name,period_ms,wcet_ms / T1,1,1 / T2,2,1 / T3,2,1" {
		t.Errorf("got %s", got)
	}
}

func TestLoadsThatAreAllowed(t *testing.T) {
	for _, c := range []struct {
		original, candidate string
		isAllowed           bool
	}{
		{"10,5,,", "100,52,,", true},
		{"10,5,,", "100,53,,", false},
		{"10,5,,", "10,4,7,", false},
		{"10,5,,", "10,5,11,", false},
		{"10,5,12,", "10,5,11,", true},
		{"10,9.9,,", "10,10.1,,", false},
		{"10,11,,", "10,11.5,,", true},
		{"10,5,,0 10 30", "10,5,,0 9", false},
		{"10,5,,0 7", "10,5,,0 1", true},
		{"10,1,1, / 10,2,2, / 10,3,3,", "10,1,1, / 10,1,1, / 10,1,1,", false},
	} {
		const header = "period,wcet,deadline,arrival_times_ms / "
		p := problemOf(t, header+c.original, nil)
		s := &search{Problem: p, originalLoad: p.loadOf(setOf(p.Workload.Tasks))}
		if s.allows(setOf(problemOf(t, header+c.candidate, nil).Workload.Tasks)) != c.isAllowed {
			t.Errorf("from %s to %s: allowed is not %v", c.original, c.candidate, c.isAllowed)
		}
	}
}

func TestAFeasibleRunStaysFeasible(t *testing.T) {
	p := problemOf(t, richTable, nil)
	p.Verdict.Feasible = true
	p.Judge = func(trial Trial) Verdict { return Verdict{Holds: true, Feasible: len(trial.Tasks) > 1} }
	if result, table := solve(t, p); len(result.Tasks) != 2 {
		t.Errorf("got %s", table)
	}
}

// Every set passes a short run, so only the full horizon can tell that the period must stay long.
func TestAShortRunDecidesNothing(t *testing.T) {
	p := problemOf(t, "period,wcet / 7.7,1", nil)
	p.Workload.Horizon = 1000 * taskset.Millisecond
	p.Judge = func(trial Trial) Verdict {
		return Verdict{Holds: trial.HorizonMs < 1000 || trial.Tasks[0].Period.Ms() > 7.5}
	}
	if result, table := solve(t, p); table != "name,period_ms,wcet_ms / T1,8,1" || result.HorizonMs != 1000 {
		t.Errorf("got %s over %v ms", table, result.HorizonMs)
	}
}

func TestListedJobsAreThoseThatWereDrawn(t *testing.T) {
	p := problemOf(t, "period,wcet,offset,bcet / 7,3,2,1 / 11,4,0, / 13,2,150,", nil)
	w := p.Workload
	w.Seed, w.ArrivalSpread, w.Execution.Ratio = 5, 0.5, 0.7
	p.Workload = w
	s := &search{Problem: p}
	listed := w
	listed.Tasks = s.withWork(s.withArrivals(candidate{setOf(w.Tasks), 0.5}, 100), 100).tasks()
	listed.Seed, listed.ArrivalSpread = 6, 0
	perform := func(w *engine.Workload) engine.Result {
		platform := &engine.Platform{Cores: 1, Power: power.Default(), PartitionCapacity: 1}
		platform.Scheduling.Timed = true
		result, err := new(engine.Simulator).Run(t.Context(), platform, w, policy.FullSpeed())
		if err != nil {
			t.Fatal(err)
		}
		return result
	}
	if got, want := perform(&listed), perform(&w); got != want || want.JobsCompleted < 15 {
		t.Errorf("got %+v\nwant %+v", got, want)
	}
}

func TestTheSearchEndsWhenItMust(t *testing.T) {
	p := problemOf(t, richTable, func(tasks []taskset.Task) bool { return len(tasks) == 3 })
	p.MostSeconds = 10
	if result, _ := solve(t, p); !result.IsCutShort || result.Runs > 15 {
		t.Errorf("with a limit of 10 runs: %+v", result)
	}

	ctx, cancel := context.WithCancel(t.Context())
	runs := 0
	p = problemOf(t, richTable, func([]taskset.Task) bool { cancel(); runs++; return true })
	if _, err := Search(ctx, p); !errors.Is(err, context.Canceled) || runs > 3 {
		t.Errorf("after an interruption: %v, and %d runs", err, runs)
	}

	p = problemOf(t, richTable, func([]taskset.Task) bool { return false })
	if _, err := Search(t.Context(), p); !errors.Is(err, ErrNotRepeated) {
		t.Errorf("with a formula that never holds: %v", err)
	}
}
