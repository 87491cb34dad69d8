package engine

import "github.com/rtsweep/rtsweep/engine/internal/state"

// A Clock is the present moment of a core, for a policy that looks at all its tasks. It holds until the policy returns.
type Clock struct{ state state.Clock }

// Clock returns the present moment.
func (c *Core) Clock() Clock { return Clock{c.state().Loop().Clock(c.state())} }

// NextDueMs returns the time until the earliest deadline that the next job of one of the core's tasks may have.
func (c Clock) NextDueMs(t *Task) float64 { return c.state.NextDueMs(t.state()) }

// DueMs returns the time until the deadline of the oldest pending job of such a task.
func (c Clock) DueMs(t *Task) float64 { return c.state.DueMs(t.state()) }
