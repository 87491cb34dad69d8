package policy

import "math"

// A cachedPlan is the last speed that was planned for a core. Planning looks at all tasks of the core, so a plan is
// reused for a number of events in proportion to the tasks. The cost of a job then hardly grows with their number.
type cachedPlan struct {
	// speed is safe up to untilMs.
	speed, untilMs float64
	// eventsLeft counts the calls of Pace, and idlesLeft the calls of Idle, that may still do without a new plan.
	eventsLeft, idlesLeft int
}

func (k *cachedPlan) keep(speed, untilMs float64, tasks int) {
	k.speed, k.untilMs = speed, untilMs
	k.eventsLeft = tasks / 2
	if math.IsInf(speed, 1) {
		k.eventsLeft = tasks / 16 // The top speed takes much energy, so the core checks sooner whether it is needed.
	}
}

// use reports whether the plan serves for one more event, and for how long it is still safe. A plan with no more
// than leastMs left is not worth reusing.
func (k *cachedPlan) use(nowMs, leastMs float64) (leftMs float64, holds bool) {
	// The factor takes off the most that rounding can have added to the difference of the two times.
	leftMs = float64(k.untilMs*(1-1e-15)) - nowMs
	if k.eventsLeft > 0 && leftMs > leastMs {
		k.eventsLeft--
		return leftMs, true
	}
	return 0, false
}

// skipsIdle reports whether an idle core should skip planning this time, and sleep only until its next release.
func (k *cachedPlan) skipsIdle() bool {
	if k.idlesLeft == 0 {
		return false
	}
	k.idlesLeft--
	return true
}

// plannedWhileIdle drops the cached speed. If planning did not gain a longer sleep, the next few idle times skip it.
func (k *cachedPlan) plannedWhileIdle(gained bool, points int) {
	k.eventsLeft = 0
	if !gained {
		k.idlesLeft = points / 16
	}
}
