package engine

import (
	"context"

	"github.com/rtsweep/rtsweep/engine/taskset"
)

// run goes from one instant with releases to the next, up to the horizon. The
// numbered steps are those of docs/model.md.
func (ch *Chip) run(ctx context.Context) error {
	horizon := ch.calendar.workload.Horizon
	for now, instants := taskset.Time(0), 0; now < horizon; instants++ {
		if instants&255 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		if now >= ch.calendar.end {
			ch.result.JobsReleased += int64(ch.cursor)
			ch.calendar.turn()
			ch.openWindow()
		}
		now = min(ch.release(now), horizon)
		for i := range ch.domains {
			d := &ch.domains[i]
			if ch.work(d, min(now, d.alarm)); d.alarm <= now {
				if err := ch.workThroughAlarms(ctx, d, now); err != nil {
					return err
				}
			}
		}
	}
	ch.result.JobsReleased += int64(ch.cursor)
	return nil
}

// release handles the jobs of an instant (steps 3, 4 and 6), and returns the
// time of the next.
func (ch *Chip) release(now taskset.Time) taskset.Time {
	first := ch.cursor
	jobs := ch.calendar.jobs[first:]
	count := 0
	for ; jobs[count].at == now; count++ {
		j := &jobs[count]
		t := &ch.tasks[j.slot]
		c := t.home
		c.demand += t.unused
		c.loadMs += t.loadMs
		t.unused, t.next = 0, int(j.next)
		c.upcoming.add(t.next)
		if t.pending++; t.pending == 1 {
			t.setHead(now+t.relativeDeadline, j.workMs)
		}
	}
	ch.cursor = first + count
	if ch.tracer != nil {
		ch.tracer.releases(jobs[:count])
	}
	for i := range jobs[:count] {
		t := &ch.tasks[jobs[i].slot]
		if ch.mover != nil {
			ch.offered = t.index
			ch.mover.Released(ch, t)
			ch.offered = noTask
		}
		c := t.home
		d := c.domain
		switch {
		case t.pending > 1: // it waits behind its task's older job
		case c.running == nil && c.wakeAt == 0:
			ch.wake(c, d)
			c.start(t, d)
		case c.running != nil && t.key.before(c.running.key):
			old := c.running
			// A job started at this very instant has not run, so it is not preempted.
			ch.result.Preemptions += int64(one(c.finishAt != d.clockMs+old.leftMs))
			old.leftMs = c.finishAt - d.clockMs
			c.queue = append(c.queue, old.key)
			c.start(t, d)
		default:
			c.enqueue(t.key)
		}
		d.publish(c, c.demand)
		d.replay(c)
		if ch.governor != nil || c.wakeAt != 0 {
			ch.markChanged(c)
		}
	}
	if len(ch.changed) > 0 {
		ch.dispatchChanged()
	}
	return jobs[count].at
}

// work takes a domain from one instant to the next, finishing jobs on the way
// (steps 1, 2, 5 and 6). An alarm set on the way may bring the instant forward.
func (ch *Chip) work(d *domain, instant taskset.Time) {
	ch.tune(d)
	d.reachMs, d.instant = d.clockMs+float64(toMs(instant-d.instant)*d.level.Speed), instant
	for {
		if ch.tracer != nil {
			ch.tracer.observe(d)
		}
		first := d.first()
		if first >= bitsOf(d.reachMs-ch.toleranceMs) {
			break
		}
		c := &ch.cores[first&coreMask]
		d.clockMs = c.finishAt
		ch.finish(c, d)
		if c.running == nil {
			ch.rest(c, d)
		}
		request := c.demand
		if ch.governor != nil {
			request = ch.pace(c)
		}
		d.publish(c, request)
		d.replay(c)
		ch.tune(d)
	}
	d.clockMs = d.reachMs
	if d.clockMs > rewindAtMs || d.first() <= bitsOf(d.clockMs+ch.toleranceMs) {
		ch.arrive(d)
	}
}

// tune sets a domain's speed to the largest request.
func (ch *Chip) tune(d *domain) {
	if request := max(d.finalists[0].request, d.finalists[1].request, ch.floor); request != d.request {
		ch.setSpeed(d, request)
	}
}

// rewindAtMs bounds the work clock, and with it the rounding error of finishAt.
const rewindAtMs = 128

// arrive does what few instants need: it sets the work clock back to 0, and
// finishes the jobs that end at the instant itself. Whether their cores sleep
// is decided after the instant's releases.
func (ch *Chip) arrive(d *domain) {
	if clockMs := d.clockMs; clockMs > rewindAtMs {
		ch.charge(d)
		d.clockMs, d.reachMs, d.busy.offsetMs, d.idle.offsetMs = 0, 0, 0, 0
		for i := range d.cores {
			c := &d.cores[i]
			c.finishAt = max(0, c.finishAt-clockMs)
			d.publish(c, c.leaf.request)
			d.replay(c)
		}
	}
	for d.first() <= bitsOf(d.clockMs+ch.toleranceMs) {
		c := &ch.cores[d.first()&coreMask]
		if ch.finish(c, d); c.running == nil {
			c.setIdle(d, 1)
		}
		d.publish(c, 0)
		d.replay(c)
		ch.markChanged(c)
	}
}

// finish ends the job that a core runs, and starts the next if there is one.
func (ch *Chip) finish(c *Core, d *domain) {
	t := c.running
	if t.deadline < d.instant || ch.tracer != nil {
		ch.judge(t, d)
	}
	c.loadMs -= t.loadMs
	if t.pending--; t.pending == 0 {
		t.unused = t.density - 1 - share(t.workMs*t.sharePerWorkMs)
		c.demand -= t.unused
	} else {
		ch.promote(t)
	}
	if last := len(c.queue) - 1; last > 0 {
		c.start(&ch.tasks[c.queue[last].slot()], d)
		c.queue = c.queue[:last]
		return
	}
	c.running, c.finishAt = nil, notRunning
	d.busy.leave(d.clockMs, 1)
}

// judge counts a miss if the job that ends now is late.
func (ch *Chip) judge(t *Task, d *domain) {
	late := d.msUntil(t.deadline) < -ch.toleranceMs
	ch.result.DeadlineMisses += int64(one(late))
	if ch.tracer != nil {
		ch.tracer.finish(t, late)
	}
}

// promote readies the job that waited behind a task's finished one.
func (ch *Chip) promote(t *Task) {
	var workMs [1]float64
	ch.calendar.sources[t.index].draws.Fill(workMs[:], t.headJob()+1)
	t.setHead(t.deadline+t.period, workMs[0])
	t.home.enqueue(t.key)
}

// wake makes an idle or sleeping core busy.
func (ch *Chip) wake(c *Core, d *domain) {
	ch.wakeups += 1 - c.idle
	d.idle.leave(d.clockMs, c.idle)
	d.busy.enter(d.clockMs, 1)
}

// rest decides whether a core with no job falls asleep.
func (ch *Chip) rest(c *Core, d *domain) {
	stayAwake := true
	c.alarm = never
	switch {
	case ch.sleeper != nil:
		stayAwake = !ch.askSleeper(c)
	case ch.sleeps:
		stayAwake = d.msUntil(ch.calendar.jobs[c.upcoming.firstFrom(ch.cursor)].at) < ch.sleepAfterMs
	}
	c.setIdle(d, float64(one(stayAwake)))
}

// one compiles to no branch.
func one(condition bool) int {
	if condition {
		return 1
	}
	return 0
}
