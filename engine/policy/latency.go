package policy

import (
	"math"

	"github.com/rtsweep/rtsweep/engine"
)

// everyLatency is the hazards that come from the hardware.
const everyLatency = engine.SlowWakeUp | engine.LateWakeUp | engine.SlowSpeedChange

// lateMs returns how long a job may have to wait for a sleeping core. A core that
// wakes ahead is up when it is due.
func lateMs(platform *engine.Platform, core *engine.Core) float64 {
	if !platform.WakesLate {
		return 0
	}
	return core.Cluster().LongestWakeMs()
}

// changeMs returns the longest that a core may wait for a speed: a request waits for the
// change that is under way, and then for its own.
func changeMs(core *engine.Core) float64 { return 2 * core.Cluster().SpeedChangeMs }

// delayMs returns how long EDF at the top speed can put off the jobs that find a core idle:
// the least P_i × (1 − Σ_{k≤i} u_k), over its tasks from the shortest window up.
func delayMs(tasks []*engine.Task) float64 {
	leastMs, utilization := math.Inf(1), 0.0
	for _, task := range tasks {
		utilization += task.Utilization()
		leastMs = min(leastMs, windowMs(task)*(1-utilization))
	}
	return leastMs
}
