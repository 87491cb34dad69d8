package engine_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/hardware"
	"github.com/rtsweep/rtsweep/engine/policy"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

func TestAdaptiveIsGatherOnPlainTasksWithoutHeat(t *testing.T) {
	var s engine.Simulator
	adaptive, gather := policy.Adaptive(), policy.Gather()
	scenarios := []func(uint64) (engine.Platform, engine.Workload){randomScenario, tightScenario, chipScenario}
	for seed := range uint64(*feasibleRuns / 20) {
		p, w := scenarios[seed%3](seed)
		if got, want := run(t, &s, p, w, adaptive), run(t, &s, p, w, gather); got != want {
			t.Fatalf("seed %d: got %+v, want %+v", seed, got, want)
		}
	}
}

// holdingScenario has one core, which therefore holds its speed, and jobs that take their WCET.
func holdingScenario(seed uint64) (engine.Platform, engine.Workload) {
	r := rand.New(rand.NewPCG(seed, 27))
	return defaultPlatform(1), atWCET(1000, randomTasks(r, 2+r.IntN(8), pick(r, 0.3, 0.6, 0.9, 1), seed)...)
}

func TestAdaptiveNeverMissesWithStallsAndHeat(t *testing.T) {
	var s engine.Simulator
	adaptive := policy.Adaptive()
	scenarios := []func(uint64) (engine.Platform, engine.Workload){holdingScenario, tightScenario, tightChipScenario}
	for seed := range uint64(*feasibleRuns / 5) {
		p, w := scenarios[seed%3](seed)
		makeUnlike(&w, seed)
		if seed%2 == 0 {
			p.Heat = randomHeat(rand.New(rand.NewPCG(seed, 28)), p.Hardware)
			p.Heat.StepMs, p.Heat.ThrottleC = 7, math.Inf(1)
		}
		if r := run(t, &s, p, w, adaptive); r.Feasible && r.DeadlineMisses > 0 {
			t.Fatalf("seed %d: %+v", seed, r)
		}
	}
}

func cooledBy(resistanceKPerW, ambientC float64) *hardware.Heat {
	return &hardware.Heat{
		Cores:    []hardware.Cooling{{ResistanceKPerW: resistanceKPerW, TimeConstantMs: 20}},
		AmbientC: ambientC, ReferenceC: 45, LeakageDoublingK: 23, StepMs: 1, ThrottleC: math.Inf(1),
	}
}

func TestAdaptiveSavesOnGather(t *testing.T) {
	for name, c := range map[string]struct {
		stall float64
		heat  *hardware.Heat
	}{"stalls": {stall: 0.7}, "poor cooling": {heat: cooledBy(35, 45)}} {
		var s engine.Simulator
		var adaptiveMJ, gatherMJ float64
		p, g := defaultPlatform(2), defaultGenerator(20, 2*0.3)
		p.Heat = c.heat
		for seed := range uint64(5) {
			w := engine.Workload{
				Tasks: g.Generate(nil, seed), Execution: taskset.Execution{Ratio: 0.5}, Seed: seed, Horizon: 3000 * ms,
			}
			for i := range w.Tasks {
				w.Tasks[i].Stall = c.stall
			}
			adaptiveMJ += run(t, &s, p, w, policy.Adaptive()).EnergyMJ
			gatherMJ += run(t, &s, p, w, policy.Gather()).EnergyMJ
		}
		if adaptiveMJ > 0.95*gatherMJ {
			t.Errorf("%s: %v mJ against %v", name, adaptiveMJ, gatherMJ)
		}
	}
}

// No gap of this task reaches the threshold of 30 ms. At 46 K over the reference, the core leaks four times as much,
// and the threshold is 7.5 ms.
func TestAdaptiveSleepsThroughShorterGapsWhenHot(t *testing.T) {
	p, w := defaultPlatform(1), atWCET(200, taskset.Task{Period: 10 * ms, WCETMs: 0.5})
	p.SleepThresholdMs = 30
	for ambientC, wantsSleep := range map[float64]bool{45: false, 91: true} {
		p.Heat = cooledBy(0, ambientC)
		if r := run(t, new(engine.Simulator), p, w, policy.Adaptive()); (r.Wakeups > 0) != wantsSleep {
			t.Errorf("at %v °C: %+v", ambientC, r)
		}
	}
}
