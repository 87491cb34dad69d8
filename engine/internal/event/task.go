package event

import (
	"github.com/rtsweep/rtsweep/engine/internal/calendar"
	"github.com/rtsweep/rtsweep/engine/internal/ledger"
	"github.com/rtsweep/rtsweep/engine/internal/state"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

// A task is a task with its head job. That is the oldest of its pending jobs, and the only one that is ready.
type task struct {
	// core is the task's home, as this loop's own type.
	core *core
	// next is the place in the calendar of the next release.
	next int

	// These describe the head job.
	key            state.JobKey
	deadline       taskset.Time
	workMs, leftMs float64

	state.Task
	offset taskset.Time
	tally  ledger.Tally
}

// headJob returns the number of the oldest pending job, from 0.
func (t *task) headJob() int64 {
	return int64((t.deadline - t.RelativeDeadline() - t.offset) / t.Period())
}

func (t *task) admit(j *calendar.Job) {
	t.Admit()
	t.next, t.Arrivals().Earliest = int(j.Next), j.At+t.Period()
	t.core.upcoming.add(t.next)
	if t.Pending() == 1 {
		t.setHead(j.At+t.RelativeDeadline(), j.WorkMs)
	}
}

func (t *task) setHead(deadline taskset.Time, workMs float64) {
	t.deadline = deadline
	t.workMs, t.leftMs = workMs, workMs
	t.key = state.KeyOf(deadline, t.key.Slot())
}
