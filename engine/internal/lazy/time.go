package lazy

import (
	"github.com/rtsweep/rtsweep/engine/internal/ledger"
	"github.com/rtsweep/rtsweep/engine/internal/state"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

// This file divides the time of a lazy run into busy, idle and asleep.

// leftMs returns the unfinished work of all cores.
func (l *Loop) leftMs(clockMs float64) (sum float64) {
	for _, b := range l.backlogs {
		sum += b.leftMs(clockMs)
	}
	return sum
}

// endSegment puts the segment that ends now into the ledger. It is aheadMs before an instant, and leftMs of
// work is unfinished.
func (l *Loop) endSegment(clockMs, leftMs, aheadMs float64, instant taskset.Time) {
	busyMs := float64((l.workMs - leftMs) * l.msPerWork)
	idleMs := float64(l.cores*(clockMs-l.sinceMs)*l.msPerWork) - busyMs
	l.sinceMs, l.workMs = clockMs, leftMs
	if l.rules.Sleeps {
		idleMs = l.takeIdleMs(clockMs, aheadMs, instant)
	}
	if l.ledger.Add(ledger.Segment{Speed: l.speed, BusyMs: busyMs, IdleMs: idleMs}) {
		l.ledger.BookFull()
	}
}

// wake is called when a core with no work gets a job. Only now is it known whether the core slept.
func (l *Loop) wake(b *backlog, clockMs float64) {
	restMs := float64((clockMs - b.emptyAt) * l.msPerWork)
	slept := state.One(restMs >= b.sleepAfterMs)
	if clockMs-b.emptyAt <= state.Tolerance {
		// A core whose job ends at its next release does not sleep, whatever the threshold.
		slept = state.One(b.sleepAfterMs == asleep)
	}
	l.ledger.Wakeups += int64(slept)
	l.idleMs += float64(restMs * float64(1-slept))
	b.sleepAfterMs = l.rules.SleepAfterMs
}

// takeIdleMs returns the time that cores were awake with no job, in the segment that ends now. It is kept from
// being inlined, so that endSegment is small enough to be.
//
//go:noinline
func (l *Loop) takeIdleMs(clockMs, aheadMs float64, instant taskset.Time) float64 {
	idleMs := l.idleMs
	for _, b := range l.backlogs {
		if clockMs-b.emptyAt <= state.Tolerance {
			continue
		}
		restMs := float64((clockMs - b.emptyAt) * l.msPerWork)
		if b.sleepAfterMs == l.rules.SleepAfterMs {
			b.sleepAfterMs = l.lookAhead(b, restMs+aheadMs, instant)
		}
		b.emptyAt = clockMs
		if b.sleepAfterMs == awake {
			idleMs += restMs
		}
	}
	l.idleMs = 0
	return idleMs
}

// lookAhead searches the calendar to learn whether a core with no job is asleep or awake, before its next
// release would tell. At the instant, the core will have been without a job for restMs.
func (l *Loop) lookAhead(b *backlog, restMs float64, instant taskset.Time) float64 {
	jobs := l.calendar.Jobs
	for i := l.calendar.Cursor; restMs+state.ToMs(jobs[i].At-instant) < l.rules.SleepAfterMs; i++ {
		if l.tasks[jobs[i].Slot].backlog == b {
			return awake
		}
	}
	return asleep
}
