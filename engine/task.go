package engine

import (
	"math"

	"github.com/rtsweep/rtsweep/engine/internal/state"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

// A Task is the state of one task. Of its pending jobs only the oldest is ready
// to run. Its work and its utilization are those at the top speed of its home.
type Task state.Task

func (t *Task) state() *state.Task { return (*state.Task)(t) }

// Index returns the task's place in the workload, from 0.
func (t *Task) Index() int { return t.state().Index() }

// Spec returns the task as the workload has it. Its list of jobs is left out, because that would show the
// future.
func (t *Task) Spec() taskset.Task {
	spec := *t.state().Spec()
	spec.Jobs = nil
	return spec
}

// Core returns the task's home, which is the core that it is assigned to. In a [Group], that is the group's
// first core.
func (t *Task) Core() *Core { return (*Core)(t.state().Home()) }

// PeriodMs returns the time between releases.
func (t *Task) PeriodMs() float64 { return t.state().PeriodMs() }

// DeadlineMs returns the time from a release to its deadline.
func (t *Task) DeadlineMs() float64 { return t.state().DeadlineMs() }

// JitterMs returns the longest that a job's release may follow its arrival.
func (t *Task) JitterMs() float64 { return t.state().Spec().Jitter.Ms() }

// LeastGap returns the shortest time between two arrivals. That is the period, unless the task lists arrivals
// that are closer.
func (t *Task) LeastGap() taskset.Time { return t.state().Spec().LeastGap() }

// WCETMs returns the most work that a job can have.
func (t *Task) WCETMs() float64 { return t.state().WCETMs() }

// Stall returns the share of a job that waits for memory. With a stall of m, what takes t at the top speed takes
// t × ((1 − m) / s + m) at a share s of that speed.
func (t *Task) Stall() float64 { return t.state().Spec().Stall }

// PowerRatio returns the factor on a core's dynamic power while it runs the task. It is 1 unless the task has another.
func (t *Task) PowerRatio() float64 {
	ratio, _ := t.state().Spec().OwnPowerRatio()
	return ratio
}

// Utilization returns WCET / min(deadline, period).
func (t *Task) Utilization() float64 { return t.state().Density().Fraction() }

// UtilizationOn returns what Utilization would be with another home.
func (t *Task) UtilizationOn(core *Core) float64 { return t.state().DensityOn(core.state()).Fraction() }

// DynamicUtilization equals Utilization while a job is pending. Otherwise it has the work of the last job in
// place of the WCET.
func (t *Task) DynamicUtilization() float64 {
	return (t.state().Density() - t.state().Unused()).Fraction()
}

// Pending returns the number of released jobs that have not finished.
func (t *Task) Pending() int { return t.state().Pending() }

// DoneMs returns the work done so far on the oldest pending job.
func (t *Task) DoneMs() float64 {
	if t.Pending() == 0 {
		return 0
	}
	doneMs := t.state().Home().Loop().DoneMs(t.state())
	// The result is rounded, because its last bits would tell a policy the job's actual work.
	const almostHalf = 0.5 - 0x1p-54 // gives math.Round's result, with no branch
	return max(0, float64(math.Trunc(float64(doneMs*0x1p32)+almostHalf)*0x1p-32))
}

// NextReleaseMs returns the time until the task's next release. For a sporadic task, that is the earliest that
// it may be.
func (t *Task) NextReleaseMs() float64 { return t.state().Home().Loop().TaskReleaseMs(t.state()) }
