package kernel

import (
	"github.com/rtsweep/rtsweep/engine/hardware"
	"github.com/rtsweep/rtsweep/engine/internal/state"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

// This file has cores and clusters fall asleep and wake. With a latency of 1, and a
// release at 10, a core is:
//
//	        2           9   10   11
//	ahead   │ asleep    │ waking │ busy
//	late    │ asleep         │ waking │ busy

// nextArrival returns the earliest that a job may arrive in a group. That may be past.
func (g *group) nextArrival() taskset.Time {
	if len(g.forecast.heap) == 0 {
		return state.Never
	}
	return taskset.Time(g.forecast.heap[0].first)
}

func (k *Kernel) gapMs(g *group) float64 { return max(0, k.msUntil(g.nextArrival())) }

// roundingMs keeps a time that is a whole nanosecond from being rounded down to the one before.
const roundingMs = 1e-12

// rest decides whether an idle core with no job falls asleep.
func (k *Kernel) rest(c *core) {
	sleeps, heldUntil := false, taskset.Time(0)
	switch {
	case c.Terms.KeptAwake:
	case k.rules.DecidesSleep:
		var forMs float64
		sleeps, forMs = k.rules.Policy.Idle(&c.Core)
		if forMs > 0 {
			heldUntil = k.after(forMs + roundingMs)
		}
	case k.rules.Sleeps:
		// Capped, so that a core with no task always sleeps.
		sleeps = k.gapMs(c.group) >= min(c.Island.ThresholdMs-state.Tolerance, 2*state.ToMs(state.MaxHorizon))
	}
	if !sleeps {
		return
	}
	c.heldUntil, c.due = heldUntil, max(heldUntil, c.group.nextArrival())
	c.sleep = k.chooseState(c, max(0, k.msUntil(c.due)))
	if c.sleep == nil {
		return
	}
	c.mode, c.sinceMs = asleep, k.nowMs
	c.domain.idleCores--
	c.domain.sleepers++
}

// chooseState returns the state that costs least over a gap, or nil if the core could not be up in time.
func (k *Kernel) chooseState(c *core, gapMs float64) (best *hardware.SleepState) {
	states := c.Island.Cluster.CoreSleep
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

// latencyMs returns the time that a sleeping core would take to wake.
func (c *core) latencyMs() float64 {
	if c.domain.asleep {
		return max(c.sleep.WakeMs, c.domain.cluster.ClusterSleep.WakeMs)
	}
	return c.sleep.WakeMs
}

// wakeStart returns when a sleeping core starts to wake, if no job comes that it did not foresee.
func (k *Kernel) wakeStart(c *core) taskset.Time {
	var lead taskset.Time
	if !k.setup.WakesLate {
		lead = nanoseconds(c.latencyMs())
	}
	switch {
	case c.job != nil:
		return c.heldUntil - lead
	case lead > 0:
		return c.due - lead
	}
	return state.Never
}

// nanoseconds is taskset.FromMs for a time that is not negative, but quicker.
func nanoseconds(ms float64) taskset.Time { return taskset.Time(float64(ms*1e6) + 0.5) }

// stir starts or ends a core's wake-up, if its time has come.
func (k *Kernel) stir(c *core) {
	if c.mode == asleep && k.wakeStart(c) <= k.instant {
		k.startWaking(c)
	}
	if c.mode == waking && c.upAt <= k.instant {
		k.bookRest(c)
		c.mode = idle
	}
}

func (k *Kernel) startWaking(c *core) {
	d := c.domain
	k.bookRest(c)
	k.totals.Wakeups++
	k.totals.SwitchMJ += c.sleep.WakeMJ
	if k.trace != nil {
		k.trace.spend(Wake, c, c.sleep.Name, c.sleep.WakeMJ)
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

// bookRest brings the time that a core has slept or been waking into the accounts.
func (k *Kernel) bookRest(c *core) {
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

// restCluster has a cluster whose cores all sleep do so too, if that costs less.
func (k *Kernel) restCluster(d *domain) {
	s, first := d.cluster.ClusterSleep, &d.cores[0]
	for i := range d.cores {
		if d.cores[i].due < first.due {
			first = &d.cores[i]
		}
	}
	gapMs, latencyMs := k.msUntil(first.due), max(s.WakeMs, first.sleep.WakeMs)
	if gapMs < latencyMs-state.Tolerance {
		return
	}
	savedMJ := float64((gapMs - latencyMs) * (d.cluster.Points[0].ClusterIdleW - s.PowerW))
	// The first core to wake is idle for longer.
	lostMJ := s.WakeMJ + float64((latencyMs-first.sleep.WakeMs)*(d.restingW-first.sleep.PowerW))
	if savedMJ > lostMJ+state.Tolerance {
		k.setClusterAsleep(d, true)
	}
}

func (k *Kernel) wakeCluster(d *domain) {
	s := d.cluster.ClusterSleep
	k.totals.ClusterMJ += s.WakeMJ
	if k.trace != nil {
		k.trace.spend(ClusterWake, &d.cores[0], s.Name, s.WakeMJ)
	}
	if s.WakeMs > 0 {
		d.upAt = k.Now() + nanoseconds(s.WakeMs)
	}
	k.setClusterAsleep(d, false)
}

// setClusterAsleep also sets the cores' alarms, since their latencies change.
func (k *Kernel) setClusterAsleep(d *domain, sleeps bool) {
	k.book(d)
	d.asleep = sleeps
	for i := range d.cores {
		if c := &d.cores[i]; c.mode == asleep {
			k.arm(c)
		}
	}
}
