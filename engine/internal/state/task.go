package state

import (
	"math"

	"github.com/rtsweep/rtsweep/engine/taskset"
)

// A Task is all that can be known of a task without knowing the actual work of its unfinished jobs. Its
// utilizations and its WCET are those at the top speed of its home.
type Task struct {
	home    *Core
	pending int
	// unused is the part of the density that the last job did not need. The paper's u' is density - unused.
	density, unused Share
	sharePerWorkMs  float64
	// loadMs is the WCET, rounded so that adding and removing it is exact.
	loadMs           float64
	relativeDeadline taskset.Time

	arrivals Arrivals

	index  int
	wcetMs float64
	period taskset.Time
	// These copies in ms save policies a division.
	periodMs, deadlineMs float64

	spec                *taskset.Task
	topSpeed, msPerWork float64
}

// Arrivals are the times of a task's arrivals that a policy may know. The loop keeps them up to date.
type Arrivals struct {
	// Oldest is the arrival of the oldest pending job.
	Oldest taskset.Time
	// The next job does not arrive before Earliest, nor sooner than LeastMs from now. LeastMs is negative if
	// the job may have arrived already, and still be waiting for its release.
	Earliest taskset.Time
	LeastMs  float64
}

// Arrivals returns the task's arrivals, for reading and writing.
func (t *Task) Arrivals() *Arrivals { return &t.arrivals }

// NewTask returns a task that has no home yet.
func NewTask(index int, spec *taskset.Task) (t Task) {
	t.Reset(index, spec)
	return t
}

// Reset is NewTask in place.
func (t *Task) Reset(index int, spec *taskset.Task) {
	*t = Task{}
	t.index, t.spec = index, spec
	t.period, t.relativeDeadline = spec.Period, spec.RelativeDeadline()
	t.periodMs, t.deadlineMs = t.period.Ms(), t.relativeDeadline.Ms()
	t.arrivals.Earliest, t.arrivals.LeastMs = spec.Offset, math.Inf(-1)
	t.scale(1)
}

// scale works out the task's WCET and density on a core with the given top speed.
func (t *Task) scale(topSpeed float64) {
	windowMs := min(t.periodMs, t.deadlineMs)
	t.topSpeed, t.msPerWork = topSpeed, 1/topSpeed
	t.wcetMs = float64(t.spec.WCETMs * t.msPerWork)
	t.loadMs = math.Round(t.wcetMs*0x1p40) * 0x1p-40
	t.density = ShareOf(t.wcetMs / windowMs)
	t.sharePerWorkMs = WholeShare * t.msPerWork / windowMs
}

// Spec returns the task as the workload has it.
func (t *Task) Spec() *taskset.Task { return t.spec }

// MsPerWork returns the time that a unit of work takes at the top speed of its home.
func (t *Task) MsPerWork() float64 { return t.msPerWork }

// DensityOn returns what Density would be with another home.
func (t *Task) DensityOn(c *Core) Share {
	topSpeed := c.topSpeed
	if topSpeed == t.topSpeed {
		return t.density
	}
	return ShareOf(t.spec.WCETMs * (1 / topSpeed) / t.spec.Window().Ms())
}

// Index returns the task's place in the workload.
func (t *Task) Index() int { return t.index }

// Home returns the task's core.
func (t *Task) Home() *Core { return t.home }

// Period returns the time between releases.
func (t *Task) Period() taskset.Time { return t.period }

// RelativeDeadline returns the time from a release to its deadline.
func (t *Task) RelativeDeadline() taskset.Time { return t.relativeDeadline }

// PeriodMs is Period in ms.
func (t *Task) PeriodMs() float64 { return t.periodMs }

// DeadlineMs is RelativeDeadline in ms.
func (t *Task) DeadlineMs() float64 { return t.deadlineMs }

// WCETMs returns the most work that a job can have.
func (t *Task) WCETMs() float64 { return t.wcetMs }

// Density returns WCET / min(deadline, period), which the paper calls u.
func (t *Task) Density() Share { return t.density }

// Unused returns how far the paper's u' is below u.
func (t *Task) Unused() Share { return t.unused }

// Pending returns the number of released jobs that have not finished.
func (t *Task) Pending() int { return t.pending }

// A Weight says how a task's jobs count in its core's demand.
type Weight struct {
	density        Share
	sharePerWorkMs float64
}

// Weight returns the task's weight.
func (t *Task) Weight() Weight { return Weight{t.density, t.sharePerWorkMs} }

// UnusedBy returns the part of the density that a job gives up when it ends, if it had so much work.
func (w Weight) UnusedBy(workMs float64) Share { return w.density - 1 - Share(workMs*w.sharePerWorkMs) }

// Admit counts a job that is released. Until that job ends, the task demands its whole density.
func (t *Task) Admit() {
	c := t.home
	c.demand += t.unused
	c.loadMs += t.loadMs
	t.unused = 0
	t.pending++
}

// Finish counts the end of the oldest job, which had so much work. If no other is pending, the demand falls.
func (t *Task) Finish(workMs float64) {
	c := t.home
	c.loadMs -= t.loadMs
	t.pending--
	if t.pending == 0 {
		t.unused = t.Weight().UnusedBy(workMs)
		c.demand -= t.unused
	}
}
