package scheduling_test

import (
	"strings"
	"testing"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/analysis"
	"github.com/rtsweep/rtsweep/engine/taskset"
	"github.com/rtsweep/rtsweep/experiments"
	"github.com/rtsweep/rtsweep/experiments/internal/scheduling"
	"github.com/rtsweep/rtsweep/sweep"
)

// resolve returns the point that some settings make, such as "cores=4 tasks=8".
func resolve(t *testing.T, settings string) *sweep.Point {
	t.Helper()
	overrides := sweep.Overrides{Set: strings.Fields(settings)}
	plan, err := sweep.Parse(t.Context(), experiments.New(), "", []byte("{}"), overrides)
	if err != nil {
		t.Fatal(err)
	}
	run, err := plan.Find("", nil, 0)
	if err != nil {
		t.Fatal(err)
	}
	return run.Point()
}

func TestSchedulingOfAPoint(t *testing.T) {
	for settings, want := range map[string]engine.Scheduling{
		// The defaults must give the zero value, or they would not take the engine's fast path.
		"cores=4":                  {},
		"cores=4 placement=global": {GroupCores: 4, Timed: true},
		"cores=4 placement=clustered cluster_cores=2": {GroupCores: 2, Timed: true},
		"chip=juno-r0 placement=clustered":            {GroupCores: engine.ByCluster, Timed: true},
		"scheduler=llf quantum_ms=2":                  {Quantum: 2 * taskset.Millisecond, Timed: true},
		"scheduler=rm test=rta":                       {Test: analysis.RTA, Timed: true},
		"scheduler=edf preemption=none on_miss=abort": {NonPreemptive: true, Aborts: true, Timed: true},
		"preemption_cost_ms=0.25":                     {PreemptionCostMs: 0.25, Timed: true},
	} {
		if got := scheduling.Of(resolve(t, settings), nil); got != want {
			t.Errorf("%s: got %+v, want %+v", settings, got, want)
		}
	}
}
