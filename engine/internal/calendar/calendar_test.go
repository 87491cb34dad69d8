package calendar

import (
	"slices"
	"testing"

	"github.com/rtsweep/rtsweep/engine/internal/state"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

const ms = taskset.Millisecond

func TestThePackagesExample(t *testing.T) {
	w := state.Workload{
		Tasks:     []taskset.Task{{Period: 2 * ms, WCETMs: 0.5}, {Period: 3 * ms, WCETMs: 1}},
		Execution: taskset.Execution{Ratio: 1}, Horizon: 5 * ms,
	}
	var c Calendar
	c.Open(&w)
	const b, a = 0, 1 // the longer deadline has the first slot
	want := []Job{{0, 1, b, 3}, {0, 0.5, a, 2}, {2 * ms, 0.5, a, 4}, {3 * ms, 1, b, 5}, {4 * ms, 0.5, a, 6}}
	if !slices.Equal(c.Jobs[:c.Count], want) || c.Jobs[5].At != 6*ms || c.Jobs[7].At != state.Never {
		t.Errorf("got %v, want %v", c.Jobs, want)
	}
	if !c.Rewind(&w) {
		t.Error("it does not hold its own workload")
	}
	w.Tasks[0].WCETMs = 0.6
	if c.Rewind(&w) {
		t.Error("it holds a workload whose task has changed")
	}
}

func TestSmallWindowsListEveryReleaseInOrder(t *testing.T) {
	w := state.Workload{Execution: taskset.Execution{Ratio: 1}, Horizon: 200 * ms}
	var want []taskset.Time
	for i, period := range []taskset.Time{1_000_003, 1_000_033, 2_718_281, 90 * ms} {
		task := taskset.Task{Period: period, Offset: taskset.Time(7 * i), WCETMs: 0.1}
		w.Tasks = append(w.Tasks, task)
		for at := task.Offset; at < w.Horizon; at += period {
			want = append(want, at)
		}
	}
	slices.Sort(want)

	c := Calendar{Capacity: 16}
	var got []taskset.Time
	for c.Open(&w); ; c.NextWindow() {
		for _, j := range c.Jobs[:c.Count] {
			got = append(got, j.At)
			if next := c.Jobs[j.Next]; next.Slot != j.Slot || next.At != j.At+w.Tasks[c.BySlot[j.Slot]].Period {
				t.Fatalf("%+v is followed by %+v", j, next)
			}
		}
		if c.Jobs[c.Count].At >= w.Horizon {
			break
		}
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
