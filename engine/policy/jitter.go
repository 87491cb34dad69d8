package policy

import (
	"math"

	"github.com/rtsweep/rtsweep/engine"
)

// Jitter takes time from a job, as its deadline counts from its arrival and not from its release.
// A task with a period of 10, a WCET of 2 and a jitter of 6 has a utilization of 0.2. But a job
// of it may have only 4 to run in, so to be sure of its deadlines it needs half a core.

func hasJitter(task *engine.Task) bool { return task.JitterMs() > 0 }

// jitteredWindowMs is the time in which a job must run, however late it is released. Without jitter it is windowMs.
func jitteredWindowMs(task *engine.Task) float64 {
	return max(0, min(task.PeriodMs(), task.DeadlineMs()-task.JitterMs()))
}

// jitterLoad is the share of a core that a task needs beside its utilization. Without jitter it is exactly 0.
func jitterLoad(task *engine.Task, core *engine.Core) float64 {
	if !hasJitter(task) {
		return 0
	}
	if jitteredWindowMs(task) == 0 {
		return math.Inf(1)
	}
	return float64(task.UtilizationOn(core) * (windowMs(task)/jitteredWindowMs(task) - 1))
}
