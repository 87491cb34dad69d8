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
		if lastMs <= to.Ms() {
			return a.meetsDeadlines(from, taskset.FromMs(lastMs))
		}
		if !a.meetsDeadlines(from, to) {
			return false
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

// lastSuspectMs returns a time after which no deadline can be the first to be missed. As a rule,
// a straight line over the demand stays under t from then on. It is NaN in overload.
func (a *Analyzer) lastSuspectMs() float64 {
	load, excessMs, straightFromMs := 0.0, a.blockingMs(0), 0.0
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
		return min(lastMs, a.lastSuspectWhenFullMs())
	}
	return lastMs
}

// mayPassAndNeverIdle reports whether a full core could meet all deadlines in a busy period with
// no end. Only jitter or blocking makes one. And if every job has less than its period to run
// in, all the work of a hyperperiod is due before its end, so that one is missed.
func (a *Analyzer) mayPassAndNeverIdle() bool {
	putsOffWork, hasWholePeriod := a.system.NonPreemptive, false
	for i := range a.tasks {
		t := &a.tasks[i]
		putsOffWork = putsOffWork || t.jitter > 0
		hasWholePeriod = hasWholePeriod || t.deadline-t.jitter >= t.period
	}
	return putsOffWork && hasWholePeriod
}

// lastSuspectWhenFullMs is lastSuspectMs for any load up to 1. The demand grows by at most a
// hyperperiod in each hyperperiod, so the first one decides. There is an earlier answer if the
// straight line is over t only by the blocking, since that ends when every task has had a deadline.
func (a *Analyzer) lastSuspectWhenFullMs() float64 {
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
