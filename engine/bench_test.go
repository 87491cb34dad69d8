package engine_test

import (
	"fmt"
	"testing"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

// benchmarkJobs runs the policies on a new set each time, as a sweep does.
func benchmarkJobs(b *testing.B, cores, tasks int, policies []namedPolicy, simulate func(*engine.Platform, *engine.Workload, namedPolicy) engine.Result) {
	p, g := defaultPlatform(cores), defaultGenerator(tasks, 0.3*float64(cores))
	w := engine.Workload{Execution: taskset.Execution{Ratio: 0.5}, Horizon: 10000 * ms}
	jobs := int64(0)
	for b.Loop() {
		w.Seed++
		w.Tasks = g.Generate(w.Tasks, w.Seed)
		for _, policy := range policies {
			jobs += simulate(&p, &w, policy).JobsReleased
		}
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(jobs), "ns/job")
}

func withEngine(b *testing.B, s *engine.Simulator) func(*engine.Platform, *engine.Workload, namedPolicy) engine.Result {
	return func(p *engine.Platform, w *engine.Workload, policy namedPolicy) engine.Result {
		r, err := s.Run(b.Context(), p, w, policy.Policy)
		if err != nil {
			b.Fatal(err)
		}
		return r
	}
}

// BenchmarkEngine runs the paper's three policies.
func BenchmarkEngine(b *testing.B) {
	for _, size := range [][2]int{{2, 20}, {2, 2000}, {16, 200}} {
		b.Run(fmt.Sprintf("cores=%d/tasks=%d", size[0], size[1]), func(b *testing.B) {
			benchmarkJobs(b, size[0], size[1], allPolicies()[:3], withEngine(b, new(engine.Simulator)))
		})
	}
}

// BenchmarkEventLoop is BenchmarkEngine at its first size, with no run going on lazily.
func BenchmarkEventLoop(b *testing.B) {
	var s engine.Simulator
	s.NeverBeLazy()
	benchmarkJobs(b, 2, 20, allPolicies()[:3], withEngine(b, &s))
}

func BenchmarkPolicy(b *testing.B) {
	for _, policy := range allPolicies() {
		for _, tasks := range []int{20, 2000} {
			b.Run(fmt.Sprintf("%s/tasks=%d", policy.name, tasks), func(b *testing.B) {
				benchmarkJobs(b, 2, tasks, []namedPolicy{policy}, withEngine(b, new(engine.Simulator)))
			})
		}
	}
}

func BenchmarkReference(b *testing.B) {
	benchmarkJobs(b, 2, 20, allPolicies()[:3], func(p *engine.Platform, w *engine.Workload, policy namedPolicy) engine.Result {
		return simulateReference(*p, *w, policy.name)
	})
}
