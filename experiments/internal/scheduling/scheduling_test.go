package scheduling_test

import (
	"testing"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/analysis"
	"github.com/rtsweep/rtsweep/engine/taskset"
	"github.com/rtsweep/rtsweep/experiments/internal/pointtest"
	"github.com/rtsweep/rtsweep/experiments/internal/scheduling"
)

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
		if got := scheduling.Of(pointtest.Resolve(t, settings), nil, nil); got != want {
			t.Errorf("%s: got %+v, want %+v", settings, got, want)
		}
	}
}
