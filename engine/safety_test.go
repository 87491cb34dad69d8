package engine_test

import (
	"flag"
	"math/rand/v2"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/policy"
	"github.com/rtsweep/rtsweep/engine/power"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

var feasibleRuns = flag.Int("feasible-runs", 3000, "feasible runs of each policy in TestFeasibleNeverMisses")

// tightScenario leans to WCET execution and to cores with no room to spare.
func tightScenario(seed uint64) (engine.Platform, engine.Workload) {
	r := rand.New(rand.NewPCG(seed, 2))
	p, w := randomScenario(seed)
	w.Horizon = 1000 * ms
	if r.IntN(2) == 0 {
		w.Execution.Ratio = 1
	}
	if r.IntN(2) == 0 {
		// The same utilizations on every core, so that worst fit loads each alike.
		level := pick(r, 1, 1, 1, 1+0.9e-9, 0.999, p.CriticalSpeed)
		p.Partition = engine.WorstFit
		one := randomTasks(r, 2+r.IntN(6), level, seed)
		w.Tasks = nil
		for core := range p.Cores {
			for i, task := range randomTasks(r, len(one), level, seed+uint64(core)+1) {
				task.WCETMs, task.BCETMs, task.ACETMs = one[i].Density()*task.Window().Ms(), 0, 0
				w.Tasks = append(w.Tasks, task)
			}
		}
	}
	return p, w
}

// Times of hours leave a float fewer bits than the tolerance needs.
func TestRareJobsNeverMiss(t *testing.T) {
	var s engine.Simulator
	s.NeverBeLazy()
	for seed := range uint64(200) {
		r := rand.New(rand.NewPCG(seed, 3))
		task := taskset.Task{Period: taskset.Time(1e6+r.IntN(9e7)) * ms, Deadline: taskset.Time(1+r.IntN(500)) * ms}
		task.WCETMs = task.Deadline.Ms() * (0.01 + 0.99*r.Float64())
		w := engine.Workload{Tasks: []taskset.Task{task}, Execution: taskset.Execution{Ratio: 1}, Horizon: 20 * task.Period}
		for _, policy := range allPolicies() {
			if result := run(t, &s, defaultPlatform(1), w, policy.Policy); result.DeadlineMisses > 0 {
				t.Fatalf("%s, %+v: %d misses", policy.name, task, result.DeadlineMisses)
			}
		}
	}
}

// In these, many jobs on a full core end within the tolerance before an instant.
func TestSliversDoNotAddUp(t *testing.T) {
	for _, seed := range []uint64{4520, 10777, 20611, 35517} {
		p, w := tightScenario(seed)
		if r := run(t, new(engine.Simulator), p, w, policy.Procrastinate()); !r.Feasible || r.DeadlineMisses > 0 {
			t.Errorf("seed %d: %+v", seed, r)
		}
	}
}

// On a core that never idles, a million equal roundings add up to more than the tolerance.
func TestDriftIsNoMiss(t *testing.T) {
	slow := defaultPlatform(1)
	slow.Power, _ = power.FromTable([]power.OperatingPoint{{Frequency: 0.001, ActiveW: 0.1}, {Frequency: 1, ActiveW: 1}})
	for _, c := range []struct {
		platform engine.Platform
		tasks    []taskset.Task
		horizon  taskset.Time
	}{
		{defaultPlatform(1), []taskset.Task{{Period: ms / 1000, WCETMs: 3e-4}, {Period: 1000 * ms, WCETMs: 500}}, 2000 * ms},
		{slow, []taskset.Task{{Period: 1, WCETMs: 3e-10, Offset: 1e5 * ms}, {Period: 2 * ms, WCETMs: 1.4e-3, Offset: 1e5 * ms}}, 100_002 * ms},
	} {
		var lazy, eager engine.Simulator
		eager.NeverBeLazy()
		w := engine.Workload{Tasks: c.tasks, Execution: taskset.Execution{Ratio: 1}, Horizon: c.horizon}
		for _, s := range []*engine.Simulator{&lazy, &eager} {
			if r := run(t, s, c.platform, w, policy.PureDVS()); r.DeadlineMisses > 0 || r.JobsCompleted != r.JobsReleased {
				t.Errorf("%v, lazy %v: %+v", c.tasks, s.WentLazy(), r)
			}
		}
	}
}

func TestFullCoresNeverMissInTheKernel(t *testing.T) {
	var s engine.Simulator
	for seed := range uint64(400) {
		p, w := tightScenario(seed)
		p.Scheduling.Aborts = seed%2 == 0
		for _, policy := range everyPolicy() {
			if r := run(t, &s, onKernel(p), w, policy.Policy); r.Feasible && r.DeadlineMisses > 0 {
				t.Fatalf("seed %d, %s: %+v", seed, policy.name, r)
			}
		}
	}
	// Three million jobs on a core that never idles.
	w := atWCET(1e6, taskset.Task{Period: ms, WCETMs: 0.1}, taskset.Task{Period: ms, WCETMs: 0.2}, taskset.Task{Period: ms, WCETMs: 0.7})
	for _, aborts := range []bool{false, true} {
		p := onKernel(defaultPlatform(1))
		p.Scheduling.Aborts = aborts
		if r := run(t, &s, p, w, policyNamed("full-speed")); r.JobsCompleted != 3e6 || r.DeadlineMisses > 0 {
			t.Errorf("%+v", r)
		}
	}
}

func TestFeasibleNeverMisses(t *testing.T) {
	const stripes = 4
	for i, named := range everyPolicy() {
		t.Run(named.name, func(t *testing.T) {
			var full, jobs atomic.Int64
			var all sync.WaitGroup
			for stripe := range uint64(stripes) {
				all.Go(func() {
					s, policy := new(engine.Simulator), everyPolicy()[i].Policy
					s.NeverBeLazy() // a lazy run does not look for misses
					for seed, left := stripe, *feasibleRuns/stripes; left > 0 && !t.Failed(); seed += stripes {
						p, w := tightScenario(seed)
						r, err := s.Run(t.Context(), &p, &w, policy)
						if err != nil || r.Feasible && r.DeadlineMisses > 0 {
							t.Errorf("seed %d: %d misses, %v", seed, r.DeadlineMisses, err)
						}
						if r.Feasible {
							left--
							jobs.Add(r.JobsReleased)
						}
						if r.Feasible && near(r.WorkMs, float64(p.Cores)*w.Horizon.Ms(), 1e-8) {
							full.Add(1)
						}
					}
				})
			}
			all.Wait()
			t.Logf("%d feasible runs, %d jobs; in %d runs every core was busy at full speed throughout", *feasibleRuns, jobs.Load(), full.Load())
			if full.Load() < int64(*feasibleRuns/50) {
				t.Errorf("only %d runs at full load", full.Load())
			}
		})
	}
}
