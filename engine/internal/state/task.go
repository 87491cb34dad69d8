package state

import (
	"math"

	"github.com/rtsweep/rtsweep/engine/taskset"
)

// A Task is what is known of a task without knowing its jobs' actual work.
type Task struct {
	home    *Core
	pending int
	// The paper's u' is density - unused.
	density, unused Share
	sharePerWorkMs  float64
	// loadMs is the WCET, rounded so that adding and removing it is exact.
	loadMs           float64
	relativeDeadline taskset.Time

	index  int
	wcetMs float64
	period taskset.Time
}

// NewTask returns a task that has no home yet.
func NewTask(index int, t *taskset.Task) Task {
	return Task{
		index: index, period: t.Period, relativeDeadline: t.RelativeDeadline(),
		wcetMs: t.WCETMs, loadMs: math.Round(t.WCETMs*0x1p40) * 0x1p-40,
		density: ShareOf(t.Density()), sharePerWorkMs: WholeShare / t.Window().Ms(),
	}
}

// Index returns the task's place in the workload.
func (t *Task) Index() int { return t.index }

// Home returns the task's core.
func (t *Task) Home() *Core { return t.home }

// Period returns the time between releases.
func (t *Task) Period() taskset.Time { return t.period }

// RelativeDeadline returns the time from a release to its deadline.
func (t *Task) RelativeDeadline() taskset.Time { return t.relativeDeadline }

// WCETMs returns the most work that a job can have.
func (t *Task) WCETMs() float64 { return t.wcetMs }

// Density returns the paper's u.
func (t *Task) Density() Share { return t.density }

// Unused returns how far the paper's u' is below u.
func (t *Task) Unused() Share { return t.unused }

// Pending returns the number of released jobs that have not finished.
func (t *Task) Pending() int { return t.pending }

// UnusedBy returns the part of the density that a job with so much work gives up when it ends.
func (t *Task) UnusedBy(workMs float64) Share { return t.density - 1 - Share(workMs*t.sharePerWorkMs) }

// Admit counts a released job.
func (t *Task) Admit() {
	c := t.home
	c.demand += t.unused
	c.loadMs += t.loadMs
	t.unused = 0
	t.pending++
}

// Finish counts the end of the oldest job, which had so much work.
func (t *Task) Finish(workMs float64) {
	c := t.home
	c.loadMs -= t.loadMs
	t.pending--
	if t.pending == 0 {
		t.unused = t.UnusedBy(workMs)
		c.demand -= t.unused
	}
}
