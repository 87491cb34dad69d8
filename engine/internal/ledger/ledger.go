// Package ledger keeps the accounts of a run: time, energy and counts. A loop writes
// them, and no policy can read them.
package ledger

import "github.com/rtsweep/rtsweep/engine/power"

// Totals are sums over all cores.
type Totals struct {
	WorkMs, BusyMs, IdleMs float64
	// These leave out what does not depend on the speed.
	DynamicMJ, StaticMJ, IdleMJ float64

	JobsReleased, JobsUnfinished, DeadlineMisses int64
	Preemptions, Migrations, Wakeups             int64
	// EndsAsleep reports that some core sleeps at the horizon.
	EndsAsleep bool
}

// A Segment is the time that cores spent busy and idle at one speed.
type Segment struct{ Speed, BusyMs, IdleMs float64 }

// A Ledger collects segments, so that the power curve is evaluated for many at
// once, and not between one event and the next.
type Ledger struct {
	Totals
	power    *power.Model
	count    uint8
	segments [256]Segment
}

// Open starts the accounts of a run.
func (l *Ledger) Open(model *power.Model) {
	l.Totals = Totals{}
	l.power, l.count = model, 0
}

// Add reports that the ledger is full. The caller must then call BookFull, which
// Add could not do and still be inlined.
func (l *Ledger) Add(s Segment) (full bool) {
	l.segments[l.count] = s
	l.count++
	return l.count == 0
}

// BookFull empties a full ledger into the totals.
func (l *Ledger) BookFull() { l.book(l.segments[:]) }

// Close returns the totals of all segments.
func (l *Ledger) Close() *Totals {
	l.book(l.segments[:l.count])
	// Segments are differences, so a sum that should be 0 may be just below.
	for _, sum := range [...]*float64{&l.WorkMs, &l.BusyMs, &l.IdleMs, &l.DynamicMJ, &l.StaticMJ, &l.IdleMJ} {
		*sum = max(0, *sum)
	}
	return &l.Totals
}

// book is not inlined, so that the power curve is.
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
