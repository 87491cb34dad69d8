package engine_test

import (
	"flag"
	"math/rand/v2"
	"testing"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

var feasibleRuns = flag.Int("feasible-runs", 4000, "feasible runs of each policy in TestFeasibleNeverMisses")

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

func TestFeasibleNeverMisses(t *testing.T) {
	for _, policy := range allPolicies() {
		t.Run(policy.name, func(t *testing.T) {
			t.Parallel()
			var s engine.Simulator
			full, jobs := 0, int64(0)
			for seed, feasible := uint64(0), 0; feasible < *feasibleRuns; seed++ {
				p, w := tightScenario(seed)
				r := run(t, &s, p, w, policy.Policy)
				if !r.Feasible {
					continue
				}
				if r.DeadlineMisses > 0 {
					t.Fatalf("seed %d: %d misses", seed, r.DeadlineMisses)
				}
				feasible++
				jobs += r.JobsReleased
				if near(r.WorkMs, float64(p.Cores)*w.Horizon.Ms(), 1e-8) {
					full++
				}
			}
			t.Logf("%d feasible runs, %d jobs, no miss; in %d runs every core was busy at full speed throughout", *feasibleRuns, jobs, full)
			if full < *feasibleRuns/50 {
				t.Errorf("only %d runs at full load", full)
			}
		})
	}
}
