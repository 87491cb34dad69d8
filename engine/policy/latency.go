package policy

import (
	"math"

	"github.com/rtsweep/rtsweep/engine"
)

// everyLatency is the hazards that come from the hardware.
const everyLatency = engine.SlowWakeUp | engine.LateWakeUp | engine.SlowSpeedChange

// lateMs returns how long a job may have to wait for a sleeping core. That is 0 unless cores wake late, because a
// core otherwise starts to wake early enough to be up when it is due.
func lateMs(platform *engine.Platform, core *engine.Core) float64 {
	if !platform.WakesLate {
		return 0
	}
	return core.Cluster().LongestWakeMs()
}

// changeMs returns the longest that a core may wait for a new speed. A request first waits for the change that is
// under way, and then for its own change.
func changeMs(core *engine.Core) float64 { return 2 * core.Cluster().SpeedChangeMs }

// delayMs returns how long an idle core can put off new jobs, and still meet their deadlines by EDF at the top speed.
// The tasks must be sorted by their windows P, the shortest first. The delay is the least P_i × (1 − Σ_{k≤i} u_k).
// For the tasks (10, 2) and (20, 6), it is the lesser of 10 × 0.8 and 20 × 0.5, which is 8 ms.
func delayMs(tasks []*engine.Task) float64 {
	leastMs := math.Inf(1)
	utilization := 0.0
	for _, task := range tasks {
		utilization += task.Utilization()
		leastMs = min(leastMs, windowMs(task)*(1-utilization))
	}
	return leastMs
}
