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

// workThroughAlarms takes all domains to the next release, for a policy that is
// asked between releases.
func (ch *Chip) workThroughAlarms(ctx context.Context, release taskset.Time) error {
	// In the order of time, or the policy could find another domain's job finished early.
	for len(ch.domains) > 1 && ctx.Err() == nil {
		d, at := ch.earliest()
		if at >= release {
			break
		}
		ch.stopAt(d, at, release)
	}
	for i := range ch.domains {
		for d := &ch.domains[i]; d.instant < release; {
			if ch.stopAt(d, min(release, d.alarm), release); d.instant < release && ctx.Err() != nil {
				return ctx.Err()
			}
		}
	}
	return nil
}

// stopAt takes a domain to a time or to an earlier alarm. Cores whose turn comes
// with the release wait for it.
func (ch *Chip) stopAt(d *domain, at, release taskset.Time) {
	if ch.work(d, at); d.alarm <= d.instant {
		ch.ring(d)
	}
	if d.instant < release {
		ch.dispatchChangedIn(d)
	}
}

// earliest returns the domain whose next alarm or end of a job comes first.
func (ch *Chip) earliest() (first *domain, at taskset.Time) {
	at = never
	for i := range ch.domains {
		d := &ch.domains[i]
		if request := d.largestRequest(ch.floor); request != d.request {
			ch.setSpeed(d, request)
		}
		// With several domains, each has one core.
		finish := d.after((d.cores[0].finishAt-d.clockMs)*d.msPerWork) + 1
		if next := min(d.alarm, finish); next < at {
			first, at = d, next
		}
	}
	return first, at
}

// ring marks the cores whose alarm is at their domain's instant.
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

// dispatchChangedIn leaves other domains alone: they may be waiting at the release.
func (ch *Chip) dispatchChangedIn(d *domain) {
	others := ch.changed[:0]
	for _, i := range ch.changed {
		if c := &ch.cores[i]; c.domain == d {
			ch.dispatch(c)
		} else {
			others = append(others, i)
		}
	}
	ch.changed = others
}
