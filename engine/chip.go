package engine

import (
	"fmt"
	"math"

	"github.com/rtsweep/rtsweep/engine/taskset"
)

// A share is a utilization or a speed in units of 2^-52.
type share int64

const wholeShare = 1 << 52

// shareOf rounds up, so that a speed never falls short of the work it is for.
func shareOf(fraction float64) share { return share(fraction*wholeShare) + 1 }

func (s share) fraction() float64 { return float64(float64(s) * (1.0 / wholeShare)) }

const noTask = -1

// never is later than any release or deadline.
const never = taskset.Time(math.MaxInt64 / 2)

// toMs converts faster than Time.Ms, and may differ from it in the last bit.
func toMs(t taskset.Time) float64 { return float64(float64(t) * 1e-6) }

// A Chip is the state of a run, as a [Policy] sees it.
type Chip struct {
	// tasks is in the order that breaks ties between equal deadlines.
	tasks   []Task
	byIndex []*Task
	cores   []Core
	domains []domain

	calendar calendar
	// cursor is the place in the calendar of the first job not yet released.
	cursor int
	// changed lists the cores to dispatch at this instant.
	changed []int
	// unoffered holds the tasks of this instant that the policy has yet to see.
	unoffered indexSet

	mover    Mover
	sleeper  Sleeper
	governor Governor
	tracer   *tracer
	// alarmed marks a policy that can set alarms.
	alarmed bool
	// offered is the task that the policy may move now; before the start, any.
	offered int
	started bool
	// settling marks a run that moves no more tasks, until it has tried to go on lazily.
	settling bool
	// neverLazy is set by tests.
	neverLazy bool

	floor, ceiling share
	discrete       bool
	sleeps         bool
	// sleepAfterMs is the threshold less the tolerance.
	sleepAfterMs float64
	toleranceMs  float64
	// jobRoundingMs bounds the error that one job adds to the ends of later ones.
	jobRoundingMs float64
	platform      Platform
	result        Result
	ledger        ledger
	lazy          *lazyRun
}

// Platform returns the processor of this run.
func (ch *Chip) Platform() Platform { return ch.platform }

// CoreCount returns the number of cores.
func (ch *Chip) CoreCount() int { return len(ch.cores) }

// Core returns the core with an index, from 0.
func (ch *Chip) Core(index int) *Core { return &ch.cores[index] }

// TaskCount returns the number of tasks.
func (ch *Chip) TaskCount() int { return len(ch.tasks) }

// Task returns the task with an index in the workload, from 0.
func (ch *Chip) Task(index int) *Task { return ch.byIndex[index] }

// Move makes a core the home of a task, and ends any delay of that core's wake-up.
//
// A job runs on one core only, so once the run has started Move panics unless
// the task is the one passed to [Mover.Released] and has no older pending job.
func (ch *Chip) Move(task *Task, to *Core) {
	from := task.home
	if ch.started && (task.index != ch.offered || task.pending != 1) {
		panic(fmt.Sprintf("engine: the policy moved task %d, which was not just released or has an older job pending", task.index))
	}
	if from == to {
		return
	}
	from.taskCount--
	from.utilization -= task.density
	from.demand -= task.density - task.unused
	to.adopt(task)
	if !ch.started {
		return
	}
	from.loadMs -= task.loadMs
	to.loadMs += task.loadMs
	from.upcoming.remove(task.next)
	to.upcoming.add(task.next)
	if to.wakeAt != 0 {
		to.wakeAt = 1 // long past
	}
	ch.markChanged(from)
	ch.result.Migrations++
	if ch.tracer != nil {
		ch.tracer.move(task, from)
	}
}

// Settle tells the engine that the policy will move no more tasks in this run.
// [Mover.Released] is not called again, and most runs go much faster from the
// next release that finds every core idle.
func (ch *Chip) Settle() { ch.mover, ch.settling = nil, true }

// resize returns a slice of length n, with room to spare so that runs of
// similar size do not allocate. Old elements may survive.
func resize[T any](s []T, n int) []T {
	if n > cap(s) {
		return make([]T, n, n+n/2+16)
	}
	return s[:n]
}
