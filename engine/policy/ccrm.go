package policy

import (
	"math"
	"slices"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/analysis"
)

// CCRM returns cc-rm, the cycle-conserving RM of Pillai and Shin (2001). By its next release, a core does just the
// work that RM at the static speed would do by then in the worst case. At each release that work is allotted to the
// pending jobs, and the core slows down whenever a job ends without using its allotment.
//
// For example, the tasks (10, 2) and (20, 6) have the static speed 0.5, which does 5 ms of work by the release at
// time 10. The first job is allotted 2 ms of that, and the second job 3 ms. If the first job ends at time 2, the
// speed falls to 3 / 8 = 0.375.
func CCRM() engine.Policy { return new(ccRM) }

type ccRM struct {
	tester tester
	homes  homes
	cores  []ccCore
	// spareMs holds, for each task, the part of its job's WCET that is not allotted before the next release.
	spareMs []float64
}

type ccCore struct {
	staticSpeed float64
	// untilNs is the release up to which work is allotted.
	untilNs int64
}

func (p *ccRM) Start(chip *engine.Chip) engine.Rules {
	p.homes.list(chip)
	p.cores = zeroed(p.cores, chip.CoreCount())
	p.spareMs = zeroed(p.spareMs, chip.TaskCount())
	for i := range p.cores {
		core := chip.Core(i)
		p.tester.selectGroup(chip, chip.Group(i))
		p.cores[i].staticSpeed = core.Cluster().Power.At(p.tester.leastSpeed()).Speed
		// The published rule takes every deadline to be a release, so it cannot serve other tasks.
		if slices.ContainsFunc(p.homes.of(core), func(t *engine.Task) bool { return t.DeadlineMs() != t.PeriodMs() }) {
			chip.FixSpeed(core, p.cores[i].staticSpeed)
		}
	}
	return engine.Rules{}
}

func (p *ccRM) Pace(core *engine.Core) (speed, forMs float64) {
	c, tasks := &p.cores[core.Index()], p.homes.of(core)
	nextMs := core.NextReleaseMs()
	if nextMs <= engine.Tolerance { // A sporadic task is overdue, so its job may come at any time.
		c.untilNs = 0
		return c.staticSpeed, math.Inf(1)
	}
	if untilNs := nextArrivalNs(core.Clock(), tasks); untilNs != c.untilNs {
		c.untilNs = untilNs
		p.allot(tasks, float64(c.staticSpeed*nextMs))
	}
	workMs := 0.0
	for _, task := range tasks {
		workMs += max(0, leftMs(task)-p.spareMs[task.Index()])
	}
	return min(c.staticSpeed, workMs/nextMs), nextMs + engine.Tolerance
}

// allot shares out a budget of work among the tasks, the most urgent first.
func (p *ccRM) allot(tasks []*engine.Task, budgetMs float64) {
	// The work that a job has left is known only to within a rounding error, so the budget is raised by that error.
	// Otherwise the core would fall a little behind RM at every release, and the static speed has no time to spare.
	budgetMs += float64(2 * doneRoundingMs * float64(len(tasks)+1))
	for _, task := range tasks {
		allottedMs := min(leftMs(task), budgetMs)
		p.spareMs[task.Index()] = leftMs(task) - allottedMs
		budgetMs -= allottedMs
	}
}

func nextArrivalNs(clock engine.Clock, tasks []*engine.Task) int64 {
	firstNs := engine.NeverNs
	for _, task := range tasks {
		firstNs = min(firstNs, clock.NextArrivalNs(task))
	}
	return firstNs
}

func (*ccRM) Traits() engine.Traits {
	return engine.Traits{Safe: true, SafeDespite: engine.DenseSet, NeverSleeps: true, Cost: looksAtEachTaskOfCore}
}

func (*ccRM) Objection(s *engine.Scheduling) string {
	if s.Order() != analysis.RM || !s.Partitioned() || s.NonPreemptive {
		return "keeps pace with preemptive partitioned RM, so it needs scheduler=rm"
	}
	return ""
}
