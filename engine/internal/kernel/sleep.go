package kernel

import (
	"github.com/rtsweep/rtsweep/engine/hardware"
	"github.com/rtsweep/rtsweep/engine/internal/state"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

// This file lets cores and clusters fall asleep and wake. Say waking takes 1 ms, and the next release is at 10.
// A core either starts to wake ahead of that release, or wakes late:
//
//	        2           9        10       11
//	ahead   │ asleep    │ waking │ busy
//	late    │ asleep             │ waking │ busy

// nextArrival returns the earliest time at which a job may arrive in a group. That time may be past.
func (g *group) nextArrival() taskset.Time {
	if len(g.forecast.heap) == 0 || g.scans {
		first := state.Never
		for i := range g.forecast.heap {
			first = min(first, taskset.Time(g.forecast.heap[i].first))
		}
		return first
	}
	return taskset.Time(g.forecast.heap[0].first)
}

// scannedTasks is the number of tasks up to which it is quicker to look at each than to keep them in order.
const scannedTasks = 12

// updateForecast notes the earliest time at which a task's next job may arrive.
func (g *group) updateForecast(j *Job) {
	earliest := uint64(j.task.Arrivals().Earliest)
	if g.scans {
		g.forecast.heap[g.forecast.places[j.rank.task]].first = earliest
	} else {
		g.forecast.replace(&rank{first: earliest, task: j.rank.task})
	}
}

// gapMs returns the time until a group's next job may arrive.
func (k *Kernel) gapMs(g *group) float64 { return max(0, k.MsUntil(g.nextArrival())) }

// roundingMs keeps a time that is a whole nanosecond from being rounded down to the one before.
const roundingMs = 1e-12

// considerSleep decides whether an idle core with no job falls asleep.
func (k *Kernel) considerSleep(c *core) {
	sleeps, heldUntil := false, taskset.Time(0)
	nextArrival := c.group.nextArrival()
	switch {
	case c.Overrides().KeptAwake:
	case k.rules.DecidesSleep:
		var forMs float64
		sleeps, forMs = k.rules.Policy.Idle(&c.Core)
		if forMs > 0 {
			heldUntil = k.after(forMs + roundingMs)
		}
	case k.rules.Sleeps:
		sleeps = max(0, k.MsUntil(nextArrival)) >= state.SleepAfterMs(c.Island().ThresholdMs)
	}
	if !sleeps {
		return
	}
	c.heldUntil, c.due = heldUntil, max(heldUntil, nextArrival)
	c.sleep = k.chooseState(c, max(0, k.MsUntil(c.due)))
	if c.sleep == nil {
		return
	}
	c.mode, c.sinceMs = asleep, k.nowMs
	c.lead = k.leadFor(c.sleep)
	c.domain.idleCores--
	c.domain.sleepers++
}

// chooseState returns the sleep state that costs least over a gap, unless the policy chooses one itself. It
// returns nil if the core is to stay awake, as it must if it could not be up in time.
func (k *Kernel) chooseState(c *core, gapMs float64) (best *hardware.SleepState) {
	states := c.Island().Cluster.CoreSleep
	if k.rules.ChoosesState {
		choice := k.rules.Policy.SleepState(&c.Core, gapMs)
		if choice < 0 {
			return nil
		}
		states = states[choice : choice+1]
	}
	leastMJ := 0.0
	for i := range states {
		s := &states[i]
		costMJ := s.CostMJ(gapMs, c.domain.restingW)
		fits := s.WakeMs <= gapMs+state.Tolerance || k.setup.WakesLate && len(states) == 1
		if fits && (best == nil || costMJ < leastMJ) {
			best, leastMJ = s, costMJ
		}
	}
	return best
}

// wakeStart returns when a sleeping core will start to wake, unless a job comes that was not in the forecast.
func (k *Kernel) wakeStart(c *core) taskset.Time {
	lead := max(c.lead, c.domain.lead)
	switch {
	case c.job != nil:
		return c.heldUntil - lead
	case lead > 0:
		return c.due - lead
	}
	return state.Never
}

// leadFor returns how long before it is needed a core must start to wake from a state.
func (k *Kernel) leadFor(s *hardware.SleepState) taskset.Time {
	if k.setup.WakesLate {
		return 0
	}
	return nanoseconds(s.WakeMs)
}

// nanoseconds is a quicker taskset.FromMs, for a time that is not negative.
func nanoseconds(ms float64) taskset.Time { return taskset.Time(float64(ms*1e6) + 0.5) }

// advanceWakeUp starts or ends a core's wake-up, if the time for that has come.
func (k *Kernel) advanceWakeUp(c *core) {
	if c.mode == asleep && k.wakeStart(c) <= k.instant {
		k.startWaking(c)
	}
	if c.mode == waking && c.upAt <= k.instant {
		k.bookSleep(c)
		c.mode = idle
	}
}

func (k *Kernel) startWaking(c *core) {
	d := c.domain
	k.bookSleep(c)
	k.totals.Wakeups++
	k.totals.SwitchMJ += c.sleep.WakeMJ
	if k.isWatched {
		k.tellSpending(Wake, c, c.sleep.Name, c.sleep.WakeMJ)
	}
	c.mode = waking
	d.idleCores++
	d.sleepers--
	if d.asleep {
		k.wakeCluster(d)
	}
	c.upAt = d.upAt
	if c.sleep.WakeMs > 0 {
		c.upAt = max(d.upAt, k.Now()+nanoseconds(c.sleep.WakeMs))
	}
}

// bookSleep adds the time that a core has spent asleep or waking to the totals.
func (k *Kernel) bookSleep(c *core) {
	ms := k.nowMs - c.sinceMs
	c.sinceMs = k.nowMs
	switch c.mode {
	case asleep:
		k.totals.SleepMs += ms
		k.totals.SleepMJ += float64(ms * c.sleep.PowerW)
	case waking:
		k.totals.WakingMs += ms
	default:
	}
}

// considerClusterSleep is called when all the cores of a cluster sleep. It puts the cluster to sleep too, if
// that saves energy over the time until the first core is due.
func (k *Kernel) considerClusterSleep(d *domain) {
	s, first := d.cluster.ClusterSleep, &d.cores[0]
	for i := range d.cores {
		c := &d.cores[i]
		if c.job == nil && c.due <= k.instant {
			// The core has slept through the release at which it was due, because another core took that job.
			c.due = max(c.due, c.group.nextArrival())
		}
		if c.due < first.due {
			first = c
		}
	}
	gapMs := k.MsUntil(first.due)
	latencyMs := max(s.WakeMs, first.sleep.WakeMs)
	if gapMs < latencyMs-state.Tolerance {
		return
	}
	savedMJ := float64((gapMs - latencyMs) * (d.cluster.Points[0].ClusterIdleW - s.PowerW))
	// The first core has to wait for the cluster, so it is awake for longer.
	lostMJ := s.WakeMJ + float64((latencyMs-first.sleep.WakeMs)*(d.restingW-first.sleep.PowerW))
	if savedMJ > lostMJ+state.Tolerance {
		k.sendToSleep(d)
	}
}

func (k *Kernel) wakeCluster(d *domain) {
	s := d.cluster.ClusterSleep
	k.totals.ClusterMJ += s.WakeMJ
	if k.isWatched {
		k.tellSpending(ClusterWake, &d.cores[0], s.Name, s.WakeMJ)
	}
	if s.WakeMs > 0 {
		d.upAt = k.Now() + nanoseconds(s.WakeMs)
	}
	k.book(d)
	d.asleep, d.lead = false, 0
	for i := range d.cores {
		// An alarm that allowed for the cluster's latency is now too early.
		if c := &d.cores[i]; c.allowsForCluster {
			k.setCoreAlarm(c)
		}
	}
}

// sendToSleep puts a cluster to sleep. The first core to wake must now allow for the cluster's latency too, so
// its alarm is set again.
func (k *Kernel) sendToSleep(d *domain) {
	k.book(d)
	d.asleep, d.lead = true, k.leadFor(d.cluster.ClusterSleep)
	first, firstStart := 0, state.Never
	for i := range d.cores {
		if start := k.wakeStart(&d.cores[i]); start < firstStart {
			first, firstStart = i, start
		}
	}
	k.setCoreAlarm(&d.cores[first])
}
