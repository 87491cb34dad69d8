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
		if instants%1024 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		if ch.cursor == ch.calendar.count && now >= ch.calendar.end {
			ch.calendar.turn()
			ch.openWindow()
		}
		released := ch.admit(now) // step 3
		if ch.tracer != nil {
			ch.tracer.releases(released)
		}
		if ch.mover != nil { // step 4
			for i := range released {
				t := &ch.tasks[released[i].slot]
				ch.offered = t.index
				ch.mover.Released(ch, t)
			}
			ch.offered = noTask
		}
		for i := range released { // step 6
			ch.dispatch(ch.tasks[released[i].slot].home)
		}
		if len(ch.changed) > 0 {
			ch.dispatchChanged()
		}
		now = min(ch.calendar.jobs[ch.cursor].at, horizon)
		for i := range ch.domains {
			if err := ch.advance(ctx, &ch.domains[i], now); err != nil {
				return err
			}
		}
	}
	return nil
}

// admit releases the jobs of an instant, and returns them.
func (ch *Chip) admit(now taskset.Time) []job {
	jobs, first := ch.calendar.jobs, ch.cursor
	place := first
	for ; jobs[place].at == now; place++ {
		j := &jobs[place]
		t := &ch.tasks[j.slot]
		c := t.home
		c.demand += t.density - t.demand
		c.loadMs += t.loadMs
		t.demand, t.next = t.density, int(j.next)
		c.upcoming.add(t.next)
		if t.pending++; t.pending == 1 {
			t.setHead(int(j.slot), now+t.relativeDeadline, j.workMs)
			c.enqueue(t.key)
		}
	}
	ch.cursor = place
	ch.result.JobsReleased += int64(place - first)
	return jobs[first:place]
}

// advance takes a domain to the next release, through its alarms.
func (ch *Chip) advance(ctx context.Context, d *domain, release taskset.Time) error {
	for {
		d.headFor(min(release, d.alarm))
		ch.work(d)
		if d.alarm <= d.instant {
			ch.ring(d)
		}
		if d.instant == release {
			return nil
		}
		ch.dispatchChangedIn(d)
		if err := ctx.Err(); err != nil {
			return err
		}
	}
}

// work takes a domain to its instant, finishing jobs on the way. Cores whose
// job ends at the instant itself are left to be dispatched with its releases.
func (ch *Chip) work(d *domain) {
	for {
		if speed := min(max(d.tree[1].request, ch.floor), ch.ceiling); speed != d.speed { // step 5
			ch.setSpeed(d, speed)
		}
		if ch.tracer != nil {
			ch.tracer.observe(d)
		}
		c := d.firstToFinish()
		reachMs := d.clockMs + float64(d.level.Speed*d.aheadMs)
		if c.finishAt >= reachMs-ch.toleranceMs {
			d.pass(d.aheadMs)
			d.clockMs = reachMs
			for ; c.finishAt <= reachMs+ch.toleranceMs; c = d.firstToFinish() {
				ch.finish(c)
				ch.markChanged(c)
				d.publish(c, 0)
			}
			if reachMs > rewindAtMs {
				d.rewind()
			}
			return
		}
		d.pass(float64((c.finishAt - d.clockMs) * d.msPerWork))
		d.clockMs = c.finishAt
		ch.finish(c)
		ch.dispatch(c)
	}
}

// finish ends the job that a core runs (steps 1 and 2).
func (ch *Chip) finish(c *Core) {
	t, slot := &ch.tasks[c.running], c.running
	d := c.domain
	late := t.deadline < d.instant && d.msUntil(t.deadline) < -ch.toleranceMs
	if late {
		ch.result.DeadlineMisses++
	}
	if ch.tracer != nil {
		ch.tracer.finish(t, late)
	}
	c.queue = c.queue[:len(c.queue)-1]
	c.running, c.finishAt = noTask, notRunning
	c.loadMs -= t.loadMs
	d.busy--
	if t.pending--; t.pending == 0 {
		t.demand = min(shareOf(t.workMs*t.sharePerWorkMs), t.density)
		c.demand -= t.density - t.demand
		return
	}
	var workMs [1]float64
	ch.calendar.sources[t.index].draws.Fill(workMs[:], t.headJob()+1)
	t.setHead(slot, t.deadline+t.period, workMs[0])
	c.enqueue(t.key)
}
