package engine

import (
	"context"

	"github.com/rtsweep/rtsweep/engine/taskset"
)

// dispatch settles a core after what is rare: the start of the run, a move, an
// alarm, or a job that ended at an instant. Doing it twice changes nothing.
func (ch *Chip) dispatch(c *Core) {
	d := c.domain
	c.changed = false
	switch last := len(c.queue) - 1; {
	case c.running != nil:
	case last == 0:
		if !c.Asleep() {
			d.idle.leave(d.clockMs, 1)
			ch.rest(c, d)
		}
	case c.wakeAt > d.instant:
		d.setAlarm(c, c.wakeAt)
	default:
		ch.wake(c, d)
		c.start(&ch.tasks[c.queue[last].slot()], d)
		c.queue, c.wakeAt = c.queue[:last], 0
	}
	request := c.demand
	if ch.governor != nil {
		request = ch.pace(c)
	}
	d.publish(c, request)
	d.replay(c)
}

func (ch *Chip) markChanged(c *Core) {
	if !c.changed {
		c.changed = true
		ch.changed = append(ch.changed, c.index)
	}
}

func (ch *Chip) dispatchChanged() {
	for _, i := range ch.changed {
		ch.dispatch(&ch.cores[i])
	}
	ch.changed = ch.changed[:0]
}

func (ch *Chip) askSleeper(c *Core) bool {
	sleep, forMs := ch.sleeper.Idle(c)
	if sleep && forMs > 0 {
		c.wakeAt = c.domain.after(forMs)
	}
	return sleep
}

// pace asks the governor for a core's request.
func (ch *Chip) pace(c *Core) share {
	if c.running == nil {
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

// workThroughAlarms takes a domain that stands at an alarm on to the next release.
func (ch *Chip) workThroughAlarms(ctx context.Context, d *domain, release taskset.Time) error {
	for d.alarm <= d.instant {
		d.alarm = never
		for i := range d.cores {
			c := &d.cores[i]
			if c.alarm <= d.instant {
				c.alarm = never
				ch.markChanged(c)
			}
			d.alarm = min(d.alarm, c.alarm)
		}
		if d.instant == release {
			break
		}
		// Other domains may be at the release already; their cores stay listed.
		others := ch.changed[:0]
		for _, i := range ch.changed {
			if c := &ch.cores[i]; c.domain == d {
				ch.dispatch(c)
			} else {
				others = append(others, i)
			}
		}
		ch.changed = others
		if err := ctx.Err(); err != nil {
			return err
		}
		ch.work(d, min(release, d.alarm))
	}
	return nil
}
