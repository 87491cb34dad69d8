package event

import (
	"math"

	"github.com/rtsweep/rtsweep/engine/internal/ledger"
	"github.com/rtsweep/rtsweep/engine/internal/state"
)

// This file counts responses and changes of speed, in a run that asks for them. The kernel always counts them.
// Counting changes no other bit of a result.

// Measure makes the run that Reset has prepared count its timing.
func (l *Loop) Measure() { l.timed = true }

// countSpeed is called just before a domain's speed changes. A speed that lasted no time counts as no change,
// and neither does the first speed of a run.
func (l *Loop) countSpeed(d *domain) {
	nowMs := state.ToMs(d.instant) - d.aheadMs()
	if nowMs-d.changedMs > l.toleranceMs {
		isChange := d.lastingSpeed > 0 && math.Abs(d.speed-d.lastingSpeed) > 2*state.Tolerance
		l.timing.SpeedChanges += int64(state.One(isChange))
		d.lastingSpeed = d.speed
	}
	d.changedMs = nowMs
}

// Timing returns the timing of a measured run, once that has ended.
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

// TallyOf returns a task's counts in a measured run.
func (l *Loop) TallyOf(index int) ledger.Tally {
	t := l.byIndex[index]
	tally := t.tally
	tally.Released = tally.Finished + int64(t.Pending())
	return tally
}
