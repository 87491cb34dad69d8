package engine

import "github.com/rtsweep/rtsweep/engine/taskset"

// A Core is the state of one core.
type Core struct {
	running *Task
	// finishAt is the reading of the domain's work clock at which that job ends.
	finishAt float64
	// queue holds the other head jobs, the most urgent last. queue[0] is a sentinel.
	queue []jobKey
	// idle is 1 if a core with no running job is awake, and 0 if it sleeps: a
	// number, so that it is counted without a branch.
	idle float64

	utilization, demand share
	loadMs              float64
	taskCount           int
	// upcoming marks the next release of each of the core's tasks in the calendar,
	// and the calendar's last place.
	upcoming bitSet

	chip   *Chip
	domain *domain
	// leaf is the core's node in the domain's tree.
	leaf             *node
	leafIndex, index int
	// wakeAt is the end of a sleep that jobs do not interrupt.
	wakeAt taskset.Time
	// alarm is when to dispatch the core even if nothing else happens.
	alarm   taskset.Time
	changed bool

	// backlog holds the jobs in a lazy run.
	backlog backlog
}

// Index returns the core's number, from 0.
func (c *Core) Index() int { return c.index }

// TaskCount returns the number of tasks whose home is the core.
func (c *Core) TaskCount() int { return c.taskCount }

// Utilization returns the sum of [Task.Utilization] over the core's tasks.
func (c *Core) Utilization() float64 { return c.utilization.fraction() }

// DynamicUtilization returns the sum of [Task.DynamicUtilization] over the core's tasks.
func (c *Core) DynamicUtilization() float64 { return c.demand.fraction() }

// LoadMs returns the sum of the full WCETs of the core's unfinished jobs.
func (c *Core) LoadMs() float64 { return c.loadMs }

// Asleep reports whether the core sleeps.
func (c *Core) Asleep() bool { return c.running == nil && c.idle == 0 }

// Speed returns the speed that has held until now.
func (c *Core) Speed() float64 { return c.domain.speed }

// NowMs returns the time since the start of the run.
func (c *Core) NowMs() float64 { return c.domain.instant.Ms() - c.domain.aheadMs() }

// NextReleaseMs returns the time until the next release among the core's tasks.
// It may lie past the horizon, and is over 10^12 if the core has no task.
func (c *Core) NextReleaseMs() float64 {
	return c.domain.msUntil(c.chip.calendar.jobs[c.upcoming.firstFrom(c.chip.cursor)].at)
}

func (c *Core) adopt(t *Task) {
	t.home = c
	c.taskCount++
	c.utilization += t.density
	c.demand += t.density - t.unused
}

func (c *Core) start(t *Task, d *domain) { c.running, c.finishAt = t, d.clockMs+t.leftMs }

func (c *Core) setIdle(d *domain, idle float64) {
	c.idle = idle
	d.idle.enter(d.clockMs, idle)
}

// shortQueue is the length up to which a linear search beats a binary one.
const shortQueue = 12

func (c *Core) enqueue(key jobKey) {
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
	for ; queue[i-1].before(key); i-- {
		queue[i] = queue[i-1]
	}
	queue[i] = key
}

// placeIn returns the place in a queue of the first job more urgent than key.
func placeIn(queue []jobKey, key jobKey) int {
	low := 0
	for n := len(queue); n > 1; {
		half := n / 2
		// Arithmetic, because a branch here is a coin toss.
		low += half &^ int((queue[low+half]-key)>>63)
		n -= half
	}
	return low + 1
}
