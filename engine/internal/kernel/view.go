package kernel

import (
	"math"

	"github.com/rtsweep/rtsweep/engine/internal/state"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

// This file answers the questions that a policy or a scheduler may ask in a run.

// NowMs implements state.Loop.
func (k *Kernel) NowMs(*state.Core) float64 { return k.origin.Ms() + k.nowMs }

// Speed implements state.Loop.
func (k *Kernel) Speed(c *state.Core) float64 {
	if !k.started {
		return 0
	}
	return k.cores[c.Index()].domain.speed
}

// Asleep implements state.Loop.
func (k *Kernel) Asleep(c *state.Core) bool { return k.cores[c.Index()].mode == asleep }

// CoreReleaseMs implements state.Loop.
func (k *Kernel) CoreReleaseMs(c *state.Core) float64 {
	g := k.cores[c.Index()].group
	if k.started && k.keepsForecasts {
		return k.gapMs(g)
	}
	first := state.Never
	for i := range k.jobs {
		if j := &k.jobs[i]; j.task.Home() == &g.cores[0].Core {
			first = min(first, j.task.Arrivals().Earliest)
		}
	}
	return max(0, k.MsUntil(first))
}

// TaskReleaseMs implements state.Loop.
func (k *Kernel) TaskReleaseMs(t *state.Task) float64 {
	return max(0, k.MsUntil(t.Arrivals().Earliest))
}

// Clock implements state.Loop.
func (k *Kernel) Clock(*state.Core) state.Clock {
	return state.Clock{Instant: k.origin, AheadMs: -k.nowMs}
}

// DoneMs implements state.Loop.
func (k *Kernel) DoneMs(t *state.Task) float64 {
	j := &k.jobs[t.Index()]
	if j.offered {
		return 0
	}
	return j.doneMs()
}

// doneMs returns the work done on the job, less its costs of resuming. So it may be negative.
func (j *Job) doneMs() float64 {
	leftMs := j.leftMs
	if j.Running() {
		leftMs = j.core.finishAt - j.core.domain.readingAt(j.kernel.nowMs)
		if j.kernel.hasUnlikeTasks() {
			leftMs /= j.clockPerWork(j.core.domain.speed)
		}
	}
	return float64(j.workMs*j.task.MsPerWork()) - leftMs
}

// Moved implements state.Loop.
func (k *Kernel) Moved(t *state.Task, from *state.Core) {
	j, to := &k.jobs[t.Index()], &k.cores[t.Home().Index()]
	j.group.forecast.remove(t.Index())
	k.join(j)
	k.migrate(j, &k.cores[from.Index()], to)
	j.lastCore = nil
	to.heldUntil = 0
	k.markCore(to)
}

// EndMoves implements state.Loop.
func (k *Kernel) EndMoves() { k.rules.Moves = false }

// Task returns the job's task.
func (j *Job) Task() *state.Task { return &j.task }

// Kernel returns the kernel that runs the job.
func (j *Job) Kernel() *Kernel { return j.kernel }

// Arrival returns the time from which the job's deadline counts.
func (j *Job) Arrival() taskset.Time { return j.task.Arrivals().Oldest }

// Deadline returns the time at which the job is due.
func (j *Job) Deadline() taskset.Time { return j.task.Arrivals().Oldest + j.task.RelativeDeadline() }

// HasCore reports whether the job has a core, in any mode.
func (j *Job) HasCore() bool { return j.core != nil }

// Running reports whether the job runs now. One that has a sleeping or waking core does not.
func (j *Job) Running() bool { return j.core != nil && j.core.mode == busy }

// LeftMs returns what is left of the job's WCET and of its costs.
func (j *Job) LeftMs() float64 {
	// The work done is rounded, because its last bits would tell a scheduler the job's actual work.
	return max(0, j.task.WCETMs()-float64(math.Round(j.doneMs()*0x1p36)*0x1p-36))
}
