package scheduler

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/policy"
	"github.com/rtsweep/rtsweep/engine/power"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

const ms = taskset.Millisecond

// schedule runs tasks at full speed on one group of cores. It returns a row for each task, with a mark for each ms:
// "#" if the task runs, and "." if it does not.
func schedule(t *testing.T, order engine.Scheduler, cores, lengthMs int, tasks []taskset.Task) string {
	t.Helper()
	platform := engine.Platform{Cores: cores, Power: power.Default()}
	platform.Scheduling = engine.Scheduling{Scheduler: order, GroupCores: cores}
	workload := engine.Workload{
		Tasks:     tasks,
		Execution: taskset.Execution{Model: taskset.Fixed, Ratio: 1},
		Horizon:   taskset.Time(lengthMs) * ms,
	}
	rows := slices.Repeat([]string{strings.Repeat(".", lengthMs)}, len(tasks))
	simulator := engine.Simulator{Trace: func(e engine.Event) {
		if e.Kind == engine.EventRun {
			start, end := int(math.Round(e.StartMs)), int(math.Round(e.EndMs))
			rows[e.Task] = rows[e.Task][:start] + strings.Repeat("#", end-start) + rows[e.Task][end:]
		}
	}}
	if _, err := simulator.Run(t.Context(), &platform, &workload, policy.FullSpeed()); err != nil {
		t.Fatal(err)
	}
	return strings.Join(rows, " ")
}

func TestSchedules(t *testing.T) {
	// The first task has the shortest period, the second the shortest deadline, and the third is most urgent.
	unlike := []taskset.Task{
		{Period: 6 * ms, WCETMs: 1, Priority: 2, HasPriority: true},
		{Period: 8 * ms, WCETMs: 1, Priority: 3, HasPriority: true, Deadline: 4 * ms},
		{Period: 9 * ms, WCETMs: 1, Priority: 1, HasPriority: true},
	}
	// These fill two cores. Under EDF, the third task gets only half of its work done by its deadline.
	twoThirds := slices.Repeat([]taskset.Task{{Period: 3 * ms, WCETMs: 2}}, 3)
	for _, c := range []struct {
		name            string
		order           engine.Scheduler
		cores, lengthMs int
		tasks           []taskset.Task
		want            string
	}{
		{"rm", RM(), 1, 3, unlike, "#.. .#. ..#"},
		{"dm", DM(), 1, 3, unlike, ".#. #.. ..#"},
		{"fp", FP(), 1, 3, unlike, ".#. ..# #.."},
		{"edf", EDF(), 2, 3, twoThirds, "##. ##. ..#"},
		{"edzl", EDZL(), 2, 3, twoThirds, "##. #.# .##"},
		{"llf", LLF(), 2, 3, twoThirds, "##. #.# .##"},
		{"pd2", PD2(), 2, 3, twoThirds, "##. #.# .##"},
		{"run", RUN(), 2, 3, twoThirds, ".## #.# ##."},
		{"pd2 waits for each window", PD2(), 1, 7, []taskset.Task{{Period: 7 * ms, WCETMs: 3}}, "#.#.#.."},
	} {
		if got := schedule(t, c.order, c.cores, c.lengthMs, c.tasks); got != c.want {
			t.Errorf("%s: got %s, want %s", c.name, got, c.want)
		}
	}
}

func TestGroupDeadlines(t *testing.T) {
	// For e/p = 8/11, the chains of windows end at 4, 8 and 11.
	heavy := subtask{e: 8, p: 11}
	for end, want := range map[int64]int64{2: 4, 3: 4, 5: 8, 7: 8, 9: 11} {
		if got := heavy.groupDeadline(end); got != want {
			t.Errorf("a window that ends at %d has the group deadline %d, want %d", end, got, want)
		}
	}
	if got := (subtask{e: 3, p: 7}).groupDeadline(3); got != 0 {
		t.Errorf("a light task has the group deadline %d", got)
	}
}
