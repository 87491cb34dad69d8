package policy

import (
	"math"
	"slices"
	"sort"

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
	// jobs holds the jobs of each core by deadline, in the range of indexes that its tasks have in homes.
	jobs []deferral
}

// A deferral is a task's present job. A finished job has no work left, and counts as due at its task's next release.
type deferral struct {
	dueMs, leftMs, utilization float64
	task                       *engine.Task
	index                      int
}

// isBefore orders jobs by deadline, and then by task. Deadlines that differ only by rounding count as equal. Ties are
// common and cannot be predicted, so it takes no branch.
func (a *deferral) isBefore(b *deferral) bool {
	laterMs := b.dueMs - a.dueMs
	isEarlier, isNoLater := oneIf(laterMs > marginMs/2), oneIf(laterMs >= -marginMs/2)
	return isEarlier|isNoLater&oneIf(a.index < b.index) == 1
}

func (p *lookAheadEDF) Start(chip *engine.Chip) engine.Rules {
	p.homes.list(chip)
	p.homes.fixCoresWithLongDeadlines(chip)
	p.jobs = zeroed(p.jobs, chip.TaskCount())
	for i, task := range p.homes.tasks {
		p.jobs[i] = deferral{task: task, index: task.Index(), utilization: task.Utilization()}
	}
	return engine.Rules{}
}

func (p *lookAheadEDF) Pace(core *engine.Core) (speed, forMs float64) {
	jobs := p.jobs[p.homes.starts[core.Index()]:p.homes.starts[core.Index()+1]]
	updateDeferrals(jobs, core.Clock())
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
		deferredMs := job.leftMs
		// Most jobs can be deferred whole. With a branch in place of min, the CPU need not wait to learn that.
		if roomMs := float64((1 - reserved) * laterMs); roomMs < deferredMs {
			deferredMs = roomMs
		}
		if deferredMs > 0 {
			reserved += deferredMs / laterMs
			urgentMs += job.leftMs - deferredMs
		} else {
			urgentMs += job.leftMs
		}
	}
	return urgentMs / firstMs, firstMs + engine.Tolerance
}

// updateDeferrals brings a core's jobs up to date, and back into order. Since the last event, only the jobs that were
// just released have later deadlines. So it goes from the back, and moves each of those to its place.
func updateDeferrals(jobs []deferral, clock engine.Clock) {
	for i := len(jobs) - 1; i >= 0; i-- {
		job := &jobs[i]
		if job.task.Pending() > 0 {
			job.dueMs, job.leftMs = clock.DueMs(job.task), leftMs(job.task)
		} else {
			job.dueMs, job.leftMs = job.task.NextReleaseMs(), 0
		}
		if i+1 < len(jobs) && jobs[i+1].isBefore(job) {
			moved := *job
			passed := sort.Search(len(jobs)-i-1, func(k int) bool { return moved.isBefore(&jobs[i+1+k]) })
			copy(jobs[i:], jobs[i+1:i+1+passed])
			jobs[i+passed] = moved
		}
	}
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
