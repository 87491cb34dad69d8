package engine

import (
	"math"

	"github.com/rtsweep/rtsweep/engine/internal/kernel"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

// A Job is a ready job, as a [Scheduler] sees it. Its times are whole nanoseconds from the start of the run, so
// that equal times are equal.
type Job kernel.Job

func (j *Job) state() *kernel.Job { return (*kernel.Job)(j) }

// Task returns the job's task.
func (j *Job) Task() *Task { return (*Task)(j.state().Task()) }

// PeriodNs returns the period of the job's task.
func (j *Job) PeriodNs() int64 { return int64(j.state().Task().Period()) }

// Priority returns the priority of the job's task. The least is the most urgent.
func (j *Job) Priority() float64 { return j.state().Task().Spec().Priority }

// ArrivalNs returns when the job arrived. With jitter, it was released later.
func (j *Job) ArrivalNs() int64 { return int64(j.state().Arrival()) }

// DeadlineNs returns when the job is due.
func (j *Job) DeadlineNs() int64 { return int64(j.state().Deadline()) }

// NowNs returns the present time, rounded down.
func (j *Job) NowNs() int64 { return int64(j.state().Kernel().Now()) }

// HasCore reports whether the job has been given a core, which may still be asleep or waking.
func (j *Job) HasCore() bool { return j.state().HasCore() }

// Running reports whether the job has a core that runs it.
func (j *Job) Running() bool { return j.state().Running() }

// LeftMs returns what is left of the job's WCET and of its costs of resuming, at its core's top speed.
func (j *Job) LeftMs() float64 { return j.state().LeftMs() }

// LatestStartNs returns the time at which the job has no laxity left, if it does not run until then. It is
// rounded down.
func (j *Job) LatestStartNs() int64 {
	leftNs := math.Ceil(float64((j.LeftMs() - Tolerance) * float64(taskset.Millisecond)))
	return j.DeadlineNs() - int64(min(leftNs, float64(MaxHorizon)))
}
