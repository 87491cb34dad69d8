package engine

import (
	"github.com/rtsweep/rtsweep/engine/internal/kernel"
	"github.com/rtsweep/rtsweep/engine/internal/state"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

// A schedulerAdapter lets the kernel call a user's scheduler. With no scheduler, it ranks jobs by EDF.
type schedulerAdapter struct {
	chip       *Chip
	scheduler  Scheduler
	expirer    Expirer
	assigner   Assigner
	dispatcher Dispatcher
	// These are scratch space, for lists of jobs in the one form or the other.
	ready            []*Job
	starters, losers []*kernel.Job
	stalls           stallGuard
}

func (a *schedulerAdapter) Rank(j *kernel.Job) (first, second int64) {
	if a.scheduler == nil {
		return int64(j.Deadline()), int64(j.Arrival())
	}
	rank := a.scheduler.Rank((*Job)(j))
	return rank.First, rank.Second
}

func (a *schedulerAdapter) Expiry(j *kernel.Job) taskset.Time {
	expiry := taskset.Time(a.expirer.ExpiryNs((*Job)(j)))
	aheadMs := state.ToMs(max(expiry, 0) - j.Kernel().Now())
	if a.stalls.allow("ExpiryNs", aheadMs) != aheadMs {
		return state.Never
	}
	return expiry
}

func (a *schedulerAdapter) Assign(group int, jobs []*kernel.Job) ([]*kernel.Job, float64) {
	ready := a.ready[:len(jobs)]
	for i, j := range jobs {
		ready[i] = (*Job)(j)
	}
	chosen, forMs := a.assigner.Assign(a.chip.Group(group), ready)
	return statesOf(jobs, chosen), a.stalls.allow("Assign", forMs)
}

func (a *schedulerAdapter) JobReady(group int, j *kernel.Job) {
	a.dispatcher.JobReady(a.chip.Group(group), (*Job)(j))
}

func (a *schedulerAdapter) JobGone(group int, j *kernel.Job) {
	a.dispatcher.JobGone(a.chip.Group(group), (*Job)(j))
}

func (a *schedulerAdapter) Dispatch(group int) (starters, losers []*kernel.Job, forMs float64) {
	start, stop, forMs := a.dispatcher.Dispatch(a.chip.Group(group))
	return statesOf(a.starters, start), statesOf(a.losers, stop), a.stalls.allow("Dispatch", forMs)
}

// statesOf returns jobs as the kernel knows them, in the memory of scratch.
func statesOf(scratch []*kernel.Job, jobs []*Job) []*kernel.Job {
	states := scratch[:0]
	for _, j := range jobs {
		states = append(states, j.state())
	}
	return states
}

// start lets the platform's scheduler plan a run on a chip whose tasks are placed.
func (a *schedulerAdapter) start(ch *Chip) kernel.Scheduler {
	a.chip, a.scheduler = ch, ch.platform.Scheduling.Scheduler
	a.ready = state.Resize(a.ready, ch.TaskCount())
	if planner, ok := As[Planner](a.scheduler, "Plan"); ok {
		planner.Plan(ch)
	}
	calls := kernel.Scheduler{Calls: a}
	a.expirer, calls.Expires = As[Expirer](a.scheduler, "ExpiryNs")
	a.assigner, calls.Assigns = As[Assigner](a.scheduler, "Assign")
	a.dispatcher, calls.Dispatches = As[Dispatcher](a.scheduler, "Dispatch")
	if calls.Dispatches {
		calls.Assigns = true
		a.starters = state.Resize(a.starters, ch.CoreCount())
		a.losers = state.Resize(a.losers, ch.CoreCount())
	}
	return calls
}
