package engine_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/policy"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

// ydsMJ is the algorithm of Yao, Demers and Shenker as they state it: take the densest interval, cut it
// out, and repeat.
func ydsMJ(p engine.Platform, w engine.Workload) (sumMJ float64) {
	type job struct{ release, due, work float64 }
	var jobs []job
	for i, task := range w.Tasks {
		draws := w.Execution.Draws(&task, i, w.Seed)
		for n, at := int64(0), task.Offset; at+task.RelativeDeadline() <= w.Horizon; n, at = n+1, at+task.Period {
			jobs = append(jobs, job{at.Ms(), (at + task.RelativeDeadline()).Ms(), draws.WorkMs(n)})
		}
	}
	restW, leftMs := min(p.SleepPowerW-p.AlwaysOnW, p.Power.LeastIdleW()), w.Horizon.Ms()
	for len(jobs) > 0 {
		var from, to, densest float64
		for _, a := range jobs {
			for _, b := range jobs {
				work := 0.0
				for _, j := range jobs {
					if j.release >= a.release && j.due <= b.due {
						work += j.work
					}
				}
				if work > 0 && work/(b.due-a.release) > densest {
					from, to, densest = a.release, b.due, work/(b.due-a.release)
				}
			}
		}
		sumMJ += (to - from) * p.Power.EnvelopeW(densest, restW)
		leftMs -= to - from
		jobs = slices.DeleteFunc(jobs, func(j job) bool { return j.release >= from && j.due <= to })
		cut := func(at float64) float64 { return min(at, from) + max(0, at-to) }
		for i, j := range jobs {
			jobs[i] = job{cut(j.release), cut(j.due), j.work}
		}
	}
	return sumMJ + leftMs*restW + w.Horizon.Ms()*p.AlwaysOnW
}

func TestTightBoundOnOneCoreIsYDS(t *testing.T) {
	var s engine.Simulator
	tighter := 0
	for seed := range uint64(150) {
		r := rand.New(rand.NewPCG(seed, 19))
		p := randomPlatform(r)
		p.Cores = 1
		w := engine.Workload{
			Tasks: randomTasks(r, 1+r.IntN(4), pick(r, 0.5, 0.8, 1), seed), Execution: randomExecution(r),
			Seed: seed, Horizon: 120 * ms,
		}
		for i := range w.Tasks {
			w.Horizon = min(w.Horizon, 12*w.Tasks[i].Period)
		}
		evenMJ := run(t, &s, p, w, policy.PureDVS()).BoundMJ
		p.TightBound = true
		got, want := run(t, &s, p, w, policy.PureDVS()).BoundMJ, max(evenMJ, ydsMJ(p, w))
		if !near(got, want, 3e-7) {
			t.Errorf("seed %d: got %v, want %v", seed, got, want)
		}
		if got > 1.001*evenMJ {
			tighter++
		}
	}
	if tighter < 10 {
		t.Errorf("it is tighter in only %d runs", tighter)
	}
}

func TestNoRunIsUnderTheTightBound(t *testing.T) {
	var s engine.Simulator
	for seed := range uint64(300) {
		scenarios := []func(uint64) (engine.Platform, engine.Workload){randomScenario, tiedScenario, chipScenario}
		p, w := scenarios[seed%3](seed)
		for _, policy := range everyPolicy() {
			p.TightBound = false
			evenMJ := run(t, &s, p, w, policy.Policy).BoundMJ
			p.TightBound = true
			if r := run(t, &s, p, w, policy.Policy); r.BoundMJ > r.EnergyMJ || r.BoundMJ < evenMJ {
				t.Fatalf("seed %d, %s: %v is not from %v to %v", seed, policy.name, r.BoundMJ, evenMJ, r.EnergyMJ)
			}
		}
	}
}

// A job of 0.9 and one of 0.3 on two cores. With a speed each, they run at those. At one
// speed, the best is both at some speed until the small one is done, and then the large one alone.
func TestTightBoundKnowsOfSharedSpeeds(t *testing.T) {
	p := defaultPlatform(2)
	w := atWCET(100, taskset.Task{Period: 100 * ms, WCETMs: 90}, taskset.Task{Period: 100 * ms, WCETMs: 30})
	p.TightBound, p.PerCoreSpeed = true, true
	watts := func(speed float64) float64 { return p.Power.EnvelopeW(speed, 0) }
	own := 100 * (watts(0.9) + watts(0.3))
	if got := run(t, new(engine.Simulator), p, w, policy.PureDVS()).BoundMJ; !near(got, own, 1e-4) {
		t.Errorf("with a speed each: got %v, want %v", got, own)
	}
	shared := math.Inf(1)
	for bothMs := 30.0; bothMs <= 40; bothMs += 0.01 {
		shared = min(shared, 2*bothMs*watts(30/bothMs)+(100-bothMs)*watts(60/(100-bothMs)))
	}
	p.PerCoreSpeed = false
	got := run(t, new(engine.Simulator), p, w, policy.PureDVS()).BoundMJ
	if got > shared || got < 0.995*shared || shared < 1.04*own {
		t.Errorf("at one speed: got %v, want %v", got, shared)
	}
}
