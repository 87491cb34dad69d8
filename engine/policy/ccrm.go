package policy

import (
	"math"
	"slices"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/analysis"
)

// CCRM returns cc-rm, the cycle-conserving RM of Pillai and Shin (2001). By each release, a
// core does the work that RM at the static speed would do by then, and no more.
func CCRM() engine.Policy { return new(ccRM) }

type ccRM struct {
	tester tester
	homes  homes
	cores  []ccCore
	// spareMs is by task: the part of its job's WCET that is not allotted.
	spareMs []float64
}

type ccCore struct {
	static float64
	// untilNs is the release up to which work is allotted.
	untilNs int64
}

func (p *ccRM) Start(chip *engine.Chip) engine.Rules {
	p.homes.list(chip)
	p.cores, p.spareMs = zeroed(p.cores, chip.CoreCount()), zeroed(p.spareMs, chip.TaskCount())
	for i := range p.cores {
		core := chip.Core(i)
		p.tester.selectGroup(chip, chip.Group(i))
		p.cores[i].static = core.Cluster().Power.At(p.tester.leastSpeed()).Speed
		if slices.ContainsFunc(p.homes.of(core), func(task *engine.Task) bool { return task.DeadlineMs() != task.PeriodMs() }) {
			chip.FixSpeed(core, p.cores[i].static) // it takes every deadline for a release
		}
	}
	return engine.Rules{}
}

func (p *ccRM) Pace(core *engine.Core) (speed, forMs float64) {
	c, tasks := &p.cores[core.Index()], p.homes.of(core)
	nextMs := core.NextReleaseMs()
	if nextMs <= engine.Tolerance { // a sporadic task may come at any time
		c.untilNs = 0
		return c.static, math.Inf(1)
	}
	if untilNs := nextArrivalNs(core.Clock(), tasks); untilNs != c.untilNs {
		c.untilNs = untilNs
		p.allot(tasks, float64(c.static*nextMs))
	}
	workMs := 0.0
	for _, task := range tasks {
		workMs += max(0, leftMs(task)-p.spareMs[task.Index()])
	}
	return min(c.static, workMs/nextMs), nextMs + engine.Tolerance
}

// allot shares out a budget of work among the tasks, the most urgent first.
func (p *ccRM) allot(tasks []*engine.Task, budgetMs float64) {
	// What is left of a job is only known to within a rounding. The budget covers that, or the core
	// would fall a little behind RM at every release, and the static speed leaves nothing to spare.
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
