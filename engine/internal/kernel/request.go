package kernel

import "github.com/rtsweep/rtsweep/engine/internal/state"

// request returns the speed that a core asks for. That is the governor's answer, or without one the tasks'
// demand.
func (k *Kernel) request(c *core) state.Share {
	if !k.rules.Paces {
		return c.Demand()
	}
	var speed, forMs float64
	c.Hold().Stands = c.Hold().Stands && c.mode == busy && c.paceAt > k.instant
	switch {
	case c.Hold().Stands:
		return c.Hold().Request
	case c.mode == busy || k.rules.PacesIdleCores:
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

// setCoreAlarm sets a core's alarm to the next time at which it must act without being prompted.
func (k *Kernel) setCoreAlarm(c *core) {
	at := c.paceAt
	c.allowsForCluster = c.domain.asleep
	switch {
	case c.mode == asleep:
		at = min(at, k.wakeStart(c))
	case c.mode != waking:
	case k.isPunctual && len(c.group.cores) == 1 && c.heldUntil == 0 &&
		c.upAt == c.due && c.due > k.instant && c.due < k.setup.Horizon:
		// The core is up just at a release that is sure to come. That release marks it, so it needs no alarm.
	default:
		at = min(at, c.upAt)
	}
	if at != c.alarm {
		c.alarm = at
		k.alarms.set(c.leaf, int64(at))
	}
}
