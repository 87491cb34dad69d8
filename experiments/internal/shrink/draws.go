package shrink

// This file takes chance out of a set. Nobody can check random work by hand. And a task's random numbers depend on its
// place in the set, so dropping one task would change the jobs of all that follow it.

import (
	"slices"

	"github.com/rtsweep/rtsweep/engine/taskset"
)

// maxListed is the most jobs that are written into a set.
const maxListed = 50_000

func (s *search) hasJobs() bool { return !s.IgnoresJobs && s.Workload.Horizon > 0 }

// drawsWork reports whether a task's jobs differ in their work by chance.
func (s *search) drawsWork(t *task) bool {
	execution := s.Workload.Execution
	switch {
	case !s.hasJobs() || len(t.work) > 0 || execution.Model == taskset.Fixed || t.bcet == t.wcet:
		return false
	case t.acet == 0:
		return execution.Ratio < 1
	}
	return t.bcet < t.acet && t.acet < t.wcet
}

func (s *search) drawsArrivals(t *task, spread float64) bool {
	return s.hasJobs() && spread > 0 && len(t.arrivals) == 0
}

// isDrawn reports whether anything about a candidate's jobs is left to chance.
func (s *search) isDrawn(c candidate) bool {
	return slices.ContainsFunc(c.set, func(t task) bool {
		return s.drawsWork(&t) || s.drawsArrivals(&t, c.spread) || s.hasJobs() && t.jitter > 0
	})
}

// fixDraws tries a candidate with periodic arrivals, and with jobs that take their WCET. Where the formula needs other
// jobs than those, it lists the very ones that were drawn.
func (s *search) fixDraws(c candidate, firstMissMs float64) {
	if c.spread == 0 && s.sizeOf(c).drawn == 0 {
		return
	}
	if s.tryCandidate(candidate{s.atWCET(c.set), 0}) {
		return
	}
	for _, untilMs := range []float64{firstMissMs, s.fullHorizonMs(c.set)} {
		if untilMs == 0 || untilMs*c.jobsPerMs() > maxListed {
			continue
		}
		listed := s.withArrivals(c, untilMs)
		if s.tryCandidate(candidate{s.atWCET(listed), 0}) || s.tryCandidate(candidate{s.withWork(listed, untilMs), 0}) {
			return
		}
	}
}

func (s *search) atWCET(tasks set) set {
	return tasks.withEach(func(t *task) {
		if s.drawsWork(t) {
			t.bcet, t.acet, t.work = 0, 0, []float64{t.wcet}
		}
	})
}

// withArrivals lists the drawn arrivals of each task up to some time, and at least the first.
func (s *search) withArrivals(c candidate, untilMs float64) set {
	listed := c.clone()
	for i, original := range c.tasks() {
		t := &listed[i]
		if !s.drawsArrivals(t, c.spread) {
			continue
		}
		arrivals := taskset.ArrivalsOf(&original, i, c.spread, s.Workload.Seed)
		for at := arrivals.First(); len(t.arrivals) == 0 || at.Ms() < untilMs; {
			t.arrivals = append(t.arrivals, at.Ms())
			at = arrivals.Next(int64(len(t.arrivals)), at)
		}
		t.offset = 0
	}
	return listed
}

// withWork lists the drawn work of each job that arrives before some time, and at least of the first.
func (s *search) withWork(tasks set, untilMs float64) set {
	listed := tasks.clone()
	for i, original := range tasks.tasks() {
		t := &listed[i]
		if !s.drawsWork(t) {
			continue
		}
		t.work = make([]float64, max(1, t.jobsBefore(untilMs)))
		draws := s.Workload.Execution.Draws(&original, i, s.Workload.Seed)
		draws.Fill(t.work, 0)
		t.bcet, t.acet = 0, 0
	}
	return listed
}
