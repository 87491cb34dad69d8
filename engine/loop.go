package engine

import (
	"context"

	"github.com/rtsweep/rtsweep/engine/taskset"
)

// run goes from one instant with releases to the next, up to the horizon. The
// numbered steps are those of docs/model.md.
func (ch *Chip) run(ctx context.Context) (err error) {
	horizon := ch.calendar.workload.Horizon
	for now := taskset.Time(0); now < horizon && err == nil; {
		if now >= ch.calendar.end {
			ch.result.JobsReleased += int64(ch.cursor)
			ch.calendar.turn()
			ch.openWindow()
		}
		if ch.settled() {
			if ch.settling = false; ch.canBeLazy() {
				return ch.runLazily(ctx, now)
			}
		}
		if now, err = ch.runAWhile(ctx, now); err == nil {
			err = ctx.Err()
		}
	}
	if err != nil {
		return err
	}
	// What only rounding has left of a job does not keep it unfinished.
	ch.toleranceMs += ch.driftMs()
	for i := range ch.domains {
		ch.arrive(&ch.domains[i])
	}
	return nil
}

// settled reports that now is the time to try to go on lazily.
func (ch *Chip) settled() bool { return ch.settling && ch.domains[0].busy.cores == 0 }

// runAWhile stops at the end of the window, when the run has settled, or soon
// enough to notice that ctx has ended.
func (ch *Chip) runAWhile(ctx context.Context, now taskset.Time) (taskset.Time, error) {
	cal := &ch.calendar
	for until := min(cal.end, cal.jobs[min(ch.cursor+1024, cal.count)].at+1); now < until; {
		now = min(ch.release(now), cal.workload.Horizon)
		if ch.alarmed {
			if err := ch.workThroughAlarms(ctx, now); err != nil {
				return now, err
			}
			continue
		}
		for i := range ch.domains {
			ch.work(&ch.domains[i], now)
		}
		if ch.settled() {
			break
		}
	}
	return now, nil
}

// release handles the jobs of an instant (steps 3, 4 and 6), and returns the
// time of the next.
func (ch *Chip) release(now taskset.Time) taskset.Time {
	jobs, first := ch.calendar.jobs, ch.cursor
	place, sorting := first, ch.mover != nil && jobs[first+1].at == now
	for ; jobs[place].at == now; place++ {
		t := &ch.tasks[jobs[place].slot]
		if t.admit(&jobs[place]); sorting {
			ch.unoffered.add(t.index)
		}
	}
	if ch.cursor = place; ch.tracer != nil {
		ch.tracer.releases(jobs[first:place])
	}
	for i := first; i < place; i++ {
		t := &ch.tasks[jobs[i].slot]
		if sorting {
			t = ch.byIndex[ch.unoffered.takeLeast()]
		}
		if ch.mover != nil {
			ch.offered = t.index
			ch.mover.Released(ch, t)
			ch.offered = noTask
		}
		c := t.home
		d := c.domain
		if t.pending == 1 { // or it waits behind its task's older job
			switch old := c.running; {
			case old == nil && c.wakeAt == 0:
				ch.wake(c, d)
				c.start(t, d)
			case old != nil && t.key.before(old.key):
				// A job started at this very instant has not run, so it is not preempted.
				ch.result.Preemptions += int64(one(bitsOf(c.finishAt) != bitsOf(d.clockMs+old.leftMs)))
				old.leftMs = c.finishAt - d.clockMs
				c.start(t, d)
				c.queue = append(c.queue, old.key)
			default:
				c.enqueue(t.key)
			}
		}
		d.publish(c, c.demand)
		d.replay(c)
		if ch.alarmed {
			ch.markChanged(c)
		}
	}
	if len(ch.changed) > 0 {
		ch.dispatchChanged()
	}
	return jobs[place].at
}

// work takes a domain from one instant to the next, finishing jobs on the way
// (steps 1, 2, 5 and 6). An alarm set on the way may bring the instant forward.
func (ch *Chip) work(d *domain, instant taskset.Time) {
	d.reachMs, d.instant = d.clockMs+float64(toMs(instant-d.instant)*d.speed), instant
	for {
		if request := d.largestRequest(ch.floor); request != d.request {
			ch.setSpeed(d, request)
		}
		if ch.tracer != nil {
			ch.tracer.observe(d)
		}
		first := d.first()
		if first >= bitsOf(d.reachMs-ch.toleranceMs) {
			if d.clockMs = d.reachMs; d.reachMs > rewindAtMs || first <= bitsOf(d.reachMs+ch.toleranceMs) {
				ch.arrive(d)
			}
			return
		}
		c := &ch.cores[first&coreMask]
		d.clockMs = c.finishAt
		if ch.finish(c, d) {
			ch.rest(c, d)
		}
		request := c.demand
		if ch.governor != nil {
			request = ch.pace(c)
		}
		d.publish(c, request)
		d.replay(c)
	}
}

// rewindAtMs bounds the work clock, and with it the rounding error of finishAt.
const rewindAtMs = 128

// roundingMs bounds the error that a job adds to the work clock and to the ends
// of jobs, if those are at most aheadMs ahead of it.
func roundingMs(aheadMs float64) float64 { return float64((rewindAtMs + aheadMs) * 0x1p-51) }

// driftMs bounds how far rounding has delayed any job. On a core that never idles,
// equal jobs round the same way again and again, until that exceeds the tolerance.
func (ch *Chip) driftMs() float64 {
	return float64(float64(ch.result.JobsReleased+int64(ch.cursor)) * ch.jobRoundingMs)
}

// arrive does what few instants need: it sets the work clock back to 0, and
// finishes the jobs that end at the instant itself. Whether their cores sleep
// is decided after the instant's releases.
func (ch *Chip) arrive(d *domain) {
	if clockMs := d.clockMs; clockMs > rewindAtMs {
		ch.endStint(d)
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
		earlyMs := max(0, d.clockMs-c.finishAt)
		if ch.finish(c, d) {
			c.setIdle(d, 1)
		} else {
			// The next job gets what is left of the tolerance, or on a full core such
			// slivers would add up to a miss.
			c.running.leftMs = max(0, c.running.leftMs-earlyMs)
			c.start(c.running, d)
		}
		d.publish(c, 0)
		d.replay(c)
		ch.markChanged(c)
	}
}

// finish ends the job that a core runs, and starts the next unless the core is done.
func (ch *Chip) finish(c *Core, d *domain) (done bool) {
	t := c.running
	if t.deadline < d.instant || ch.tracer != nil {
		ch.judge(t, d)
	}
	c.loadMs -= t.loadMs
	if t.pending--; t.pending == 0 {
		t.unused = t.unusedBy(t.workMs)
		c.demand -= t.unused
	} else {
		ch.promote(t)
	}
	if last := len(c.queue) - 1; last > 0 {
		c.start(&ch.tasks[c.queue[last].slot()], d)
		c.queue = c.queue[:last]
		return false
	}
	c.running, c.finishAt = nil, notRunning
	d.busy.leave(d.clockMs, 1)
	return true
}

// judge counts a miss if the job that ends now is late.
func (ch *Chip) judge(t *Task, d *domain) {
	// Time is counted back from the instant, and is only as exact as that is near.
	late := d.msUntil(t.deadline) < -ch.toleranceMs-float64(1e-13*d.aheadMs())-float64(ch.driftMs()*d.msPerWork)
	ch.result.DeadlineMisses += int64(one(late))
	if ch.tracer != nil {
		ch.tracer.finish(t, late)
	}
}

// promote readies the job that waited behind a task's finished one.
func (ch *Chip) promote(t *Task) {
	var workMs [1]float64
	ch.calendar.sources[t.key.slot()].draws.Fill(workMs[:], t.headJob()+1)
	t.setHead(t.deadline+t.period, workMs[0])
	t.home.enqueue(t.key)
}

// wake makes an idle or sleeping core busy.
func (ch *Chip) wake(c *Core, d *domain) {
	ch.result.Wakeups += int64(one(c.idle == 0))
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
