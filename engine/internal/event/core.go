package event

import (
	"github.com/rtsweep/rtsweep/engine/internal/state"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

type core struct {
	running *task
	// finishAt is the reading of the domain's work clock at which that job ends.
	finishAt float64
	// queue holds the core's other ready jobs, with the most urgent last. queue[0] is a sentinel.
	queue []state.JobKey
	// For a core with no running job, idle is 1 if it is awake and 0 if it sleeps. It is a number, so that it
	// can be counted without a branch.
	idle float64

	state.Core
	// upcoming marks the place in the calendar of the next release of each of the core's tasks. It also marks
	// the calendar's last place, so that a search always ends.
	upcoming bitSet

	domain *domain
	// leaf is the core's node in the domain's tree.
	leaf      *node
	leafIndex int
	// Until wakeAt the core sleeps even if it has jobs, because the policy said so. It is 0 otherwise.
	wakeAt taskset.Time
	// alarm is when to dispatch the core even if nothing else happens.
	alarm   taskset.Time
	changed bool
}

func (c *core) asleep() bool { return c.running == nil && c.idle == 0 }

func (c *core) start(t *task, d *domain) {
	c.running = t
	c.finishAt = d.clockMs + t.leftMs
}

func (c *core) setIdle(d *domain, idle float64) {
	c.idle = idle
	d.idle.enter(d.clockMs, idle)
}

// shortQueue is the length up to which a linear search beats a binary one.
const shortQueue = 12

// enqueue puts a job into the core's queue, in order.
func (c *core) enqueue(key state.JobKey) {
	i := len(c.queue)
	c.queue = append(c.queue, key)
	queue := c.queue
	if i > shortQueue {
		place := placeIn(queue[:i], key)
		copy(queue[place+1:], queue[place:i])
		queue[place] = key
		return
	}
	queue[0] = key // stops the loop
	for ; queue[i-1].Before(key); i-- {
		queue[i] = queue[i-1]
	}
	queue[i] = key
}

// placeIn returns the place in a queue of the first job that is more urgent than key.
func placeIn(queue []state.JobKey, key state.JobKey) int {
	low := 0
	for n := len(queue); n > 1; {
		half := n / 2
		// This is arithmetic, because the CPU could not predict a branch here.
		low += half &^ int((queue[low+half]-key)>>63)
		n -= half
	}
	return low + 1
}
