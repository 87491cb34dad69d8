package kernel

import (
	"github.com/rtsweep/rtsweep/engine/hardware"
	"github.com/rtsweep/rtsweep/engine/internal/state"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

// A mode is what a core does. It may hold a job in any of them, and runs it only when busy.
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
	// finishAt is the reading of the domain's work clock at which a running job ends.
	finishAt float64
	// creditMs is the time by which the last job ended before this step. The next one gets
	// it, or on a full core such slivers would add up to a miss. In a steady subsystem, it holds
	// while the clock reads creditAt.
	creditMs, creditAt float64
	mode               mode
	changed, kept      bool
	// A fixed core always asks for its floor, and any other for at least that.
	fixed bool
	floor state.Share
	// These are its places in its group, its domain and its subsystem.
	place, domainPlace, leaf int

	// alarm is the earlier of paceAt, when to ask the governor again, and the end of its mode.
	alarm, paceAt taskset.Time
	// A sleeping core lets jobs wait up to heldUntil, and keepsForecasts none before due.
	sleep                *hardware.SleepState
	heldUntil, due, upAt taskset.Time
	// It starts to wake lead before it is needed, or earlier if its alarm allowsForCluster.
	lead             taskset.Time
	allowsForCluster bool
	// request is the speed that its domain knows it to ask for.
	request state.Share
	// sinceMs is the time up to which its sleep or its waking is in the accounts.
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

// updateCore takes a core that has changed to its next mode.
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
	j.lastCore, j.hasRun = c, true
	c.mode = busy
	d.busyCores++
	d.idleCores--
	c.finishAt = d.clockMs
	if j.leftMs > c.creditMs {
		c.finishAt += j.leftMs - c.creditMs
	}
	d.finishes.set(c.domainPlace, keyOf(c.finishAt))
	if k.scheduler.Expires {
		k.updateRank(j)
		c.group.contested = true
	}
}

func (k *Kernel) migrate(j *Job, from, to *core) {
	k.totals.Migrations++
	if k.trace != nil {
		k.trace.move(j, from, to)
	}
}

// vacate takes its job from a core.
func (k *Kernel) vacate(c *core) {
	j, d := c.job, c.domain
	if c.mode == busy {
		k.markDomain(d)
		j.leftMs = c.finishAt - d.clockMs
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

// request returns the speed that a core asks for.
func (k *Kernel) request(c *core) state.Share {
	if !k.rules.Paces {
		return c.Demand()
	}
	var speed, forMs float64
	c.Hold().Stands = c.Hold().Stands && c.mode == busy && c.paceAt > k.instant
	switch {
	case c.Hold().Stands:
		return c.Hold().Request
	case c.mode == busy:
		speed, forMs = k.rules.Policy.Pace(&c.Core)
	case k.rules.Prepares:
		speed, forMs = k.rules.Policy.Prepare(&c.Core)
	default:
		c.paceAt = state.Never
		return 0
	}
	c.paceAt = max(k.after(forMs), k.after(0)+1)
	c.Hold().Request = k.rules.RequestFor(speed)
	return c.Hold().Request
}

// setCoreAlarm sets a core's alarm.
func (k *Kernel) setCoreAlarm(c *core) {
	at := c.paceAt
	c.allowsForCluster = c.domain.asleep
	switch {
	case c.mode == asleep:
		at = min(at, k.wakeStart(c))
	case c.mode != waking:
	case k.isPunctual && c.upAt == c.due && c.heldUntil == 0 && c.due > k.instant && c.due < k.setup.Horizon && len(c.group.cores) == 1:
		// The release that it wakes for will ring for it.
	default:
		at = min(at, c.upAt)
	}
	if at != c.alarm {
		c.alarm = at
		k.alarms.set(c.leaf, int64(at))
	}
}
