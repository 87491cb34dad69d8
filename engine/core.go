package engine

import "github.com/rtsweep/rtsweep/engine/internal/state"

// A Core is the state of one core.
type Core state.Core

func (c *Core) state() *state.Core { return (*state.Core)(c) }

// Index returns the core's number, from 0.
func (c *Core) Index() int { return c.state().Index() }

// TaskCount returns the number of tasks whose home is the core.
func (c *Core) TaskCount() int { return c.state().TaskCount() }

// Utilization returns the sum of [Task.Utilization] over the core's tasks.
func (c *Core) Utilization() float64 { return c.state().Utilization().Fraction() }

// DynamicUtilization returns the sum of [Task.DynamicUtilization] over the core's tasks.
func (c *Core) DynamicUtilization() float64 { return c.state().Demand().Fraction() }

// LoadMs returns the sum of the full WCETs of the core's unfinished jobs.
func (c *Core) LoadMs() float64 { return c.state().LoadMs() }

// Asleep reports whether the core sleeps.
func (c *Core) Asleep() bool { return c.state().Loop().Asleep(c.state()) }

// Speed returns the speed that has held until now.
func (c *Core) Speed() float64 { return c.state().Loop().Speed(c.state()) }

// NowMs returns the time since the start of the run.
func (c *Core) NowMs() float64 { return c.state().Loop().NowMs(c.state()) }

// NextReleaseMs returns the time until the next release among the core's tasks.
// It may lie past the horizon, and is over 10^12 if the core has no task.
func (c *Core) NextReleaseMs() float64 { return c.state().Loop().CoreReleaseMs(c.state()) }
