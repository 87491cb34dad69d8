package analysis

import (
	"math"

	"github.com/rtsweep/rtsweep/engine/taskset"
)

// qpa is the processor-demand test for EDF on one core, in the quick form of
// Zhang and Burns (2009). A set passes if, for every deadline t, the work that
// is due by t fits into t.
//
// Most sets that fail do so early. So qpa checks one stretch of time after
// another, doubling the end each time. It stops at the end of the longest busy
// period, or at the last deadline that could be the first to be missed.
func (a *Analyzer) qpa() bool {
	lastMs := a.checkUntilMs()
	if math.IsNaN(lastMs) {
		return false
	}
	for from, to := taskset.Time(0), a.tasks[0].deadline; to < taskset.Never/2; from, to = to, 2*to {
		busyPeriodMs := a.fixedPointMs(a.tasks, -1, a.blockingMs(0), a.tasks[0].wcetMs, to.Ms(), 0)
		lastMs = min(lastMs, busyPeriodMs)
		if lastMs <= to.Ms() {
			return a.meetsDeadlines(from, taskset.FromMs(lastMs))
		}
		if !a.meetsDeadlines(from, to) {
			return false
		}
	}
	return false
}

// meetsDeadlines checks the deadlines after from and up to to, starting with
// the last. If the work due by t is h ≤ t, then no deadline between h and t can
// be missed, and the check jumps to h.
//
// For example, the tasks (C, D, T) = (1,2,4) and (2,5,6) have deadlines at 2,
// 5, 6, 10 and 11. The work due by 11 is 7, so the check skips 10 and goes on
// at 6. The work due by 6 is 4, so it skips 5 and ends at 2.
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

// checkUntilMs returns a time after which no deadline can be the first to be
// missed. It returns NaN if the core is overloaded.
//
// The work due by t lies under the straight line load × t + excessMs, from
// straightFromMs on. As a rule, the result is the time from which that line
// stays under t.
func (a *Analyzer) checkUntilMs() float64 {
	var load, straightFromMs float64
	excessMs := a.blockingMs(0)
	for i := range a.tasks {
		t := &a.tasks[i]
		earlyMs := t.periodMs - t.deadlineMs + t.jitterMs
		load += t.utilization()
		excessMs += float64(earlyMs * t.utilization())
		straightFromMs = max(straightFromMs, -earlyMs)
	}
	lastMs := math.Inf(1)
	switch {
	case !a.isWithin(load, 1):
		return math.NaN()
	case excessMs <= 0:
		return straightFromMs
	case load < 1-loadTolerance:
		lastMs = max(straightFromMs, excessMs/(1-load))
	}
	if load > nearlyFull && a.mayPassAndNeverIdle() {
		return min(lastMs, a.checkUntilWhenFullMs())
	}
	return lastMs
}

// mayPassAndNeverIdle reports whether a fully loaded core could meet all
// deadlines in a busy period that never ends. That takes two things. Jitter or
// blocking must put work off, or the busy period would end. And some job must
// have a whole period to run in. Otherwise all the work of a hyperperiod is due
// before the hyperperiod ends, and a deadline is missed.
func (a *Analyzer) mayPassAndNeverIdle() bool {
	putsOffWork, hasWholePeriod := a.system.NonPreemptive, false
	for i := range a.tasks {
		t := &a.tasks[i]
		putsOffWork = putsOffWork || t.jitter > 0
		hasWholePeriod = hasWholePeriod || t.deadline-t.jitter >= t.period
	}
	return putsOffWork && hasWholePeriod
}

// checkUntilWhenFullMs is like checkUntilMs, but it works for any load up to 1.
//
// The demand grows by at most a hyperperiod in each hyperperiod, so the first
// hyperperiod decides. An earlier time is enough if only the blocking lifts the
// straight line above t, because blocking ends once every task has had a
// deadline.
func (a *Analyzer) checkUntilWhenFullMs() float64 {
	var excessMs, sizeMs float64
	var blocksUntil taskset.Time
	for i := range a.tasks {
		t := &a.tasks[i]
		termMs := float64((t.period - t.deadline + t.jitter).Ms() * t.utilization())
		excessMs += termMs
		sizeMs += math.Abs(termMs)
		blocksUntil = max(blocksUntil, t.deadline-t.jitter)
	}
	if excessMs <= float64(sumRounding*sizeMs) {
		return blocksUntil.Ms()
	}
	return hyperperiod(a.tasks).Ms()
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

// demandMs returns the most work that can be both released and due within an
// interval of the given length.
func (a *Analyzer) demandMs(length taskset.Time) (sumMs float64) {
	for i := range a.tasks {
		if t := &a.tasks[i]; length >= t.deadline-t.jitter {
			sumMs += float64(float64((length-t.deadline+t.jitter)/t.period+1) * t.wcetMs)
		}
	}
	return sumMs
}

// blockingMs returns how long a job that has just started can keep the core
// from the jobs that are due within an interval of the given length. It is 0 if
// jobs can be preempted.
//
// A task that adds to the demand of the interval does not also block. While its
// job with a later deadline runs, the task has no job with an earlier deadline.
func (a *Analyzer) blockingMs(length taskset.Time) (longestMs float64) {
	for i := 0; a.system.NonPreemptive && i < len(a.tasks); i++ {
		if t := &a.tasks[i]; t.deadline-t.jitter > length {
			longestMs = max(longestMs, t.wcetMs)
		}
	}
	return longestMs
}
