package state

// A Core holds the sums over the tasks whose home it is.
type Core struct {
	utilization, demand Share
	loadMs              float64
	taskCount, index    int
	loop                Loop
}

// NewCore returns a core with no tasks.
func NewCore(index int, loop Loop) Core { return Core{index: index, loop: loop} }

// Index returns the core's number.
func (c *Core) Index() int { return c.index }

// TaskCount returns the number of the core's tasks.
func (c *Core) TaskCount() int { return c.taskCount }

// Utilization returns the sum of u.
func (c *Core) Utilization() Share { return c.utilization }

// Demand returns the sum of u'.
func (c *Core) Demand() Share { return c.demand }

// LoadMs returns the sum of the WCETs of the unfinished jobs.
func (c *Core) LoadMs() float64 { return c.loadMs }

// Loop returns the loop that performs the run.
func (c *Core) Loop() Loop { return c.loop }

// Adopt makes the core a task's home. The task has at most one job pending.
func (c *Core) Adopt(t *Task) {
	if from := t.home; from != nil {
		from.add(t, -1)
	}
	t.home = c
	c.add(t, 1)
}

func (c *Core) add(t *Task, sign Share) {
	c.taskCount += int(sign)
	c.utilization += sign * t.density
	c.demand += sign * (t.density - t.unused)
	if t.pending > 0 {
		c.loadMs += float64(float64(sign) * t.loadMs)
	}
}
