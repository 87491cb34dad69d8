package event

import (
	"math"

	"github.com/rtsweep/rtsweep/engine/internal/ledger"
	"github.com/rtsweep/rtsweep/engine/internal/state"
)

// This file measures what the kernel always does, in a run that asks for it. That changes no other bit.

// Measure has the next run keep its timing.
func (l *Loop) Measure() { l.timed = true }

// countSpeed is called before a domain's speed changes. One that lasted no time does not count, nor does the first.
func (l *Loop) countSpeed(d *domain) {
	nowMs := state.ToMs(d.instant) - d.aheadMs()
	if nowMs-d.changedMs > l.toleranceMs {
		l.timing.SpeedChanges += int64(state.One(d.lastingSpeed > 0 && math.Abs(d.speed-d.lastingSpeed) > 2*state.Tolerance))
		d.lastingSpeed = d.speed
	}
	d.changedMs = nowMs
}

// Timing returns that of a run that was measured, once it has ended.
func (l *Loop) Timing() *ledger.Timing {
	for i := range l.domains {
		l.countSpeed(&l.domains[i])
	}
	l.timing.Tally = ledger.Tally{}
	for i := range l.byIndex {
		l.timing.Add(l.TallyOf(i))
	}
	return &l.timing
}

// TallyOf returns that of a task, in a run that was measured.
func (l *Loop) TallyOf(index int) ledger.Tally {
	t := l.byIndex[index]
	tally := t.tally
	tally.Released = tally.Finished + int64(t.Pending())
	return tally
}
