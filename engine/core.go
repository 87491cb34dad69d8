package engine

import (
	"github.com/rtsweep/rtsweep/engine/hardware"
	"github.com/rtsweep/rtsweep/engine/internal/state"
)

// A Core is the state of one core. Its speeds and utilizations are shares of its own top
// speed, and its work is time at that speed.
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

// HoldSpeed is for [Governor.Pace], which is then not asked at releases and at the ends of jobs, but
// only when its answer's time is up, the core has been without a job, or a task has come or gone.
func (c *Core) HoldSpeed() { c.state().Hold().Stands = true }

// Cluster describes the core: its top speed, power, sleep states and latencies. On a
// platform with no Hardware it has one state and no points. It must not be changed.
func (c *Core) Cluster() *hardware.Cluster { return c.state().Island().Cluster }

// Domain returns the neighbouring cores that share the core's speed, itself included.
func (c *Core) Domain() (first, count int) { return c.state().Island().First, c.state().Island().Cores }

// CriticalSpeed returns the speed below which leakage-aware policies do not take the core.
func (c *Core) CriticalSpeed() float64 { return c.state().Island().CriticalSpeed }

// SleepThresholdMs returns the shortest idle time that is worth sleeping through.
func (c *Core) SleepThresholdMs() float64 { return c.state().Island().ThresholdMs }

// NextReleaseMs returns the time until the next release among the tasks of the core or its
// group; for a sporadic task, the earliest that it may be. It may lie past the horizon, and
// is over 10^12 if there is no task.
func (c *Core) NextReleaseMs() float64 { return c.state().Loop().CoreReleaseMs(c.state()) }
