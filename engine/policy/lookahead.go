package policy

import (
	"cmp"
	"math"
	"slices"

	"github.com/rtsweep/rtsweep/engine"
)

// LookAhead returns look-ahead, the look-ahead EDF of Pillai and Shin (2001). It defers as much work as it can until
// after the earliest deadline, and runs just fast enough to do the remaining work by that deadline.
//
// For example, the tasks (10, 2) and (20, 12) both release a job at time 0. From time 10 to 20 the first task needs
// 0.2 of the core, which leaves room to defer 8 ms of the second job. So 2 + 4 ms of work must be done by time 10,
// and the core runs at 0.6, although its utilization is 0.8.
func LookAhead() engine.Policy { return new(lookAheadEDF) }

type lookAheadEDF struct {
	forEDF
	homes homes
	// jobs is scratch space.
	jobs []deferral
}

// A deferral is a task's present job. A finished job has no work left, and counts as due at its task's next release.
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
	// Deadlines that differ only by rounding count as equal.
	slices.SortFunc(jobs, func(a, b deferral) int {
		if math.Abs(a.dueMs-b.dueMs) > marginMs/2 {
			return cmp.Compare(a.dueMs, b.dueMs)
		}
		return a.task - b.task
	})
	firstMs := jobs[0].dueMs
	if firstMs <= engine.Tolerance { // A job is late, or a sporadic task may release a job at any time.
		return math.Inf(1), math.Inf(1)
	}
	// This is the paper's defer(), which goes from the latest deadline back. reserved is its U: the share of the core
	// that is spoken for after the earliest deadline. urgentMs is its s: the work that cannot be deferred.
	reserved := core.Utilization()
	urgentMs := 0.0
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

// fixCoresWithLongDeadlines fixes a core's speed at its utilization if one of its tasks has a deadline past its
// period. The jobs of such a task may overlap, which the published rules of look-ahead and dra do not provide for.
func (h *homes) fixCoresWithLongDeadlines(chip *engine.Chip) {
	hasLongDeadline := func(task *engine.Task) bool { return task.DeadlineMs() > task.PeriodMs() }
	for i := range chip.CoreCount() {
		if core := chip.Core(i); slices.ContainsFunc(h.of(core), hasLongDeadline) {
			chip.FixSpeed(core, core.Utilization())
		}
	}
}
