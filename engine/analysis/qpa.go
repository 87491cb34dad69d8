package analysis

import (
	"math"

	"github.com/rtsweep/rtsweep/engine/taskset"
)

// qpa is the processor-demand test for EDF on one core, in the quick form of Zhang and
// Burns (2009). It looks at ever longer stretches, as most sets that fail do so early, until
// they hold the longest busy period or the last deadline that could be missed.
func (a *Analyzer) qpa() bool {
	lastMs := a.lastSuspectMs()
	for from, to := taskset.Time(0), a.tasks[0].deadline; !math.IsNaN(lastMs) && to < taskset.Never/2; from, to = to, 2*to {
		lastMs = min(lastMs, a.settleMs(a.tasks, -1, a.blockingMs(0), a.tasks[0].wcetMs, to.Ms(), 0))
		if !a.meetsDeadlines(from, taskset.FromMs(min(lastMs, to.Ms()))) {
			return false
		}
		if lastMs <= to.Ms() {
			return true
		}
	}
	return false
}

// meetsDeadlines walks back through a stretch: if the work due by t is h ≤ t, no deadline between h and t can be missed.
func (a *Analyzer) meetsDeadlines(from, to taskset.Time) bool {
	for due := a.deadlineUpTo(to); due > from; {
		demandMs := a.demandMs(due) + a.blockingMs(due)
		if demandMs > due.Ms()+slackMs(demandMs) || !a.spend(3*len(a.tasks)) {
			return false
		}
		due = a.deadlineUpTo(min(due-1, taskset.FromMs(demandMs)))
	}
	return true
}

// lastSuspectMs returns the time from which a straight line over the demand stays under t. It is NaN in overload.
func (a *Analyzer) lastSuspectMs() float64 {
	blockingMs := a.blockingMs(0)
	load, excessMs, straightFromMs := 0.0, blockingMs, 0.0
	for i := range a.tasks {
		t := &a.tasks[i]
		earlyMs := t.periodMs - t.deadlineMs + t.jitterMs
		load += t.utilization()
		excessMs += float64(earlyMs * t.utilization())
		straightFromMs = max(straightFromMs, -earlyMs)
	}
	switch {
	case !a.isWithin(load, 1):
		return math.NaN()
	case excessMs <= 0:
		return straightFromMs
	case load < 1-loadTolerance:
		return max(straightFromMs, excessMs/(1-load))
	}
	return math.Inf(1)
}

// deadlineUpTo returns the last deadline that is no later than a time, or 0.
func (a *Analyzer) deadlineUpTo(limit taskset.Time) (last taskset.Time) {
	for i := range a.tasks {
		if t := &a.tasks[i]; limit >= t.deadline-t.jitter {
			last = max(last, limit-(limit-t.deadline+t.jitter)%t.period)
		}
	}
	return last
}

// demandMs returns the most work that can be released in a time, and be due in it.
func (a *Analyzer) demandMs(length taskset.Time) (sumMs float64) {
	for i := range a.tasks {
		if t := &a.tasks[i]; length >= t.deadline-t.jitter {
			sumMs += float64(float64((length-t.deadline+t.jitter)/t.period+1) * t.wcetMs)
		}
	}
	return sumMs
}

// blockingMs returns the longest that a job which has just started can keep the core from the
// jobs that are due within some time. A task that is part of the demand in that time does not
// block as well: while its job with the later deadline runs, it has none with an earlier one.
func (a *Analyzer) blockingMs(length taskset.Time) (longestMs float64) {
	for i := 0; a.system.NonPreemptive && i < len(a.tasks); i++ {
		if t := &a.tasks[i]; t.deadline-t.jitter > length {
			longestMs = max(longestMs, t.wcetMs)
		}
	}
	return longestMs
}
