package state

import (
	"math"
	"testing"

	"github.com/rtsweep/rtsweep/engine/hardware"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

const ms = taskset.Millisecond

func coreWithTopSpeed(speed float64) *Core {
	return new(NewCore(0, nil, &Island{Cluster: &hardware.Cluster{TopSpeed: speed}}))
}

func expectSums(t *testing.T, when string, c *Core, utilization, demand, loadMs float64) {
	t.Helper()
	u, d := c.Utilization().Fraction(), c.Demand().Fraction()
	if math.Abs(u-utilization)+math.Abs(d-demand)+math.Abs(c.LoadMs()-loadMs) > 1e-12 {
		t.Errorf("%s: got %v, %v and %v, want %v, %v and %v", when, u, d, c.LoadMs(), utilization, demand, loadMs)
	}
}

func TestACoresSumsFollowItsTasks(t *testing.T) {
	big, little := coreWithTopSpeed(1), coreWithTopSpeed(0.5)
	task := NewTask(0, &taskset.Task{Period: 10 * ms, Deadline: 8 * ms, WCETMs: 2})
	big.Adopt(&task)
	expectSums(t, "placed", big, 0.25, 0.25, 0)
	task.Admit()
	task.Admit()
	expectSums(t, "two jobs pending", big, 0.25, 0.25, 4)
	task.Finish(0.5)
	expectSums(t, "one job pending", big, 0.25, 0.25, 2)
	task.Finish(1)
	expectSums(t, "the last job took half its WCET", big, 0.25, 0.125, 0)
	task.Admit()
	little.Adopt(&task)
	expectSums(t, "moved to a core of half the speed", little, 0.5, 0.5, 4)
	if big.Utilization() != 0 || big.Demand() != 0 || big.LoadMs() != 0 || big.TaskCount() != 0 {
		t.Errorf("the core that it left has %+v", big)
	}
}

func TestBothKindsOfClockGiveTheSameDeadlines(t *testing.T) {
	// It is now 23. The jobs of 10 and 20 are pending, and the next comes at 30.
	task := NewTask(0, &taskset.Task{Period: 10 * ms, Deadline: 15 * ms, WCETMs: 2})
	task.pending = 2
	task.arrivals.Oldest, task.arrivals.Earliest = 10*ms, 30*ms
	for _, c := range []Clock{{Instant: 20 * ms, AheadMs: -3}, {Instant: 30 * ms, AheadMs: 7, CountsBack: true}} {
		if c.Due(&task) != 25*ms || c.DueMs(&task) != 2 || c.NextDueMs(&task) != 22 {
			t.Errorf("%+v: due at %v, in %v, and next in %v", c, c.Due(&task), c.DueMs(&task), c.NextDueMs(&task))
		}
	}
}

func TestJobKeysKeepTheirOrderWhereDeadlinesWrapAround(t *testing.T) {
	const wrap = 1 << (63 - slotBits)
	keys := []JobKey{KeyOf(wrap-1, 7), KeyOf(wrap, 2), KeyOf(wrap, 3), KeyOf(wrap+ms, 0)}
	for i := range len(keys) - 1 {
		if !keys[i].Before(keys[i+1]) || keys[i+1].Before(keys[i]) {
			t.Errorf("key %d is not before the next", i)
		}
	}
	if keys[2].Slot() != 3 {
		t.Errorf("the slot is %d, want 3", keys[2].Slot())
	}
}
