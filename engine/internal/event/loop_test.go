package event

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/rtsweep/rtsweep/engine/hardware"
	"github.com/rtsweep/rtsweep/engine/internal/ledger"
	"github.com/rtsweep/rtsweep/engine/internal/state"
	"github.com/rtsweep/rtsweep/engine/power"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

const ms = taskset.Millisecond

// A is (4, 0.5) and B is (12, 3), at the floor of 0.5. A runs from 0, 4 and 8, for 1 ms each. B runs from 1 to 4,
// is preempted, and runs from 5 to 8. From 9 the core sleeps.
func TestAScheduleByHand(t *testing.T) {
	var l Loop
	l.Calendar.Open(&state.Workload{
		Tasks:     []taskset.Task{{Period: 4 * ms, WCETMs: 0.5}, {Period: 12 * ms, WCETMs: 3}},
		Execution: taskset.Execution{Ratio: 1}, Horizon: 12 * ms,
	})
	var chip state.Chip
	l.Reset(&chip, []state.Island{{Cores: 1, Cluster: &hardware.Cluster{TopSpeed: 1}}})
	for _, task := range chip.Tasks {
		chip.Cores[0].Adopt(task)
	}
	l.Placed()
	l.Measure()
	var accounts ledger.Ledger
	accounts.Open(power.Default())
	rules := state.Rules{Floor: state.WholeShare / 2, Ceiling: state.WholeShare, Sleeps: true, SleepAfterMs: 2}
	l.Start(&rules, &accounts, nil)
	// No task moves and the core is idle, so the loop offers a handover at once. Then it goes on to the horizon.
	for _, want := range []taskset.Time{0, 12 * ms} {
		if got, err := l.Run(t.Context(), 0); got != want || err != nil {
			t.Fatalf("it reached %v with %v, want %v", got, err, want)
		}
	}
	l.End()
	got, timing := accounts.Close(), l.Timing()
	errorMs := math.Abs(got.BusyMs-9) + got.IdleMs + math.Abs(got.WorkMs-4.5) + math.Abs(timing.MaxResponseMs-8)
	if errorMs > 1e-9 || got.Preemptions != 1 || !got.EndsAsleep || timing.Finished != 4 {
		t.Errorf("got %+v and %+v", got, timing)
	}
}

func TestQueuesOfAnyLengthStayInOrder(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	c := core{queue: make([]state.JobKey, 1)}
	var indexes indexSet
	var wantKeys []state.JobKey
	wantIndexes := append(r.Perm(taskset.MaxTasks)[:3*shortQueue], 0, 63, 64)
	for _, index := range wantIndexes {
		key := state.KeyOf(taskset.Time(r.IntN(5)), index)
		wantKeys = append(wantKeys, key)
		c.enqueue(key)
		indexes.add(index)
	}
	slices.Sort(wantKeys)
	slices.Reverse(wantKeys)
	if !slices.Equal(c.queue[1:], wantKeys) {
		t.Errorf("the queue is %v, want %v", c.queue[1:], wantKeys)
	}
	for _, want := range slices.Sorted(slices.Values(wantIndexes)) {
		if got := indexes.takeLeast(); got != want {
			t.Fatalf("the least index is %d, want %d", got, want)
		}
	}
}
