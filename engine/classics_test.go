package engine_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/analysis"
	"github.com/rtsweep/rtsweep/engine/policy"
	"github.com/rtsweep/rtsweep/engine/power"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

// pillaiAndShin is the example of their paper.
func pillaiAndShin(scheduler string) (engine.Platform, engine.Workload) {
	p := defaultPlatform(1)
	p.Scheduling.Scheduler = schedulers[scheduler]()
	p.Power, _ = power.FromTable([]power.OperatingPoint{
		{Frequency: 0.5, ActiveW: 4.5, HasIdle: true}, {Frequency: 0.75, ActiveW: 12, HasIdle: true},
		{Frequency: 1, ActiveW: 25, HasIdle: true},
	})
	ones := &taskset.Jobs{WorkMs: []float64{1}}
	return p, atWCET(16,
		taskset.Task{Period: 8 * ms, WCETMs: 3, Jobs: &taskset.Jobs{WorkMs: []float64{2, 1}}},
		taskset.Task{Period: 10 * ms, WCETMs: 3, Jobs: ones}, taskset.Task{Period: 14 * ms, WCETMs: 1, Jobs: ones})
}

func TestPillaiAndShinsExample(t *testing.T) {
	for _, c := range []struct {
		scheduler string
		policy    engine.Policy
		wantMJ    float64
	}{
		{"edf", policy.FullSpeed(), 175}, {"rm", policy.Static(), 175}, {"edf", policy.Static(), 112},
		{"edf", policy.PureDVS(), 91}, {"rm", policy.CCRM(), 125}, {"edf", policy.LookAhead(), 77},
	} {
		p, w := pillaiAndShin(c.scheduler)
		r := run(t, new(engine.Simulator), p, w, c.policy)
		if !near(r.EnergyMJ, c.wantMJ, 1e-8) || r.DeadlineMisses > 0 {
			t.Errorf("%T under %s: %v mJ, want %v", c.policy, c.scheduler, r.EnergyMJ, c.wantMJ)
		}
	}
}

func speedsOf(t *testing.T, p engine.Platform, w engine.Workload, policy engine.Policy) (speeds []float64) {
	s := engine.Simulator{Trace: func(e engine.Event) {
		if e.Kind == engine.EventRun {
			speeds = append(speeds, math.Round(e.Speed*1e6)/1e6)
		}
	}}
	run(t, &s, p, w, policy)
	return slices.Compact(speeds)
}

func TestAfterSeo(t *testing.T) {
	var s engine.Simulator
	p, g := defaultPlatform(4), defaultGenerator(24, 0.4)
	w := engine.Workload{Tasks: g.Generate(nil, 1), Execution: taskset.Execution{Ratio: 0.5}, Horizon: 5000 * ms}
	if r := run(t, &s, p, w, policy.CoreScaling()); r.SleepMs < 2.9*5000 || r.SleepMs > 3*5000 {
		t.Errorf("a light load needs one core, and they slept for %v ms", r.SleepMs)
	}
	// First fit leaves one core with everything.
	p.Partition, g.TotalUtilization = engine.FirstFit, 1
	w.Tasks = g.Generate(nil, 1)
	speeds := speedsOf(t, p, w, policy.Repartition())
	if slices.Max(speeds) > 0.4 || slices.Max(speedsOf(t, p, w, policy.PureDVS())) < 1 {
		t.Errorf("repartition ran at up to %v", slices.Max(speeds))
	}
}

// Each policy takes the least speed, or the longest delay, that the test allows, so any error is a miss.
func TestPoliciesOnATestNeverMissWhereItPasses(t *testing.T) {
	var s engine.Simulator
	tests := []analysis.Test{analysis.RTA, analysis.QPA, analysis.GFB, analysis.GlobalRTA}
	for name, own := range map[string]engine.Policy{
		"static": policy.Static(), "cc-rm": policy.CCRM(), "la-procrastinate": policy.Procrastinate(),
	} {
		ran, slower := 0, 0
		for seed := uint64(0); ran < *feasibleRuns/30; seed++ {
			r := rand.New(rand.NewPCG(seed, 18))
			p, w := randomScenario(seed)
			w.ArrivalSpread = pick(r, 0, 0, 0.5)
			for i := range w.Tasks {
				w.Tasks[i].Priority = float64(r.IntN(2*len(w.Tasks)) + int(w.Tasks[i].Period/ms))
			}
			p.Scheduling = engine.Scheduling{
				Scheduler: schedulers[pick(r, "rm", "rm", "dm", "fp", "edf")](), GroupCores: pick(r, 1, 1, p.Cores),
			}
			if name != "cc-rm" {
				p.WakeLatencyMs, p.WakesLate = pick(r, 0, 0, 1.5), r.IntN(2) == 0
			}
			if p.Scheduling.Objection(own) != "" || name != "static" && !p.Scheduling.Order().IsFixed() {
				continue
			}
			for _, p.Scheduling.Test = range tests {
				if p.Scheduling.TestObjection() == "" {
					break
				}
			}
			got := run(t, &s, p, w, own)
			if got.Schedulable && got.DeadlineMisses > 0 {
				t.Fatalf("%s, seed %d: %+v", name, seed, got)
			}
			if got.Schedulable {
				ran++
				slower += int(min(1, 1.05*(got.BusyMs-got.WorkMs)/(got.WorkMs+1e-9)))
			}
		}
		if slower < ran/20 {
			t.Errorf("%s ran at half speed in %d of %d runs", name, slower, ran)
		}
	}
}

func TestGatherBeatsHybridAtLowLoad(t *testing.T) {
	var s engine.Simulator
	var gatherMJ, hybridMJ float64
	var moves int64
	p, g := defaultPlatform(8), defaultGenerator(20, 8*0.2)
	for seed := range uint64(10) {
		w := engine.Workload{
			Tasks: g.Generate(nil, seed), Execution: taskset.Execution{Ratio: 0.3}, Seed: seed, Horizon: 3000 * ms,
		}
		r := run(t, &s, p, w, policy.Gather())
		gatherMJ += r.EnergyMJ
		moves += r.Migrations
		hybridMJ += run(t, &s, p, w, policy.Hybrid()).EnergyMJ
	}
	if gatherMJ > 0.93*hybridMJ || moves == 0 {
		t.Errorf("%v mJ against %v, with %d moves", gatherMJ, hybridMJ, moves)
	}
}
