package engine_test

import (
	"context"
	"errors"
	"strings"
	"testing"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/policy"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

func TestAgreesWithReference(t *testing.T) {
	var whole, windowed engine.Simulator
	windowed.SetWindowJobs(16)
	var seen engine.Result
	for seed := range uint64(400) {
		p, w := randomScenario(seed)
		for _, policy := range allPolicies() {
			if policy.name == "la-hybrid" {
				continue
			}
			got := run(t, &whole, p, w, policy.Policy)
			if found := differences(got, simulateReference(p, w, policy.name), 1e-6); found != nil {
				t.Fatalf("seed %d, %s: %v", seed, policy.name, found)
			}
			if small := run(t, &windowed, p, w, policy.Policy); small != got {
				t.Fatalf("seed %d, %s: small windows change the bits: %v", seed, policy.name,
					differences(small, got, 0))
			}
			seen.DeadlineMisses += got.DeadlineMisses
			seen.Migrations += got.Migrations
		}
	}
	if seen.DeadlineMisses == 0 || seen.Migrations == 0 {
		t.Errorf("the scenarios have %d misses and %d moves", seen.DeadlineMisses, seen.Migrations)
	}
}

func TestAgreesWithReferenceOnTies(t *testing.T) {
	var s engine.Simulator
	for seed := range uint64(1000) {
		p, w := tiedScenario(seed)
		for _, policy := range allPolicies()[:4] {
			found := differences(run(t, &s, p, w, policy.Policy), simulateReference(p, w, policy.name), 1e-6)
			if found != nil {
				t.Errorf("seed %d, %s: %v", seed, policy.name, found)
			}
		}
	}
}

func TestAccounting(t *testing.T) {
	var s engine.Simulator
	policies := allPolicies()
	for seed := range uint64(1500) {
		p, w := randomScenario(seed)
		released := int64(0)
		for _, task := range w.Tasks {
			released += int64(max(0, (w.Horizon-task.Offset+task.Period-1)/task.Period))
		}
		for _, policy := range policies {
			r := run(t, &s, p, w, policy.Policy)
			sumMJ := r.DynamicMJ + r.StaticMJ + r.IdleMJ + r.SwitchMJ + r.SleepMJ + r.MigrationMJ
			least := min(r.DynamicMJ, r.StaticMJ, r.IdleMJ, r.BusyMs, r.IdleMs, r.SleepMs, r.BoundMJ)
			for identity, holds := range map[string]bool{
				"energy adds up":         r.EnergyMJ == sumMJ,
				"time adds up":           near(r.BusyMs+r.IdleMs+r.SleepMs, float64(p.Cores)*w.Horizon.Ms(), 1e-11),
				"nothing is negative":    least >= 0,
				"every job is released":  r.JobsReleased == released && r.JobsCompleted <= released,
				"feasible means no miss": !r.Feasible || r.DeadlineMisses == 0,
				"the bound is a bound":   r.BoundMJ <= r.EnergyMJ,
				"pure-dvs never sleeps":  policy.name != "pure-dvs" || r.SleepMs == 0,
			} {
				if !holds {
					t.Fatalf("seed %d, %s: not so that %s: %+v", seed, policy.name, identity, r)
				}
			}
		}
	}
}

func TestBoundIsReached(t *testing.T) {
	// One core, always busy at 0.7: nothing can do better.
	w := atWCET(100, periodic(10, 7))
	r := run(t, new(engine.Simulator), defaultPlatform(1), w, policy.LADVS())
	if want := 100 * (0.684317076267 + 0.474278255480); !near(r.EnergyMJ, want, 1e-9) || !near(r.BoundMJ, want, 2e-7) {
		t.Errorf("energy %v and bound %v, want %v", r.EnergyMJ, r.BoundMJ, want)
	}
}

func TestHistoryDoesNotMatter(t *testing.T) {
	var used engine.Simulator
	policies := allPolicies()
	for seed := range uint64(60) {
		p, w := randomScenario(seed)
		for i, fresh := range allPolicies() {
			got, want := run(t, &used, p, w, policies[i].Policy), run(t, new(engine.Simulator), p, w, fresh.Policy)
			if got != want {
				t.Fatalf("seed %d, %s: %v", seed, fresh.name, differences(got, want, 0))
			}
		}
	}
}

func TestTraceAddsUp(t *testing.T) {
	var s engine.Simulator
	for seed := range uint64(200) {
		p, w := randomScenario(seed)
		for _, policy := range allPolicies() {
			r, sum := sumOfTrace(t, &s, p, w, policy.Policy)
			if found := differences(r, sum, 1e-9); found != nil {
				t.Fatalf("seed %d, %s: %v", seed, policy.name, found)
			}
			if found := differences(run(t, &s, p, w, policy.Policy), r, 1e-10); found != nil {
				t.Fatalf("seed %d, %s: tracing changes the result: %v", seed, policy.name, found)
			}
		}
	}
}

func TestCancel(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	events := 0
	s := engine.Simulator{Trace: func(engine.Event) {
		if events++; events == 1000 {
			cancel()
		}
	}}
	p, w := randomScenario(1)
	w.Horizon = engine.MaxHorizon
	if _, err := s.Run(ctx, &p, &w, policy.LADVS()); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want the context's error", err)
	}
}

// Deadlines wrap around in the job keys after 13 days.
func TestVeryLongRun(t *testing.T) {
	tasks := []taskset.Task{
		{Period: 7e6 * ms, WCETMs: 3.5e6}, {Period: 11e6 * ms, WCETMs: 2.2e6}, {Period: 3e6 * ms, WCETMs: 0.9e6},
	}
	w := engine.Workload{Tasks: tasks, Execution: taskset.Execution{Ratio: 1}, Horizon: 231e6 * 100 * ms}
	for _, policy := range allPolicies() {
		r := run(t, new(engine.Simulator), defaultPlatform(1), w, policy.Policy)
		if r.DeadlineMisses != 0 || r.JobsCompleted != 100*(33+21+77) {
			t.Errorf("%s: %+v", policy.name, r)
		}
	}
}

// A spy looks at another core's task whenever it is asked about a core.
type spy struct {
	other    *engine.Task
	sawEndMs float64
}

func (s *spy) Start(chip *engine.Chip) engine.Rules {
	s.other = chip.Task(0)
	return engine.Rules{SpeedFloor: 1}
}

func (s *spy) Idle(core *engine.Core) (bool, float64) {
	if s.other.Pending() == 0 && s.sawEndMs == 0 {
		s.sawEndMs = core.NowMs()
	}
	return false, 0
}

func TestNoCoreRunsAheadOfAnother(t *testing.T) {
	p, s := defaultPlatform(2), new(spy)
	p.PerCoreSpeed = true
	tasks := []taskset.Task{{Period: 100 * ms, WCETMs: 50}, {Period: 100 * ms, WCETMs: 1}}
	run(t, new(engine.Simulator), p, atWCET(90, tasks...), s)
	if !near(s.sawEndMs, 50, 1e-6) {
		t.Errorf("the job that ends at 50 ms was seen finished at %v ms", s.sawEndMs)
	}
}

// counting counts how often its policy plans.
type counting struct {
	engine.Policy
	engine.Sleeper
	governor engine.Governor
	calls    int
}

func (c *counting) Pace(core *engine.Core) (float64, float64) {
	c.calls++
	return c.governor.Pace(core)
}

func TestHybridPlansAFewTimesAJob(t *testing.T) {
	hybrid := policy.Hybrid()
	c := &counting{Policy: hybrid, Sleeper: hybrid.(engine.Sleeper), governor: hybrid.(engine.Governor)}
	tasks := []taskset.Task{{Period: 900 * ms, WCETMs: 0.005, Deadline: ms / 100}, {Period: 600 * ms, WCETMs: 300}}
	r := run(t, new(engine.Simulator), defaultPlatform(1), atWCET(1e4, tasks...), c)
	if r.DeadlineMisses > 0 || int64(c.calls) > 20*r.JobsReleased {
		t.Errorf("%d calls for %d jobs, %d misses", c.calls, r.JobsReleased, r.DeadlineMisses)
	}
}

type thief struct{ engine.Policy }

func (thief) Released(chip *engine.Chip, _ *engine.Task) { chip.Move(chip.Task(1), chip.Core(0)) }

func TestMovingAnotherTaskPanics(t *testing.T) {
	defer func() {
		if message, _ := recover().(string); !strings.Contains(message, "moved task 1") {
			t.Errorf("recovered %q", message)
		}
	}()
	g := defaultGenerator(3, 0.5)
	w := engine.Workload{Tasks: g.Generate(nil, 1), Execution: taskset.Execution{Ratio: 1}, Horizon: ms}
	run(t, new(engine.Simulator), defaultPlatform(2), w, thief{policy.LADVS()})
}
