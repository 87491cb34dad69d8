package policy

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/power"
	"github.com/rtsweep/rtsweep/engine/scheduler"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

// These tests check the worked examples in the comments of the policies.

// task returns a periodic task whose jobs all have the same work.
func task(periodMs, wcetMs, workMs float64) taskset.Task {
	return taskset.Task{Period: taskset.FromMs(periodMs), WCETMs: wcetMs, ACETMs: workMs}
}

// trace returns the events of the first 30 ms of a run, with the sleep threshold at 2 ms.
func trace(t *testing.T, cores int, order engine.Scheduler, p engine.Policy, tasks ...taskset.Task) []engine.Event {
	t.Helper()
	platform := engine.Platform{Cores: cores, Power: power.Default(), CriticalSpeed: 0.4, SleepThresholdMs: 2}
	platform.SwitchEnergyMJ = 0.5
	platform.Scheduling.Scheduler = order
	workload := engine.Workload{
		Tasks:     tasks,
		Execution: taskset.Execution{Model: taskset.Fixed, Ratio: 1},
		Horizon:   30 * taskset.Millisecond,
	}
	var events []engine.Event
	simulator := engine.Simulator{Trace: func(e engine.Event) { events = append(events, e) }}
	result, err := simulator.Run(t.Context(), &platform, &workload, p)
	if err != nil || result.DeadlineMisses > 0 {
		t.Fatalf("%d misses, and the error %v", result.DeadlineMisses, err)
	}
	return events
}

// timeline writes the intervals of one core as in "0 A@0.5, 4 sleep". The tasks are A, B and so on.
func timeline(events []engine.Event) string {
	var intervals []string
	for _, e := range events {
		startMs := math.Round(e.StartMs*100) / 100
		switch e.Kind {
		case engine.EventRun:
			intervals = append(intervals, fmt.Sprintf("%g %c@%.3g", startMs, 'A'+e.Task, e.Speed))
		case engine.EventIdle, engine.EventSleep:
			intervals = append(intervals, fmt.Sprintf("%g %s", startMs, e.Kind))
		}
	}
	return strings.Join(intervals, ", ")
}

func TestSchedulesOnOneCore(t *testing.T) {
	endsEarly := []taskset.Task{task(10, 2, 1), task(20, 6, 6)}
	coprime := []taskset.Task{task(10, 2, 2), task(15, 6, 6)}
	heavy := []taskset.Task{task(10, 2, 2), task(20, 12, 12)}
	light := []taskset.Task{task(10, 1, 1), task(20, 4, 4)}
	for _, c := range []struct {
		name   string
		policy engine.Policy
		order  engine.Scheduler
		tasks  []taskset.Task
		start  string
	}{
		{"full-speed", FullSpeed(), nil, endsEarly, "0 A@1, 1 B@1, 7 idle, 10 A@1"},
		{"race-to-idle", RaceToIdle(), nil, endsEarly, "0 A@1, 1 B@1, 7 sleep, 10 A@1"},
		{"pure-dvs", PureDVS(), nil, endsEarly, "0 A@0.5, 2 B@0.4, 10 B@0.5"},
		{"dra", DRA(), nil, endsEarly, "0 A@0.5, 2 B@0.429"},
		{"grub-pa", GRUBPA(), nil, []taskset.Task{task(10, 4, 1), task(20, 8, 8)},
			"0 A@0.8, 1.25 B@0.8, 2.5 B@0.4, 10 B@0.8, 15 A@0.8, 16.25 sleep, 20 A@0.8"},
		{"cc-rm", CCRM(), scheduler.RM(), endsEarly, "0 A@0.5, 2 B@0.375, 10 A@0.5"},
		{"static under EDF", Static(), scheduler.EDF(), coprime, "0 A@0.6, 3.33 B@0.6"},
		{"static under RM", Static(), scheduler.RM(), coprime, "0 A@0.667, 3 B@0.667"},
		{"look-ahead", LookAhead(), nil, heavy, "0 A@0.6, 3.33 B@0.6, 10 B@1"},
		{"la-dvs", LADVS(), nil, light, "0 A@0.4, 2.5 B@0.4, 12.5 A@0.4, 15 sleep, 20 A@0.4"},
		{"la-procrastinate", Procrastinate(), nil, light, "0 A@0.4, 2.5 B@0.4, 12.5 A@0.4, 15 sleep, 25 A@0.4"},
	} {
		if got := timeline(trace(t, 1, c.order, c.policy, c.tasks...)); !strings.HasPrefix(got, c.start+",") {
			t.Errorf("%s: got %s, want it to start with %s", c.name, got, c.start)
		}
	}
}

// The tasks are those of section 4.3 of the paper. Its third task moves at time 2, but not if the listing is followed.
func TestReallocMovesAsInThePaper(t *testing.T) {
	tasks := []taskset.Task{task(2, 0.6, 0.6), task(4, 0.4, 0.4), task(2, 0.2, 0.2)}
	isMove := func(e engine.Event) bool { return e.Kind == engine.EventMove }
	events := trace(t, 2, nil, Realloc(), tasks...)
	first := slices.IndexFunc(events, isMove)
	if first < 0 {
		t.Fatal("la-realloc moves no task")
	}
	if e := events[first]; e.Task != 2 || e.StartMs != 2 || e.FromCore != 1 || e.Core != 0 {
		t.Errorf("the first move is %+v", e)
	}
	if slices.ContainsFunc(trace(t, 2, nil, ReallocListing(), tasks...), isMove) {
		t.Error("la-realloc-listing moves a task")
	}
}

func TestGatherLeavesSpareCoresAsleep(t *testing.T) {
	busyCores := func(policy engine.Policy) int {
		isBusy := map[int]bool{}
		for _, e := range trace(t, 3, nil, policy, task(10, 0.5, 0.5), task(10, 0.5, 0.5), task(10, 0.5, 0.5)) {
			if e.Kind == engine.EventRun {
				isBusy[e.Core] = true
			}
		}
		return len(isBusy)
	}
	if hybrid, gather := busyCores(Hybrid()), busyCores(Gather()); hybrid != 3 || gather != 1 {
		t.Errorf("la-hybrid uses %d cores and la-gather %d, want 3 and 1", hybrid, gather)
	}
}

func TestHybridPlansFromTheDemand(t *testing.T) {
	// These are the pending and the next job of the task (10, 2), and then those of the task (20, 6).
	jobs := []job{{10, 2, 0}, {20, 2, 0.2}, {20, 6, 0}, {40, 6, 0.3}}
	points := accumulate(make([]demandPoint, len(jobs)), []key{0, 1, 2, 3}, jobs)
	if got, want := fmt.Sprintf("%.3g", points), "[{10 2 2} {20 4 2.83} {20 10 6.63} {40 20 8.94}]"; got != want {
		t.Errorf("the demand is %s, want %s", got, want)
	}
	core := pacedCore{history: history{actual: 1, worst: 2}}
	speed, slackMs, tight := core.plan(points)
	if got, want := fmt.Sprintf("%.3f %.3f %v", speed, slackMs, tight), "0.300 8.000 false"; got != want {
		t.Errorf("the plan is %s, want %s", got, want)
	}
}

func TestHowLongASpeedMayBeHeld(t *testing.T) {
	points := []demandPoint{{10, 3, 0}, {20, 8, 0}, {30, 18, 0}, {40, 22, 0}}
	if got := safeForMs(points, 0.5); got > 24 || got < 23.999 {
		t.Errorf("got %v ms, want just under 24", got)
	}
}
