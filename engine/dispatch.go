package engine

// dispatch makes a core run its most urgent job, or rest (step 6). Doing it
// twice at one time changes nothing.
func (ch *Chip) dispatch(c *Core) {
	d := c.domain
	request := c.demand
	switch {
	case len(c.queue) == 1:
		if c.asleep == 0 {
			ch.rest(c)
		}
	case c.wakeAt != 0 && c.wakeAt > d.after(0):
		d.setAlarm(c, c.wakeAt)
	default:
		ch.result.Wakeups += int64(c.asleep)
		d.awake += c.asleep
		c.asleep, c.wakeAt = 0, 0
		if top := c.queue[len(c.queue)-1].slot(); top != c.running {
			if c.running == noTask {
				d.busy++
			} else {
				ch.tasks[c.running].leftMs = max(0, c.finishAt-d.clockMs)
				ch.result.Preemptions++
			}
			c.running, c.finishAt = top, d.clockMs+ch.tasks[top].leftMs
		}
	}
	if ch.governor != nil {
		request = ch.pace(c)
	}
	d.publish(c, request)
}

// rest decides whether an awake core with no job falls asleep.
func (ch *Chip) rest(c *Core) {
	asleep := 0
	if ch.sleeper != nil {
		if sleep, forMs := ch.sleeper.Idle(c); sleep {
			asleep, c.wakeAt = 1, c.domain.after(forMs)
		}
	} else if c.NextReleaseMs() >= ch.sleepAfterMs {
		asleep = 1
	}
	c.asleep = asleep
	c.domain.awake -= asleep
}

// pace asks the governor for a core's request.
func (ch *Chip) pace(c *Core) share {
	if c.running == noTask {
		return 0
	}
	speed, forMs := ch.governor.Pace(c)
	d := c.domain
	d.setAlarm(c, max(d.after(forMs), d.after(0)+1))
	if !(speed < 2) {
		return ch.ceiling
	}
	return shareOf(max(speed, 0))
}

func (ch *Chip) dispatchChanged() {
	for _, c := range ch.changed {
		c.changed = false
		ch.dispatch(c)
	}
	ch.changed = ch.changed[:0]
}

// ring marks the cores whose alarm is at the domain's instant.
func (ch *Chip) ring(d *domain) {
	d.alarm = never
	for i := range d.cores {
		c := &d.cores[i]
		if c.alarm <= d.instant {
			c.alarm = never
			ch.markChanged(c)
		}
		d.alarm = min(d.alarm, c.alarm)
	}
}

// dispatchChangedIn leaves other domains alone: they may already be at the next release.
func (ch *Chip) dispatchChangedIn(d *domain) {
	others := ch.changed[:0]
	for _, c := range ch.changed {
		if c.domain != d {
			others = append(others, c)
			continue
		}
		c.changed = false
		ch.dispatch(c)
	}
	ch.changed = others
}
