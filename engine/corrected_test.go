package engine_test

import (
	"math"
	"testing"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/analysis"
	"github.com/rtsweep/rtsweep/engine/policy"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

func periodic(periodMs, wcetMs float64) taskset.Task {
	return taskset.Task{Period: taskset.FromMs(periodMs), WCETMs: wcetMs}
}

func withJitter(task taskset.Task, jitterMs float64) taskset.Task {
	task.Jitter = taskset.FromMs(jitterMs)
	return task
}

func arrivingAt(task taskset.Task, timesMs ...float64) taskset.Task {
	task.Jobs = &taskset.Jobs{Listed: true}
	for _, atMs := range timesMs {
		task.Jobs.Arrivals = append(task.Jobs.Arrivals, taskset.FromMs(atMs))
	}
	return task
}

func testedOn(cores int, scheduler string, test analysis.Test) engine.Platform {
	p := defaultPlatform(cores)
	p.Scheduling = engine.Scheduling{Scheduler: schedulers[scheduler](), Test: test, GroupCores: cores}
	return p
}

func wakingLate(p engine.Platform, latencyMs float64) engine.Platform {
	p.WakeLatencyMs, p.WakesLate = latencyMs, true
	return p
}

// Each of these sets passes its test, and missed deadlines in release 0.2.0.
func TestPassingSetsDoNotMiss(t *testing.T) {
	costly := testedOn(1, "edf", analysis.QPA)
	costly.Scheduling.PreemptionCostMs = 2
	costly.SleepThresholdMs = 0
	twice := taskset.Task{Period: 10 * ms, Deadline: 4 * ms, WCETMs: 2}
	shifted := periodic(10, 2)
	shifted.Offset, shifted.Deadline = 3*ms, 6*ms
	for name, c := range map[string]struct {
		policy   engine.Policy
		platform engine.Platform
		workload engine.Workload
	}{
		"cc-rm, short periods": {
			policy.CCRM(), testedOn(1, "rm", analysis.RTA), atWCET(100, periodic(0.1, 0.03), periodic(0.53, 0.11)),
		},
		"static, short periods": {
			policy.Static(), testedOn(1, "rm", analysis.GlobalRTA),
			atWCET(10_000, periodic(0.4, 0.225), periodic(1, 0.175)),
		},
		"static, close arrivals": {
			policy.Static(), testedOn(1, "edf", analysis.QPA), atWCET(30, arrivingAt(periodic(10, 2), 0, 4, 8, 12)),
		},
		"dra, after months": {
			policy.DRA(), testedOn(1, "edf", analysis.QPA),
			atWCET(3e9, periodic(100000.1, 30000), periodic(70000.3, 20000), periodic(33333.7, 9000)),
		},
		"race-to-idle, fixed priorities": {
			policy.RaceToIdle(), wakingLate(testedOn(1, "rm", analysis.RTA), 1),
			atWCET(1000, periodic(20, 8), periodic(28, 11.5)),
		},
		"race-to-idle, jitter": {
			policy.RaceToIdle(), wakingLate(testedOn(1, "edf", analysis.QPA), 3),
			atWCET(3000, withJitter(periodic(20, 2), 17)),
		},
		"race-to-idle, costs": {
			policy.RaceToIdle(), wakingLate(costly, 2.7), atWCET(100, periodic(10, 3.9), shifted),
		},
		"race-to-idle, a group": {
			policy.RaceToIdle(), wakingLate(testedOn(2, "edf", analysis.GFB), 3), atWCET(100, twice, twice),
		},
		"la-hybrid, jitter": {
			policy.Hybrid(), wakingLate(testedOn(1, "edf", analysis.QPA), 3),
			atWCET(3000, withJitter(periodic(20, 2), 17)),
		},
		"la-gather, jitter": {
			policy.Gather(), wakingLate(testedOn(1, "edf", analysis.QPA), 3),
			atWCET(3000, withJitter(periodic(20, 2), 17)),
		},
	} {
		r := run(t, new(engine.Simulator), c.platform, c.workload, c.policy)
		if !r.Schedulable || r.DeadlineMisses > 0 {
			t.Errorf("%s: schedulable is %v, with %d misses", name, r.Schedulable, r.DeadlineMisses)
		}
	}
}

// Staying awake would be safe too, but these sets can afford the wait.
func TestSafeSleepersStillSleep(t *testing.T) {
	w := atWCET(1000, withJitter(periodic(20, 2), 4), withJitter(periodic(40, 3), 4))
	for name, c := range map[string]struct {
		policy   engine.Policy
		platform engine.Platform
	}{
		"race-to-idle":                   {policy.RaceToIdle(), testedOn(1, "edf", analysis.QPA)},
		"race-to-idle, fixed priorities": {policy.RaceToIdle(), testedOn(1, "rm", analysis.RTA)},
		"race-to-idle, a group":          {policy.RaceToIdle(), testedOn(2, "rm", analysis.GlobalRTA)},
		"la-hybrid":                      {policy.Hybrid(), testedOn(1, "edf", analysis.QPA)},
		"la-gather":                      {policy.Gather(), testedOn(1, "edf", analysis.QPA)},
	} {
		r := run(t, new(engine.Simulator), wakingLate(c.platform, 1), w, c.policy)
		if r.SleepMs < 100 || r.DeadlineMisses > 0 {
			t.Errorf("%s: %v ms of sleep, and %d misses", name, r.SleepMs, r.DeadlineMisses)
		}
	}
}

// A job of 1 ms may wait once to start, and twice to resume at 0.5 ms each. With waits of 1 ms that makes
// 5 ms, and three such tasks are just at gfb's bound for two cores.
func TestRaceToIdleCountsAWaitForEachMigration(t *testing.T) {
	w := atWCET(100, periodic(10, 1), periodic(10, 1), periodic(10, 1))
	for waitMs, sleeps := range map[float64]bool{1: true, 1.1: false} {
		p := wakingLate(testedOn(2, "edf", analysis.GFB), waitMs)
		p.Scheduling.MigrationCostMs = 0.5
		if r := run(t, new(engine.Simulator), p, w, policy.RaceToIdle()); r.SleepMs > 0 != sleeps {
			t.Errorf("with waits of %v ms, the cores sleep for %v ms", waitMs, r.SleepMs)
		}
	}
}

func TestRaceToIdleStaysAwakeUnderSchedulersThatIdle(t *testing.T) {
	w := atWCET(600, periodic(30, 20), periodic(30, 20), periodic(30, 20))
	for _, scheduler := range []string{"run", "pd2"} {
		p := testedOn(3, scheduler, analysis.None)
		p.WakeLatencyMs = 1
		if r := run(t, new(engine.Simulator), p, w, policy.RaceToIdle()); r.Wakeups > 0 || r.DeadlineMisses > 0 {
			t.Errorf("%s: %d wake-ups, and %d misses", scheduler, r.Wakeups, r.DeadlineMisses)
		}
	}
}

// Under RM, (10, 2) and (20, 4) need a speed of 0.4. There, the first takes 5, and the second ends at 20.
func TestResponseBoundsAreAtThePolicysSpeed(t *testing.T) {
	p, w := testedOn(1, "rm", analysis.RTA), atWCET(100, periodic(10, 2), periodic(20, 4))
	for name, c := range map[string]struct {
		policy engine.Policy
		wantMs [2]float64
	}{
		"full-speed":       {policy.FullSpeed(), [2]float64{2, 6}},
		"race-to-idle":     {policy.RaceToIdle(), [2]float64{2, 6}},
		"static":           {policy.Static(), [2]float64{5, 20}},
		"la-procrastinate": {policy.Procrastinate(), [2]float64{math.NaN(), math.NaN()}},
	} {
		var s engine.Simulator
		run(t, &s, p, w, c.policy)
		for i, task := range s.TaskResults() {
			gotMs, wantMs := task.ResponseBoundMs, c.wantMs[i]
			if math.IsNaN(gotMs) != math.IsNaN(wantMs) || math.Abs(gotMs-wantMs) > 1e-6 {
				t.Errorf("%s, task %d: the bound is %v ms, want %v", name, i+1, gotMs, wantMs)
			}
		}
	}
}

// A core wakes in time only for an arrival that is a period after the last. This job waits 1 ms for it.
func TestAnUnforeseenArrivalAtASleepingCoreHasNoBound(t *testing.T) {
	var s engine.Simulator
	p := testedOn(1, "rm", analysis.RTA)
	p.WakeLatencyMs = 1
	run(t, &s, p, atWCET(100, arrivingAt(periodic(50, 2), 0, 30)), policy.RaceToIdle())
	if task := s.TaskResults()[0]; task.MaxResponseMs != 3 || !math.IsNaN(task.ResponseBoundMs) {
		t.Errorf("it responds in %v ms, with a bound of %v ms", task.MaxResponseMs, task.ResponseBoundMs)
	}
}
