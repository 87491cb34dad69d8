package analysis

import (
	"testing"

	"github.com/rtsweep/rtsweep/engine/taskset"
)

// The verdict must be that of the plain analysis, down to the last step of the budget.
func TestSkippingTasksChangesNoVerdict(t *testing.T) {
	var a Analyzer
	passed := 0
	for seed := range uint64(6000) {
		s := drawSystem(seed, 1, []taskset.Time{1, 100_000, taskset.Millisecond, 100_000 * taskset.Millisecond}[seed%4])
		if s.Order == EDF {
			continue
		}
		s.NonPreemptive = seed%11 == 0
		a.load(s)
		want := true
		for i := range a.tasks {
			want = want && a.meetsDeadline(i)
		}
		steps := maxSteps(len(s.Tasks)) - a.stepsLeft
		for _, budget := range []int64{steps, steps + 1, maxSteps(len(s.Tasks))} {
			a.load(s)
			a.stepsLeft = budget
			if got := a.passesRTA(); got != (want && budget > steps) {
				t.Fatalf("seed %d: got %v with %d steps, where %d give %v", seed, got, budget, steps, want)
			}
		}
		if want {
			passed++
		}
	}
	if passed < 1000 {
		t.Errorf("only %d sets passed", passed)
	}
}
