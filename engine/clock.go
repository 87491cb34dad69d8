package engine

import (
	"github.com/rtsweep/rtsweep/engine/internal/state"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

// A Clock is the present moment of a core, for a policy that looks at all the core's tasks. It is valid until
// the policy's method returns.
type Clock struct{ state state.Clock }

// Clock returns the present moment.
func (c *Core) Clock() Clock { return Clock{c.state().Loop().Clock(c.state())} }

// NextDueMs returns the time until the earliest deadline that a task's next job may have. Here and below, the
// task must be one of the core's.
func (c Clock) NextDueMs(t *Task) float64 { return c.state.NextDueMs(t.state()) }

// DueMs returns the time until the deadline of a task's oldest pending job.
func (c Clock) DueMs(t *Task) float64 { return c.state.DueMs(t.state()) }

// DueNs returns the deadline of a task's oldest pending job. It is in whole nanoseconds from the start of the
// run, so that equal deadlines are equal.
func (c Clock) DueNs(t *Task) int64 { return int64(c.state.Due(t.state())) }

// NextArrivalNs returns the earliest time at which a task's next job may arrive, in nanoseconds from the start
// of the run.
func (c Clock) NextArrivalNs(t *Task) int64 { return int64(t.state().Arrivals().Earliest) }

// SinceMs returns the time that has passed since a moment, which is in nanoseconds from the start of the run.
//
// Use it with a recent moment to measure short times late in a run. After 25 days, a
// float such as [Core.NowMs] is only exact to half a nanosecond.
func (c Clock) SinceMs(ns int64) float64 {
	return (c.state.Instant - taskset.Time(ns)).Ms() - c.state.AheadMs
}
