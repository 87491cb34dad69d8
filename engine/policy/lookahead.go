package policy

import (
	"cmp"
	"math"
	"slices"

	"github.com/rtsweep/rtsweep/engine"
)

// LookAhead returns look-ahead, the look-ahead EDF of Pillai and Shin (2001). It puts as
// much work as it can past the next deadline, and runs just fast enough for the rest.
func LookAhead() engine.Policy { return new(lookAheadEDF) }

type lookAheadEDF struct {
	forEDF
	homes homes
	// jobs is scratch space.
	jobs []deferral
}

// A deferral is a task's present job. If that is done, the task is free until its next release.
type deferral struct {
	dueMs, leftMs, utilization float64
	task                       int
}

func (p *lookAheadEDF) Start(chip *engine.Chip) engine.Rules {
	p.homes.list(chip)
	p.homes.fixCoresWithLongDeadlines(chip)
	p.jobs = zeroed(p.jobs, chip.TaskCount())
	return engine.Rules{}
}

func (p *lookAheadEDF) Pace(core *engine.Core) (speed, forMs float64) {
	jobs := p.jobs[:0]
	for _, task := range p.homes.of(core) {
		dueMs := task.NextReleaseMs()
		if task.Pending() > 0 {
			dueMs = core.Clock().DueMs(task)
		}
		jobs = append(jobs, deferral{dueMs, leftMs(task), task.Utilization(), task.Index()})
	}
	slices.SortFunc(jobs, func(a, b deferral) int {
		if math.Abs(a.dueMs-b.dueMs) > marginMs/2 {
			return cmp.Compare(a.dueMs, b.dueMs)
		}
		return a.task - b.task
	})
	firstMs := jobs[0].dueMs
	if firstMs <= engine.Tolerance { // a job is late, or a sporadic task may come at any time
		return math.Inf(1), math.Inf(1)
	}
	reserved, urgentMs := core.Utilization(), 0.0
	for _, job := range slices.Backward(jobs) {
		reserved -= job.utilization
		laterMs := job.dueMs - firstMs
		deferredMs := max(0, min(job.leftMs, float64((1-reserved)*laterMs)))
		if deferredMs > 0 {
			reserved += deferredMs / laterMs
		}
		urgentMs += job.leftMs - deferredMs
	}
	return urgentMs / firstMs, firstMs + engine.Tolerance
}

func (*lookAheadEDF) Traits() engine.Traits {
	return engine.Traits{Safe: true, NeverSleeps: true, Cost: looksAtEachTaskOfCore}
}

// fixCoresWithLongDeadlines keeps them at their utilization.
func (h *homes) fixCoresWithLongDeadlines(chip *engine.Chip) {
	for i := range chip.CoreCount() {
		if core := chip.Core(i); slices.ContainsFunc(h.of(core), hasLongDeadline) {
			chip.FixSpeed(core, core.Utilization())
		}
	}
}
