package policy

import "math"

// A cachedPlan is a core's last answer. Planning looks at all tasks of the core, so an
// answer is kept for a number of events in proportion to them.
type cachedPlan struct {
	// speed is safe up to untilMs.
	speed, untilMs        float64
	eventsLeft, idlesLeft int
}

func (k *cachedPlan) keep(speed, untilMs float64, tasks int) {
	k.speed, k.untilMs = speed, untilMs
	k.eventsLeft = tasks / 2
	if math.IsInf(speed, 1) {
		k.eventsLeft = tasks / 16 // the top speed is dear
	}
}

// use returns how long the plan is still safe, and whether that is worth keeping it.
func (k *cachedPlan) use(nowMs, leastMs float64) (leftMs float64, holds bool) {
	// Shaved by the rounding of the two times.
	leftMs = float64(k.untilMs*(1-1e-15)) - nowMs
	if k.eventsLeft > 0 && leftMs > leastMs {
		k.eventsLeft--
		return leftMs, true
	}
	return 0, false
}

// skipsIdle reports whether an idle core does without looking ahead this time.
func (k *cachedPlan) skipsIdle() bool {
	if k.idlesLeft == 0 {
		return false
	}
	k.idlesLeft--
	return true
}

// plannedWhileIdle drops the plan. A look that gained nothing is not repeated soon.
func (k *cachedPlan) plannedWhileIdle(gained bool, points int) {
	k.eventsLeft = 0
	if !gained {
		k.idlesLeft = points / 16
	}
}
