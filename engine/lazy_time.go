package engine

import "github.com/rtsweep/rtsweep/engine/taskset"

// This file divides the time of a lazy run into busy, idle and asleep.

// leftMs returns the unfinished work of all cores.
func (l *lazyRun) leftMs(clockMs float64) (sum float64) {
	for _, b := range l.backlogs {
		sum += b.leftMs(clockMs)
	}
	return sum
}

// endStint puts the stint in the ledger, aheadMs before an instant, with leftMs unfinished.
func (l *lazyRun) endStint(clockMs, leftMs, aheadMs float64, instant taskset.Time) {
	busyMs := float64((l.workMs - leftMs) * l.msPerWork)
	idleMs := float64(l.cores*(clockMs-l.sinceMs)*l.msPerWork) - busyMs
	l.sinceMs, l.workMs = clockMs, leftMs
	if l.chip.sleeps {
		idleMs = l.takeIdleMs(clockMs, aheadMs, instant)
	}
	if ch := l.chip; ch.ledger.add(stint{l.speed, busyMs, idleMs}) {
		ch.book(ch.ledger.stints[:])
	}
}

// wake ends a core's rest. Only now is it known whether the core slept.
func (l *lazyRun) wake(b *backlog, clockMs float64) {
	restMs := float64((clockMs - b.emptyAt) * l.msPerWork)
	slept := one(restMs >= b.sleepAfterMs)
	if clockMs-b.emptyAt <= Tolerance {
		// A core whose job ends at its next release does not sleep, whatever the threshold.
		slept = one(b.sleepAfterMs == asleep)
	}
	l.chip.result.Wakeups += int64(slept)
	l.idleMs += float64(restMs * float64(1-slept))
	b.sleepAfterMs = l.chip.sleepAfterMs
}

// takeIdleMs returns the time that cores were awake with no job in the stint that ends now.
// It is not inlined, so that endStint is.
//
//go:noinline
func (l *lazyRun) takeIdleMs(clockMs, aheadMs float64, instant taskset.Time) float64 {
	idleMs := l.idleMs
	for _, b := range l.backlogs {
		if clockMs-b.emptyAt <= Tolerance {
			continue
		}
		restMs := float64((clockMs - b.emptyAt) * l.msPerWork)
		if b.sleepAfterMs == l.chip.sleepAfterMs {
			b.sleepAfterMs = l.lookAhead(b, restMs+aheadMs, instant)
		}
		if b.emptyAt = clockMs; b.sleepAfterMs == awake {
			idleMs += restMs
		}
	}
	l.idleMs = 0
	return idleMs
}

// lookAhead finds out whether a core is asleep or awake, before its next release
// would tell. It will have rested for restMs at the instant.
func (l *lazyRun) lookAhead(b *backlog, restMs float64, instant taskset.Time) float64 {
	ch := l.chip
	for i := ch.cursor; restMs+toMs(ch.calendar.jobs[i].at-instant) < ch.sleepAfterMs; i++ {
		if &ch.tasks[ch.calendar.jobs[i].slot].home.backlog == b {
			return awake
		}
	}
	return asleep
}
