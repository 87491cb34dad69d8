package engine

import (
	"math"

	"github.com/rtsweep/rtsweep/engine/taskset"
)

// A Task is the state of one periodic task. Of its pending jobs only the
// oldest, its head, is ready to run.
type Task struct {
	home    *Core
	pending int
	// next is the place in the calendar of the next release.
	next int

	// The head job.
	key            jobKey
	deadline       taskset.Time
	workMs, leftMs float64

	// The paper's u' is density - unused.
	density, unused  share
	sharePerWorkMs   float64
	relativeDeadline taskset.Time
	// loadMs is the WCET, rounded so that adding and removing it is exact.
	loadMs float64

	index          int
	wcetMs         float64
	period, offset taskset.Time
}

// A jobKey orders jobs for EDF. Its high bits hold the deadline and may wrap
// around; its low bits hold the task's place in Chip.tasks, which breaks ties.
type jobKey int64

const (
	slotBits = 14
	slotMask = 1<<slotBits - 1
)

func keyOf(deadline taskset.Time, slot int) jobKey { return jobKey(deadline)<<slotBits | jobKey(slot) }

func (k jobKey) before(other jobKey) bool { return k-other < 0 }

func (k jobKey) slot() int { return int(k & slotMask) }

// Index returns the task's place in the workload, from 0.
func (t *Task) Index() int { return t.index }

// Core returns the task's home.
func (t *Task) Core() *Core { return t.home }

// PeriodMs returns the time between releases.
func (t *Task) PeriodMs() float64 { return t.period.Ms() }

// DeadlineMs returns the time from a release to its deadline.
func (t *Task) DeadlineMs() float64 { return t.relativeDeadline.Ms() }

// WCETMs returns the most work that a job can have.
func (t *Task) WCETMs() float64 { return t.wcetMs }

// Utilization returns WCET / min(deadline, period).
func (t *Task) Utilization() float64 { return t.density.fraction() }

// DynamicUtilization is Utilization while a job is pending. Otherwise it has
// the work of the last job in place of the WCET.
func (t *Task) DynamicUtilization() float64 { return (t.density - t.unused).fraction() }

// Pending returns the number of released jobs that have not finished.
func (t *Task) Pending() int { return t.pending }

// DoneMs returns the work done so far on the oldest pending job.
func (t *Task) DoneMs() float64 {
	if t.pending == 0 {
		return 0
	}
	// Rounded, because the last bits would betray the job's actual work.
	return max(0, float64(math.Round(t.doneMs()*0x1p32)*0x1p-32))
}

func (t *Task) doneMs() float64 {
	if c := t.home; c.running == t {
		return t.workMs - (c.finishAt - c.domain.clockMs)
	}
	return t.workMs - t.leftMs
}

// NextReleaseMs returns the time until the next release.
func (t *Task) NextReleaseMs() float64 {
	return t.home.domain.msUntil(t.home.chip.calendar.jobs[t.next].at)
}

// headJob returns the number of the oldest pending job, from 0.
func (t *Task) headJob() int64 {
	return int64((t.deadline - t.relativeDeadline - t.offset) / t.period)
}

// unusedBy returns the part of the density that a job with so much work gives up when it ends.
func (t *Task) unusedBy(workMs float64) share { return t.density - 1 - share(workMs*t.sharePerWorkMs) }

// admit counts a released job.
func (t *Task) admit(j *job) {
	c := t.home
	c.demand += t.unused
	c.loadMs += t.loadMs
	c.upcoming.add(int(j.next))
	t.unused, t.next = 0, int(j.next)
	if t.pending++; t.pending == 1 {
		t.setHead(j.at+t.relativeDeadline, j.workMs)
	}
}

func (t *Task) setHead(deadline taskset.Time, workMs float64) {
	t.deadline, t.workMs, t.leftMs = deadline, workMs, workMs
	t.key = keyOf(deadline, t.key.slot())
}
