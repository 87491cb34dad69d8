package engine

import (
	"github.com/rtsweep/rtsweep/engine/internal/kernel"
	"github.com/rtsweep/rtsweep/engine/internal/state"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

// A ranker is a user's scheduler as the kernel calls it.
type ranker struct {
	chip      *Chip
	scheduler Scheduler
	expirer   Expirer
	assigner  Assigner
	ready     []*Job
	stalls    stallGuard
}

func (r *ranker) Rank(j *kernel.Job) (first, second int64) {
	if r.scheduler == nil {
		return int64(j.Deadline()), int64(j.Arrival())
	}
	rank := r.scheduler.Rank((*Job)(j))
	return rank.First, rank.Second
}

func (r *ranker) Expiry(j *kernel.Job) taskset.Time {
	expiry := taskset.Time(r.expirer.ExpiryNs((*Job)(j)))
	aheadMs := state.ToMs(max(expiry, 0) - j.Kernel().Now())
	if r.stalls.allow("ExpiryNs", aheadMs) != aheadMs {
		return state.Never
	}
	return expiry
}

func (r *ranker) Assign(group int, jobs []*kernel.Job) ([]*kernel.Job, float64) {
	ready := r.ready[:len(jobs)]
	for i, j := range jobs {
		ready[i] = (*Job)(j)
	}
	chosen, forMs := r.assigner.Assign(r.chip.Group(group), ready)
	jobs = jobs[:0]
	for _, j := range chosen {
		jobs = append(jobs, j.state())
	}
	return jobs, r.stalls.allow("Assign", forMs)
}

// start lets the platform's scheduler plan a run on a chip whose tasks are placed.
func (r *ranker) start(ch *Chip) kernel.Scheduler {
	r.chip, r.scheduler = ch, ch.platform.Scheduling.Scheduler
	r.ready = state.Resize(r.ready, ch.TaskCount())
	if planner, ok := r.scheduler.(Planner); ok {
		planner.Plan(ch)
	}
	calls := kernel.Scheduler{Calls: r}
	r.expirer, calls.Expires = r.scheduler.(Expirer)
	r.assigner, calls.Assigns = r.scheduler.(Assigner)
	return calls
}
