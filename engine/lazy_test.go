package engine_test

import (
	"flag"
	"math/rand/v2"
	"testing"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/policy"
	"github.com/rtsweep/rtsweep/engine/power"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

var lazySeeds = flag.Uint64("lazy-seeds", 300, "scenarios of each kind in TestLazyAgreesWithEventLoop")

// longScenario sets the work clock back many times.
func longScenario(seed uint64) (engine.Platform, engine.Workload) {
	p, w := tiedScenario(seed)
	if seed%2 == 0 {
		p, w = randomScenario(seed)
	}
	w.Horizon = 3000 * ms
	return p, w
}

// sparseScenario has hours between some releases, and cores that lead while idle.
func sparseScenario(seed uint64) (engine.Platform, engine.Workload) {
	r := rand.New(rand.NewPCG(seed, 5))
	p := randomPlatform(r)
	w := engine.Workload{Execution: randomExecution(r), Seed: seed, Horizon: 3e7 * ms}
	for range 1 + r.IntN(3*p.Cores) {
		task := taskset.Task{
			Period: taskset.Time(1+r.IntN(9)) * 1e6 * ms, Deadline: taskset.Time(1+r.IntN(900)) * ms,
			Offset: taskset.Time(r.IntN(300)) * ms,
		}
		task.WCETMs = task.Deadline.Ms() * (0.01 + 0.4*r.Float64())
		w.Tasks = append(w.Tasks, task)
	}
	return p, w
}

func crowdedScenario(seed uint64) (engine.Platform, engine.Workload) {
	r := rand.New(rand.NewPCG(seed, 6))
	p := defaultPlatform(pick(r, 1, 2, 16, 100))
	g := defaultGenerator(pick(r, 150, 400), float64(p.Cores)*pick(r, 0.05, 0.3, 0.7))
	return p, engine.Workload{
		Tasks: g.Generate(nil, seed), Execution: randomExecution(r), Seed: seed, Horizon: 150 * ms,
	}
}

func TestLazyAgreesWithEventLoop(t *testing.T) {
	for name, scenario := range map[string]func(uint64) (engine.Platform, engine.Workload){
		"random": randomScenario, "tied": tiedScenario, "tight": tightScenario,
		"long": longScenario, "sparse": sparseScenario, "crowded": crowdedScenario,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			var lazy, eager engine.Simulator
			eager.NeverBeLazy()
			for _, policy := range allPolicies()[:4] {
				wentLazy := 0
				for seed := range *lazySeeds {
					p, w := scenario(seed)
					got := run(t, &lazy, p, w, policy.Policy)
					if !lazy.WentLazy() {
						continue
					}
					wentLazy++
					if found := differences(got, run(t, &eager, p, w, policy.Policy), 1e-9); found != nil {
						t.Errorf("seed %d, %s: %v", seed, policy.name, found)
					}
				}
				if wentLazy == 0 {
					t.Errorf("%s never went lazy", policy.name)
				}
				t.Logf("%s: %d lazy runs", policy.name, wentLazy)
			}
		})
	}
}

// A gatherer moves every task to core 0 as it is released, and then settles.
type gatherer struct {
	engine.Policy
	calls int
}

func (g *gatherer) Released(chip *engine.Chip, task *engine.Task) {
	g.calls++
	if chip.Move(task, chip.Core(0)); chip.Core(0).TaskCount() == chip.TaskCount() {
		chip.Settle()
	}
}

func TestSettle(t *testing.T) {
	for _, c := range []struct {
		name         string
		wcetMs       float64
		lazy, misses bool
	}{{"room for all", 2, true, false}, {"overloaded by the moves", 4, false, true}} {
		t.Run(c.name, func(t *testing.T) {
			// Task 1 starts on core 1, and task 2 is released with it.
			task := taskset.Task{Period: 10 * ms, WCETMs: c.wcetMs}
			w := atWCET(100, task, task, task)
			s, g := new(engine.Simulator), &gatherer{Policy: policy.LADVS()}
			r := run(t, s, defaultPlatform(2), w, g)
			if g.calls != 2 || r.Migrations != 1 || r.JobsReleased != 30 || s.WentLazy() != c.lazy ||
				r.DeadlineMisses > 0 != c.misses {
				t.Errorf("%d calls, lazy %v, %+v", g.calls, s.WentLazy(), r)
			}
		})
	}
}

func TestLowFloorKeepsItsSleeps(t *testing.T) {
	p := defaultPlatform(1)
	p.Power, _ = power.FromTable([]power.OperatingPoint{{Frequency: 1e-6, ActiveW: 0.1}, {Frequency: 1, ActiveW: 1}})
	p.CriticalSpeed, p.SleepThresholdMs = 1e-6, 0
	w := atWCET(100, periodic(1, 0.9995))
	var s engine.Simulator
	if r := run(t, &s, p, w, policy.LADVS()); r.Wakeups != 99 || !s.WentLazy() {
		t.Errorf("lazy %v, %+v", s.WentLazy(), r)
	}
}

func TestTinyJobWaitsItsTurn(t *testing.T) {
	tasks := []taskset.Task{{Period: 10 * ms, WCETMs: 1e-10}, {Period: 5 * ms, WCETMs: 1.5}}
	w := engine.Workload{Tasks: tasks, Execution: taskset.Execution{Ratio: 1}, Horizon: ms}
	if r := run(t, new(engine.Simulator), defaultPlatform(1), w, policy.LADVS()); r.JobsCompleted != 0 {
		t.Errorf("%+v", r)
	}
}
