// Package ledger keeps the accounts of a run: time, energy and counts. A loop writes them, and no policy can
// read them. The fast path uses a [Ledger], and every loop that measures responses uses [Timing].
package ledger

import "github.com/rtsweep/rtsweep/engine/power"

// Totals are sums over all cores.
type Totals struct {
	WorkMs, BusyMs, IdleMs float64
	// These leave out the power that does not depend on the speed. Package engine adds that.
	DynamicMJ, StaticMJ, IdleMJ float64

	JobsReleased, JobsUnfinished, DeadlineMisses int64
	Preemptions, Migrations, Wakeups             int64
	// EndsAsleep reports that some core sleeps at the horizon.
	EndsAsleep bool
}

// A Segment is a stretch of a run at one speed, with the time that cores spent busy and idle in it.
type Segment struct{ Speed, BusyMs, IdleMs float64 }

// A Ledger collects segments, and books them 256 at a time. That keeps the power curve out of the hot loop.
type Ledger struct {
	Totals
	power    *power.Model
	count    uint8
	segments [256]Segment
}

// Open starts the accounts of a run.
func (l *Ledger) Open(model *power.Model) {
	l.Totals = Totals{}
	l.power = model
	l.count = 0
}

// Add notes a segment, and reports whether the ledger is now full. The caller must then call BookFull. If Add
// did that itself, it would be too large to be inlined.
func (l *Ledger) Add(s Segment) (full bool) {
	l.segments[l.count] = s
	l.count++
	return l.count == 0
}

// BookFull empties a full ledger into the totals.
func (l *Ledger) BookFull() { l.book(l.segments[:]) }

// Close books the remaining segments, and returns the totals.
func (l *Ledger) Close() *Totals {
	l.book(l.segments[:l.count])
	// A segment's times are differences of floats, so a sum that should be 0 may be just below it.
	for _, sum := range [...]*float64{&l.WorkMs, &l.BusyMs, &l.IdleMs, &l.DynamicMJ, &l.StaticMJ, &l.IdleMJ} {
		*sum = max(0, *sum)
	}
	return &l.Totals
}

// book adds segments to the totals. It is kept from being inlined, so that the power curve is inlined into it.
//
//go:noinline
func (l *Ledger) book(segments []Segment) {
	var workMs, busyMs, idleMs, dynamicMJ, staticMJ, idleMJ float64
	model := l.power
	for i := range segments {
		s := &segments[i]
		level := model.At(s.Speed)
		workMs += float64(s.BusyMs * s.Speed)
		busyMs += s.BusyMs
		idleMs += s.IdleMs
		dynamicMJ += float64(s.BusyMs * level.DynamicW)
		staticMJ += float64(s.BusyMs * level.StaticW)
		idleMJ += float64(s.IdleMs * level.IdleW)
	}
	l.WorkMs += workMs
	l.BusyMs += busyMs
	l.IdleMs += idleMs
	l.DynamicMJ += dynamicMJ
	l.StaticMJ += staticMJ
	l.IdleMJ += idleMJ
}
