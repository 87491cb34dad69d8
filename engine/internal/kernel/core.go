package kernel

import (
	"github.com/rtsweep/rtsweep/engine/hardware"
	"github.com/rtsweep/rtsweep/engine/internal/state"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

// A mode is what a core is doing. A core may hold a job in any mode, but runs it only when it is busy.
//
//	busy ◄──► idle ──► asleep ──► waking
//	           ▲                    │
//	           └────────────────────┘
type mode uint8

const (
	busy mode = iota
	idle
	asleep
	waking
)

type core struct {
	job    *Job
	group  *group
	domain *domain
	// finishAt is the reading of the domain's work clock at which the running job ends.
	finishAt float64
	// A job may end a sliver before the step that handles its end. creditMs is that sliver, and the next job
	// gets it. Otherwise the slivers would add up to a miss on a full core. In runSteady, the credit holds only
	// while the work clock reads creditAt.
	creditMs, creditAt float64
	mode               mode
	// kept marks a core whose job stays on it, while startAssigned is at work.
	changed, kept bool
	// A fixed core always asks for the speed floor. Any other asks for at least that.
	fixed bool
	floor state.Share
	// These are the core's places in its group, its domain and its subsystem.
	place, domainPlace, leaf int

	// paceAt is when the governor must be asked again. alarm is that time or the end of the mode, whichever is
	// first.
	alarm, paceAt taskset.Time
	// sleep is the state that the core sleeps in, or is waking from.
	sleep *hardware.SleepState
	// A sleeping core lets jobs wait until heldUntil, and expects to be needed at due. A waking one is up at
	// upAt.
	heldUntil, due, upAt taskset.Time
	// lead is how long before it is needed the core starts to wake. allowsForCluster says that its alarm may be
	// earlier still, because it was set while the cluster slept.
	lead             taskset.Time
	allowsForCluster bool
	// request is the speed that the core last asked of its domain.
	request state.Share
	// sinceMs is the time up to which its sleep or its waking has been booked. With unlike tasks, that goes for its
	// running too.
	sinceMs float64

	subsystem int
	state.Core
}

func (k *Kernel) markCore(c *core) {
	if !c.changed {
		c.changed = true
		k.changedCores = append(k.changedCores, c)
	}
}

// updateCore takes a core that has changed to its next mode, and renews its request for speed and its alarm.
func (k *Kernel) updateCore(c *core) {
	c.changed = false
	k.markDomain(c.domain)
	if c.mode >= asleep {
		k.advanceWakeUp(c)
	}
	switch {
	case c.mode != idle:
	case c.job != nil:
		k.startJob(c)
	case k.keepsForecasts:
		k.considerSleep(c)
	}
	c.creditMs = 0
	if !c.fixed {
		if request := max(k.request(c), c.domain.floor); request != c.request {
			c.request = request
			c.domain.requests.set(c.domainPlace, -int64(request))
		}
	}
	if k.keepsForecasts {
		k.setCoreAlarm(c)
	}
}

// startJob starts or resumes the job of an idle core.
func (k *Kernel) startJob(c *core) {
	j, d := c.job, c.domain
	moved := j.lastCore != c && j.lastCore != nil
	if moved {
		k.migrate(j, j.lastCore, c)
	}
	if j.hasRun {
		costMs := k.setup.PreemptionCostMs
		if moved {
			costMs = k.setup.MigrationCostMs
			k.totals.JobMigrations++
		}
		j.leftMs += float64(costMs * j.task.MsPerWork())
	}
	before := j.lastCore
	j.lastCore, j.hasRun = c, true
	c.mode = busy
	if k.setup.NonPreemptive || k.scheduler.Expires {
		c.group.lowest.forget(c) // the job is pinned from now on, or gets a new rank
	}
	d.busyCores++
	d.idleCores--
	aheadMs := j.leftMs
	if k.hasUnlikeTasks() {
		aheadMs = c.startUnlike()
	}
	c.finishAt = d.clockMs
	if aheadMs > c.creditMs {
		c.finishAt += aheadMs - c.creditMs
	}
	d.finishes.set(c.domainPlace, keyOf(c.finishAt))
	if k.scheduler.Expires {
		k.updateRank(j)
		c.group.contested = true
	}
	if k.rules.Follows {
		k.reportStart(j, before)
	}
}

func (k *Kernel) migrate(j *Job, from, to *core) {
	k.totals.Migrations++
	if k.hasHeat() {
		k.meter().Spend(to.Index(), k.setup.MigrationMJ)
	}
	if k.trace != nil {
		k.trace.move(j, from, to)
	}
}

// vacate takes a core's job away from it, and notes how much of the job is left.
func (k *Kernel) vacate(c *core) {
	j, d := c.job, c.domain
	if c.mode == busy {
		k.markDomain(d)
		j.leftMs = c.finishAt - d.clockMs
		if k.hasUnlikeTasks() {
			k.stopUnlike(c)
		}
		d.finishes.set(c.domainPlace, farKey)
		c.mode = idle
		d.busyCores--
		d.idleCores++
	}
	c.job, j.core = nil, nil
	c.group.setFree(c)
	if len(c.group.waiting.heap) > 0 || k.scheduler.Assigns {
		k.markGroup(c.group)
	}
	k.markCore(c)
}
