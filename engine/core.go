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

// HoldSpeed may be called in [Governor.Pace], to make its answer stand through releases and the ends of jobs.
// Pace is then asked again only when the answer's time is up, when the core has been without a job, or when a
// task has moved to or from the core.
func (c *Core) HoldSpeed() { c.state().Hold().Stands = true }

// Cluster describes the core: its top speed, power, sleep states and latencies. On a platform with no Hardware,
// it has one sleep state and no points. The caller must not change it.
func (c *Core) Cluster() *hardware.Cluster { return c.state().Island().Cluster }

// Domain returns the neighbouring cores that share the core's speed, itself included.
func (c *Core) Domain() (first, count int) { return c.state().Island().First, c.state().Island().Cores }

// CriticalSpeed returns the speed below which leakage-aware policies do not take the core.
func (c *Core) CriticalSpeed() float64 { return c.state().Island().CriticalSpeed }

// SleepThresholdMs returns the shortest idle time that is worth sleeping through.
func (c *Core) SleepThresholdMs() float64 { return c.state().Island().ThresholdMs }

// NextReleaseMs returns the time until the next release among the tasks of the core, or of its group. For a
// sporadic task, that is the earliest that it may be. The release may lie past the horizon. If there is no
// task, the result is over 10^12.
func (c *Core) NextReleaseMs() float64 { return c.state().Loop().CoreReleaseMs(c.state()) }
