package event

import (
	"context"

	"github.com/rtsweep/rtsweep/engine/internal/state"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

// dispatch decides what a core does after one of the rare events: the start of the run, a move, an alarm, or a
// job that ended at an instant. Calling it twice changes nothing.
func (l *Loop) dispatch(c *core) {
	d := c.domain
	c.changed = false
	switch last := len(c.queue) - 1; {
	case c.running != nil:
	case last == 0:
		if !c.asleep() {
			d.idle.leave(d.clockMs, 1)
			l.considerSleep(c, d)
		}
	case c.wakeAt > d.instant:
		d.setAlarm(c, c.wakeAt)
	default:
		l.wake(c, d)
		c.start(&l.tasks[c.queue[last].Slot()], d)
		c.queue, c.wakeAt = c.queue[:last], 0
	}
	request := c.Demand()
	if l.rules.Paces {
		request = l.pace(c)
	}
	d.publish(c, request)
	d.replay(c)
}

func (l *Loop) markChanged(c *core) {
	if !c.changed {
		c.changed = true
		l.changed = append(l.changed, c.Index())
	}
}

func (l *Loop) dispatchChanged() {
	for _, i := range l.changed {
		l.dispatch(&l.cores[i])
	}
	l.changed = l.changed[:0]
}

// askSleeper asks the policy whether a core with no job falls asleep, and notes for how long.
func (l *Loop) askSleeper(c *core) bool {
	sleep, forMs := l.rules.Policy.Idle(&c.Core)
	if sleep && forMs > 0 {
		c.wakeAt = c.domain.after(forMs)
	}
	return sleep
}

// surelyLaterMs is a time so long that an alarm this far ahead lies after now, however times are rounded.
const surelyLaterMs = 0.01

// pace asks the governor which speed a core requests, and sets an alarm for when that answer runs out.
func (l *Loop) pace(c *core) state.Share {
	switch {
	case c.running == nil:
		c.Hold().Stands = false
		return 0
	case c.Hold().Stands:
		return c.Hold().Request
	}
	speed, forMs := l.rules.Policy.Pace(&c.Core)
	d := c.domain
	if forMs > surelyLaterMs && forMs < state.ToMs(state.MaxHorizon) {
		d.setAlarm(c, d.afterSome(forMs))
	} else {
		d.setAlarm(c, max(d.after(forMs), d.after(0)+1))
	}
	c.Hold().Request = l.rules.RequestFor(speed)
	return c.Hold().Request
}

// workThroughAlarms takes all domains to the next release, for a policy that is called between releases.
func (l *Loop) workThroughAlarms(ctx context.Context, release taskset.Time) error {
	// Several domains must go in the order of time. Otherwise the policy could see another domain's future.
	for len(l.domains) > 1 && ctx.Err() == nil {
		d, at := l.earliest()
		if at >= release {
			break
		}
		l.stopAt(d, at, release)
	}
	for i := range l.domains {
		for d := &l.domains[i]; d.instant < release; {
			l.stopAt(d, min(release, d.alarm), release)
			if d.instant < release && ctx.Err() != nil {
				return ctx.Err()
			}
		}
	}
	return nil
}

// stopAt takes a domain to a time, or to an earlier alarm. It dispatches the changed cores, unless the domain
// has reached the release. Then they wait until the release's jobs are in.
func (l *Loop) stopAt(d *domain, at, release taskset.Time) {
	l.work(d, at)
	if d.alarm <= d.instant {
		l.handleAlarms(d)
	}
	if d.instant < release {
		l.dispatchChangedIn(d)
	}
}

// earliest returns the domain that has the first alarm or end of a job, and the time of that.
func (l *Loop) earliest() (first *domain, at taskset.Time) {
	at = state.Never
	for i := range l.domains {
		d := &l.domains[i]
		if request := d.largestRequest(l.rules.Floor); request != d.request {
			l.setSpeed(d, request)
		}
		// With several domains, each has one core.
		finish := d.after((d.cores[0].finishAt-d.clockMs)*d.msPerWork) + 1
		if next := min(d.alarm, finish); next < at {
			first, at = d, next
		}
	}
	return first, at
}

// dispatchChangedIn dispatches the changed cores of one domain. Those of the others may be waiting at the
// release.
func (l *Loop) dispatchChangedIn(d *domain) {
	others := l.changed[:0]
	for _, i := range l.changed {
		if c := &l.cores[i]; c.domain == d {
			l.dispatch(c)
		} else {
			others = append(others, i)
		}
	}
	l.changed = others
}
