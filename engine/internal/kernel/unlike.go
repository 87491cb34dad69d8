package kernel

import "github.com/rtsweep/rtsweep/engine/internal/state"

// This file simulates tasks that stall, or that draw their own dynamic power. A run with neither never gets here.
//
// A job that stalls is slowed less than its core is, so it gains on its domain's work clock. It still ends at a
// reading of that clock, but the reading holds only for one speed. Say a job of work 3 stalls for half of its time:
//
//	time         20        23   24
//	speed        │   0.5   │ 1  │
//	work clock   10       11.5 12.5
//	work left    3         1    0
//
// At the speed 0.5, a unit of its work takes 0.75 of the clock, so at first it is to end at the reading 12.25. At 23
// the speed changes, and a unit takes 1 from then on. The unit that is left now ends at the reading 12.5.
//
// The busy cores of a domain no longer do the same work or draw the same power. So those two are booked for each
// core, and not for the whole segment.

func (k *Kernel) hasUnlikeTasks() bool { return k.rules.Features&state.UnlikeTasks != 0 }

// clockPerWork returns how far the work clock moves, at a speed, while the job does a unit of work.
func (j *Job) clockPerWork(speed float64) float64 {
	// The first jobs of a run start before their domain has a speed. A speed above 1 only makes up for rounding,
	// and must do so for every job.
	if speed == 0 || speed > 1 {
		return 1
	}
	stall := j.task.Spec().Stall
	return 1 - stall + float64(stall*speed)
}

// dynamicW returns the dynamic power that a busy core draws now.
func (c *core) dynamicW() float64 {
	ratio, _ := c.job.task.Spec().OwnPowerRatio()
	return float64(c.domain.drawn.DynamicW * ratio)
}

// startUnlike opens the accounts of a core whose job starts now. It returns how far the work clock must move for the
// job to end.
func (c *core) startUnlike() (clockMs float64) {
	c.sinceMs = c.domain.atMs
	return float64(c.job.leftMs * c.job.clockPerWork(c.domain.speed))
}

// stopUnlike closes the accounts of a core whose job stops now, and turns what the job has left back into work.
func (k *Kernel) stopUnlike(c *core) {
	k.bookJob(c)
	c.job.leftMs /= c.job.clockPerWork(c.domain.speed)
}

// moveFinishes works out when the running jobs of a domain end, if it has another speed from now on.
func (d *domain) moveFinishes(newSpeed float64) {
	for i := range d.cores {
		c := &d.cores[i]
		if c.mode != busy || c.job.task.Spec().Stall == 0 {
			continue
		}
		leftMs := max(0, c.finishAt-d.clockMs) / c.job.clockPerWork(d.speed)
		c.finishAt = d.clockMs + float64(leftMs*c.job.clockPerWork(newSpeed))
		d.finishes.set(c.domainPlace, keyOf(c.finishAt))
	}
}

// bookJobs calls bookJob for each busy core of a domain.
func (k *Kernel) bookJobs(d *domain) {
	for i := range d.cores {
		if c := &d.cores[i]; c.mode == busy {
			k.bookJob(c)
		}
	}
}

// bookJob adds the work and the dynamic energy of a busy core to the totals. Its domain must be up to date.
func (k *Kernel) bookJob(c *core) {
	j, d := c.job, c.domain
	ms := d.atMs - c.sinceMs
	c.sinceMs = d.atMs
	workMs := ms * d.speed * d.cluster.TopSpeed / j.clockPerWork(d.speed)
	k.totals.WorkMs += workMs
	k.totals.StalledWorkMs += float64(workMs * j.task.Spec().Stall)
	k.totals.DynamicMJ += float64(ms * c.dynamicW())
}
