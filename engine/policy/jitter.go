package policy

import (
	"math"

	"github.com/rtsweep/rtsweep/engine"
)

// Jitter takes time from a job, because the job's deadline counts from its arrival and not from its release. The task
// (10, 2) has a utilization of 0.2. With a jitter of 6, a job may have only 4 ms to run in, so the task needs half a
// core to be sure of its deadlines. Its jittered window is 4 ms, and its jitter load is 0.5 − 0.2 = 0.3.

func hasJitter(task *engine.Task) bool { return task.JitterMs() > 0 }

// jitteredWindowMs returns the time that a job has to run in, if it is released as late as its jitter allows.
// Without jitter, this equals windowMs.
func jitteredWindowMs(task *engine.Task) float64 {
	return max(0, min(task.PeriodMs(), task.DeadlineMs()-task.JitterMs()))
}

// jitterLoad returns the share of a core that a task needs on top of its utilization. Without jitter it is exactly 0.
func jitterLoad(task *engine.Task, core *engine.Core) float64 {
	if !hasJitter(task) {
		return 0
	}
	if jitteredWindowMs(task) == 0 {
		return math.Inf(1)
	}
	return float64(task.UtilizationOn(core) * (windowMs(task)/jitteredWindowMs(task) - 1))
}
