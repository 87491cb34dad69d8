package state

import (
	"github.com/rtsweep/rtsweep/engine/power"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

// A Loop performs a run, and answers a policy's questions about time.
type Loop interface {
	NowMs(c *Core) float64
	Speed(c *Core) float64
	Asleep(c *Core) bool
	// These return the time until the next release of any of a core's tasks, and of one task.
	CoreReleaseMs(c *Core) float64
	TaskReleaseMs(t *Task) float64
	Clock(c *Core) Clock
	// DoneMs returns the work done on a task's oldest job, which must be pending.
	DoneMs(t *Task) float64

	// Moved is called when a task has got a new home, once the run has started.
	Moved(t *Task, from *Core)
	// EndMoves is called when the policy promises that no task will move again.
	EndMoves()
}

// A Workload is package engine's, for the packages that cannot import that one. The two must have the same
// fields.
type Workload struct {
	Tasks         []taskset.Task
	Execution     taskset.Execution
	Seed          uint64
	Horizon       taskset.Time
	ArrivalSpread float64
}

// A Chip lists the tasks and the cores of a run, by index. Their memory belongs to the loop.
type Chip struct {
	Tasks []*Task
	Cores []*Core
	Loop  Loop
}

// A Policy is a user's policy, in the form in which a loop calls it.
type Policy interface {
	Released(t *Task)
	Idle(c *Core) (sleep bool, forMs float64)
	Pace(c *Core) (speed, forMs float64)
	Prepare(c *Core) (speed, forMs float64)
	SleepState(c *Core, gapMs float64) int

	JobReleased(t *Task, c *Core)
	JobStarted(t *Task, c *Core)
	JobEnded(t *Task, deadline taskset.Time, workMs float64) (timer taskset.Time)
	TimerExpired(t *Task)
}

// Rules are what the platform and the policy fix for a whole run.
type Rules struct {
	Policy Policy
	// These say whether Released, Idle, Pace, Prepare and SleepState may be called, in that order.
	Moves, DecidesSleep, Paces, Prepares, ChoosesState bool
	// Follows says the same of the other four methods. PacesIdleCores has Pace called in the place of Prepare.
	Follows, PacesIdleCores bool

	// Features are all that the run uses. They decide which loop performs it.
	Features Features

	Power *power.Model
	// Discrete is a copy of Power.Discrete(), for the hot loops.
	Discrete bool
	// Every speed is kept between Floor and Ceiling.
	Floor, Ceiling Share
	Sleeps         bool
	// SleepAfterMs is the shortest gap that a core sleeps through. It is infinite unless Sleeps is set.
	SleepAfterMs float64
}

// RequestFor turns a governor's speed into a request. A speed of 2 or more, or NaN, asks for the ceiling.
func (r *Rules) RequestFor(speed float64) Share {
	if !(speed < 2) {
		return r.Ceiling
	}
	return ShareOf(max(speed, 0))
}

// SetsAlarms reports whether the policy may be asked between releases.
func (r *Rules) SetsAlarms() bool { return r.DecidesSleep || r.Paces }

// Asks reports whether the policy is called in the run at all.
func (r *Rules) Asks() bool { return r.Moves || r.SetsAlarms() || r.ChoosesState || r.Follows }

// An Observer is told what happens in a run. Jobs count from 0 in each task.
type Observer interface {
	Released(t *Task, job int64, at taskset.Time)
	Moved(t *Task, job int64, from *Core)
	Finished(t *Task, job int64)
	Missed(t *Task, job int64, deadline taskset.Time)
	// Doing is told what a core does from now on, which may be what it did before.
	// The task is nil if it runs none.
	Doing(c *Core, t *Task, job int64)
}

// A JobKey orders jobs for EDF. Its high bits hold the deadline, and its low bits hold the task's slot in the
// calendar, which breaks ties. The deadline may wrap around, so compare keys only with Before.
type JobKey int64

const (
	slotBits = 14
	slotMask = 1<<slotBits - 1
)

// KeyOf returns the key of a job.
func KeyOf(deadline taskset.Time, slot int) JobKey { return JobKey(deadline)<<slotBits | JobKey(slot) }

// Before reports whether the job is more urgent than another.
func (k JobKey) Before(other JobKey) bool { return k-other < 0 }

// Slot returns the slot of the job's task.
func (k JobKey) Slot() int { return int(k & slotMask) }
