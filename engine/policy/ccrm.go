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
	// untilMs is the release up to which work is allotted.
	untilMs float64
}

func (p *ccRM) Start(chip *engine.Chip) engine.Rules {
	p.homes.list(chip)
	p.cores, p.spareMs = zeroed(p.cores, chip.CoreCount()), zeroed(p.spareMs, chip.TaskCount())
	for i := range p.cores {
		core := chip.Core(i)
		p.cores[i].static = core.Cluster().Power.At(p.tester.leastSpeed(chip, chip.Group(i))).Speed
		if slices.ContainsFunc(p.homes.of(core), func(task *engine.Task) bool { return task.DeadlineMs() != task.PeriodMs() }) {
			chip.FixSpeed(core, p.cores[i].static) // it takes every deadline for a release
		}
	}
	return engine.Rules{}
}

func (p *ccRM) Pace(core *engine.Core) (speed, forMs float64) {
	c, tasks, nextMs := &p.cores[core.Index()], p.homes.of(core), core.NextReleaseMs()
	if nextMs <= engine.Tolerance { // a sporadic task may come at any time
		c.untilMs = 0
		return c.static, math.Inf(1)
	}
	if untilMs := core.NowMs() + nextMs; math.Abs(untilMs-c.untilMs) > 1e-7 {
		c.untilMs = untilMs
		budgetMs := float64(c.static * nextMs)
		for _, task := range tasks {
			allottedMs := min(leftMs(task), budgetMs)
			p.spareMs[task.Index()] = leftMs(task) - allottedMs
			budgetMs -= allottedMs
		}
	}
	workMs := 0.0
	for _, task := range tasks {
		workMs += max(0, leftMs(task)-p.spareMs[task.Index()])
	}
	return min(c.static, workMs/nextMs), nextMs + engine.Tolerance
}

func (*ccRM) SafeDespite() engine.Hazards { return engine.SlowWakeUp | engine.LateWakeUp | engine.DenseSet }

func (*ccRM) Objection(s *engine.Scheduling) string {
	if s.Order() != analysis.RM || !s.Partitioned() || s.NonPreemptive {
		return "keeps pace with preemptive partitioned RM, so it needs scheduler=rm"
	}
	return ""
}
