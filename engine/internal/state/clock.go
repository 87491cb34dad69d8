package state

import "github.com/rtsweep/rtsweep/engine/taskset"

// A Clock is the present time, given as an exact instant and a short distance: Instant is AheadMs from now.
type Clock struct {
	Instant taskset.Time
	AheadMs float64
	// CountsBack says that the loop does not keep Arrivals.Oldest. Its tasks are periodic, so a pending job
	// arrived a whole number of periods before the next one.
	CountsBack bool
}

// NextDueMs returns the time until the earliest deadline that a task's next job may have.
func (c Clock) NextDueMs(t *Task) float64 {
	arrivalMs := ToMs(t.arrivals.Earliest-c.Instant) + c.AheadMs
	if arrivalMs < t.arrivals.LeastMs {
		arrivalMs = t.arrivals.LeastMs
	}
	return arrivalMs + t.deadlineMs
}

// DueMs returns the time until the deadline of a task's oldest job, which must be pending.
func (c Clock) DueMs(t *Task) float64 {
	if c.CountsBack {
		return ToMs(t.arrivals.Earliest-c.Instant) + c.AheadMs + t.deadlineMs - float64(float64(t.pending)*t.periodMs)
	}
	return ToMs(t.arrivals.Oldest+t.relativeDeadline-c.Instant) + c.AheadMs
}

// Due returns the deadline of a task's oldest job, which must be pending.
func (c Clock) Due(t *Task) taskset.Time {
	if c.CountsBack {
		return t.arrivals.Earliest - taskset.Time(t.pending)*t.period + t.relativeDeadline
	}
	return t.arrivals.Oldest + t.relativeDeadline
}
