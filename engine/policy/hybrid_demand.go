package policy

import (
	"math"
	"slices"

	"github.com/rtsweep/rtsweep/engine"
)

// This file works out a core's demand, which is the most work that can be due by each of its coming deadlines. Those
// are the deadlines of the pending jobs, and of each task's next job. After the deadline of its next job, a task adds
// WCET / period for each further ms.
//
// For example, the tasks (10, 2) and (20, 6) have both just released a job:
//
//	job                    due   work   demand
//	first task, pending     10      2    2
//	first task, next        20      2    4
//	second task, pending    20      6   10
//	second task, next       40      6   20 = 10 + 6 + (40 − 20) × 2/10

// marginMs covers the rounding of times to nanoseconds.
const marginMs = 1e-6

// A demandPoint is the demand at one deadline, which is dueMs from now.
type demandPoint struct {
	dueMs float64
	// workMs is the most work that can be due by then. spreadMs is the root of the sum of the squares of the jobs in
	// that work, and measures how far the actual work can stray from its mean.
	workMs, spreadMs float64
}

// slackMs returns how long the core could do nothing and still meet this deadline, less a margin for rounding.
func (s *demandPoint) slackMs() float64 { return float64(s.dueMs*(1-1e-12)) - s.workMs - marginMs }

// A history sums the utilizations of a core's finished jobs, with their actual work and with their WCETs. A job is
// added at each plan that is made between the job's end and its task's next release.
type history struct{ actual, worst float64 }

// meanExecRatio estimates ρ, the share of its WCET that a job takes.
func (h history) meanExecRatio() float64 { return h.actual / h.worst }

// A coreDemand holds the tasks and jobs from which one core's demand is worked out.
type coreDemand struct {
	tasks []*engine.Task
	// jobs holds each task's next job, in the order of tasks. demandOf puts the pending jobs in the room after them.
	jobs []job
	// order holds the keys of the next jobs, as demandOf last sorted them.
	order []key
}

// A job is work that is due dueMs from now. Its task adds rate to the demand for each ms after that.
type job struct{ dueMs, workMs, rate float64 }

// clear removes all tasks. It makes room for as many tasks as most cores have, so that runs do not allocate.
func (d *coreDemand) clear(tasks int) {
	room := min(tasks, 64)
	d.tasks = zeroed(d.tasks, room)[:0]
	d.jobs, d.order = zeroed(d.jobs, 2*room)[:0], zeroed(d.order, room+1)[:0]
}

// add appends a task. It also makes room for the task's pending job, and for the end marker of mergeKeys.
func (d *coreDemand) add(task *engine.Task) {
	d.order = slices.Grow(append(d.order, key(len(d.tasks))), 1)
	d.tasks = append(d.tasks, task)
	d.jobs = append(d.jobs, job{workMs: task.WCETMs(), rate: task.WCETMs() / task.PeriodMs()})
	d.jobs = slices.Grow(d.jobs, len(d.jobs))
}

func (d *coreDemand) remove(task *engine.Task) {
	place := slices.Index(d.tasks, task)
	d.tasks, d.jobs = slices.Delete(d.tasks, place, place+1), slices.Delete(d.jobs, place, place+1)
	d.order = slices.DeleteFunc(d.order, func(k key) bool { return k.place() == place })
	// The later tasks have each moved down one place.
	for i, k := range d.order {
		d.order[i] -= key(oneIf(k.place() > place))
	}
}

// A demandScratch is the memory in which demand is worked out. All cores share it.
type demandScratch struct {
	pending, all []key
	points       []demandPoint
	// isExact asks for breakTies. la-hybrid sets it, because the last bits of its results depend on the exact order.
	isExact bool
}

func (s *demandScratch) reset(tasks int) {
	s.pending, s.all = zeroed(s.pending, tasks+1), zeroed(s.all, 2*tasks)
	s.points = zeroed(s.points, 2*tasks)
}

// demandOf returns the demand at each coming deadline of a core, in order. It adds the core's finished jobs to past.
// The result holds until the next call.
func (s *demandScratch) demandOf(core *engine.Core, d *coreDemand, past *history) []demandPoint {
	clock := core.Clock()
	pending := d.readTasks(clock, past, s.pending)
	jobs := d.jobs[:len(d.tasks)+len(pending)]
	for i, k := range pending {
		// All pending jobs of a task count as one job, which is due when the oldest of them is.
		task, place := d.tasks[k], len(d.tasks)+i
		jobs[place] = job{clock.DueMs(task), float64(float64(task.Pending())*task.WCETMs()) - task.DoneMs(), 0}
		pending[i] = key(place)
	}
	sortKeys(d.order, jobs)
	sortKeys(pending, jobs)
	all := mergeKeys(s.all, d.order, pending)
	if s.isExact {
		breakTies(all, jobs)
	}
	return accumulate(s.points, all, jobs)
}

// readTasks updates the deadline of each task's next job, and adds the tasks whose jobs are finished to past. It
// returns the places of the other tasks, which have a job pending.
func (d *coreDemand) readTasks(clock engine.Clock, past *history, pending []key) []key {
	jobs, count := d.jobs[:len(d.tasks)], 0
	actual, worst := past.actual, past.worst
	for i, task := range d.tasks {
		jobs[i].dueMs = clock.NextDueMs(task)
		// A CPU cannot predict whether a task is done, so this uses arithmetic in place of a branch.
		isDone := oneIf(task.Pending() == 0)
		pending[count] = key(i)
		count += 1 - isDone
		actual += float64(float64(isDone) * task.DynamicUtilization())
		worst += float64(float64(isDone) * task.Utilization())
	}
	*past = history{actual, worst}
	return pending[:count]
}

// accumulate goes through the jobs in order, and adds up the demand at each job's deadline.
func accumulate(points []demandPoint, order []key, jobs []job) []demandPoint {
	points = points[:len(order)]
	var dueMs, workMs, rate, squares float64
	for i, k := range order {
		j := &jobs[k.place()]
		squares += float64(j.workMs * j.workMs)
		workMs = j.workMs + (workMs + float64(rate*(j.dueMs-dueMs)))
		dueMs, rate = j.dueMs, rate+j.rate
		points[i] = demandPoint{dueMs, workMs, math.Sqrt(squares)}
	}
	return points
}
