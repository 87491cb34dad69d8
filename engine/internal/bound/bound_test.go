package bound

import (
	"math"
	"slices"
	"testing"

	"github.com/rtsweep/rtsweep/engine/internal/state"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

const ms = taskset.Millisecond

// On this hull, a unit of work costs 1 mJ up to a speed of 0.5, and 3 mJ above it.
var hull = []Vertex{{0, 0}, {0.5, 0.5}, {1, 2}}

func TestBoundsByHand(t *testing.T) {
	long := taskset.Task{Period: 10 * ms, WCETMs: 8}
	urgent := taskset.Task{Period: 10 * ms, Deadline: 2 * ms, WCETMs: 2}
	tooLate := taskset.Task{Period: 10 * ms, Offset: ms, WCETMs: 2}
	for name, c := range map[string]struct {
		cores  int
		tasks  []taskset.Task
		wantMJ float64
	}{
		"5 of the work is cheap, and 3 is dear":         {1, []taskset.Task{long}, 5*1 + 3*3},
		"a short deadline needs the top speed":          {1, []taskset.Task{urgent}, 2 * 2},
		"a job that is due after the horizon is free":   {1, []taskset.Task{long, tooLate}, 14},
		"a second core is of no use to a single job":    {2, []taskset.Task{long}, 14},
		"two cores with a job each spend twice as much": {2, []taskset.Task{long, long}, 28},
	} {
		w := state.Workload{Tasks: c.tasks, Execution: taskset.Execution{Ratio: 1}, Horizon: 10 * ms}
		gotMJ, err := new(Bounder).EnergyMJ(t.Context(), &Cores{Count: c.cores, Hull: hull}, &w)
		if err != nil || math.Abs(gotMJ-c.wantMJ) > 1e-6 {
			t.Errorf("%s: got %v mJ and %v, want %v", name, gotMJ, err, c.wantMJ)
		}
	}
}

// After 10^11 ms, a float in ms cannot tell two times that are 1 ns apart. All the work is cheap.
func TestAJobMayBeTooShortForAFloat(t *testing.T) {
	const period = 100_000_000 * ms
	tasks := []taskset.Task{{Period: period, Deadline: 1, WCETMs: 1e-7}, {Period: period, WCETMs: 1000}}
	w := state.Workload{Tasks: tasks, Execution: taskset.Execution{Ratio: 1}, Horizon: 2000 * period}
	gotMJ, err := new(Bounder).EnergyMJ(t.Context(), &Cores{Count: 2, Hull: hull}, &w)
	if err != nil || math.Abs(gotMJ-2000*1000) > 0.01 {
		t.Errorf("got %v mJ and %v", gotMJ, err)
	}
}

func TestAHullDropsWhatLiesAboveIt(t *testing.T) {
	var got []Vertex
	for _, v := range []Vertex{{0, 0}, {0.25, 0.4}, {0.5, 0.5}, {0.5, 0.7}, {0.75, 1.25}, {1, 2}} {
		got = AppendVertex(got, v)
	}
	if !slices.Equal(got, hull) {
		t.Errorf("got %v, want %v", got, hull)
	}
}
