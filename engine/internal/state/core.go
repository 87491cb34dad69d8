package state

import "github.com/rtsweep/rtsweep/engine/hardware"

// An Island is a voltage island: a range of neighbouring cores that share a speed.
type Island struct {
	First, Cores int
	Cluster      *hardware.Cluster
	// ThresholdMs is the shortest gap worth sleeping through.
	ThresholdMs, CriticalSpeed float64
}

// Overrides are what a policy has fixed for a single core, before the run.
type Overrides struct {
	Floor                 Share
	FixedSpeed, KeptAwake bool
}

// A Core holds sums over the tasks whose home it is. A task's home is the core that it is assigned to.
type Core struct {
	utilization, demand Share
	loadMs, topSpeed    float64
	taskCount, index    int
	loop                Loop

	// No field may be exported, because package engine's Core would then export it too.
	island    *Island
	overrides Overrides
	hold      Hold
}

// A Hold is a governor's last request for speed. While it Stands, the governor is not asked again.
type Hold struct {
	Stands  bool
	Request Share
}

// Island returns the island that the core belongs to.
func (c *Core) Island() *Island { return c.island }

// Overrides returns the core's overrides, for reading and writing.
func (c *Core) Overrides() *Overrides { return &c.overrides }

// Hold returns the core's last request, for reading and writing.
func (c *Core) Hold() *Hold { return &c.hold }

// NewCore returns a core with no tasks.
func NewCore(index int, loop Loop, island *Island) Core {
	return Core{index: index, loop: loop, island: island, topSpeed: island.Cluster.TopSpeed}
}

// Index returns the core's number.
func (c *Core) Index() int { return c.index }

// TaskCount returns the number of the core's tasks.
func (c *Core) TaskCount() int { return c.taskCount }

// Utilization returns the sum of the tasks' densities, which the paper calls u.
func (c *Core) Utilization() Share { return c.utilization }

// Demand returns the sum of the tasks' dynamic utilizations, which the paper calls u'.
func (c *Core) Demand() Share { return c.demand }

// LoadMs returns the sum of the WCETs of the unfinished jobs.
func (c *Core) LoadMs() float64 { return c.loadMs }

// Loop returns the loop that performs the run.
func (c *Core) Loop() Loop { return c.loop }

// Adopt makes the core a task's home. The task may have at most one job pending.
func (c *Core) Adopt(t *Task) {
	if from := t.home; from != nil {
		from.add(t, -1)
	}
	t.home = c
	if c.topSpeed != t.topSpeed {
		t.scale(c.topSpeed)
	}
	c.add(t, 1)
}

// add counts a task in the core's sums if sign is 1, and takes it out of them if sign is -1.
func (c *Core) add(t *Task, sign Share) {
	c.hold.Stands = false
	c.taskCount += int(sign)
	c.utilization += sign * t.density
	c.demand += sign * (t.density - t.unused)
	if t.pending > 0 {
		c.loadMs += float64(float64(sign) * t.loadMs)
	}
}
