package engine_test

import (
	"fmt"
	"testing"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/hardware"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

// benchmarkJobs runs the policies on a new set each time, as a sweep does.
func benchmarkJobs(b *testing.B, cores, tasks int, policies []namedPolicy,
	simulate func(*engine.Platform, *engine.Workload, namedPolicy) engine.Result) {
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
	for _, policy := range everyPolicy() {
		for _, tasks := range []int{20, 2000} {
			b.Run(fmt.Sprintf("%s/tasks=%d", policy.name, tasks), func(b *testing.B) {
				benchmarkJobs(b, 2, tasks, []namedPolicy{policy}, withEngine(b, new(engine.Simulator)))
			})
		}
	}
}

func BenchmarkReference(b *testing.B) {
	benchmarkJobs(b, 2, 20, allPolicies()[:3],
		func(p *engine.Platform, w *engine.Workload, policy namedPolicy) engine.Result {
			return simulateReference(*p, *w, policy.name)
		})
}

// BenchmarkKernel has each scheduler on a few cores and on many, and a real chip.
func BenchmarkKernel(b *testing.B) {
	for _, c := range []struct {
		scheduler               string
		cores, group, taskCount int
	}{
		{"rm", 4, 1, 20}, {"rm", 4, 1, 2000}, {"rm", 64, 1, 320},
		{"edf", 4, 4, 20}, {"edf", 16, 16, 200}, {"edf", 4, 4, 2000}, {"edf", 64, 64, 320}, {"edf", 64, 64, 2000},
		{"edzl", 4, 4, 20}, {"edzl", 64, 64, 2000}, {"llf", 4, 4, 20}, {"llf", 64, 64, 2000},
		{"pd2", 4, 4, 20}, {"pd2", 64, 64, 320}, {"run", 4, 4, 20}, {"run", 64, 64, 2000},
	} {
		b.Run(fmt.Sprintf("%s/cores=%d/group=%d/tasks=%d", c.scheduler, c.cores, c.group, c.taskCount),
			func(b *testing.B) {
				p := defaultPlatform(c.cores)
				p.Scheduling = engine.Scheduling{Scheduler: schedulers[c.scheduler](), GroupCores: c.group}
				benchmarkKernel(b, p, defaultGenerator(c.taskCount, 0.7*float64(c.cores)), 1, policyNamed("full-speed"))
			})
	}
	b.Run("juno-r0", func(b *testing.B) {
		p := engine.Platform{Hardware: hardware.JunoR0()}
		benchmarkKernel(b, p, defaultGenerator(20, 0.3*p.Hardware.Capacity()), 0.5, policyNamed("la-dvs"))
	})
}

func benchmarkKernel(b *testing.B, p engine.Platform, g taskset.Generator, ratio float64, policy engine.Policy) {
	var s engine.Simulator
	w, jobs := engine.Workload{Execution: taskset.Execution{Ratio: ratio}, Horizon: 10_000 * ms}, int64(0)
	for b.Loop() {
		w.Seed++
		w.Tasks = g.Generate(w.Tasks, w.Seed)
		jobs += run(b, &s, p, w, policy).JobsReleased
	}
	b.ReportMetric(float64(b.Elapsed())/float64(jobs), "ns/job")
}
