package policy

import (
	"math"
	"slices"

	"github.com/rtsweep/rtsweep/engine"
)

// marginMs covers the rounding of times to nanoseconds.
const marginMs = 1e-6

// A step is a deadline of a core, counted from now.
type demandPoint struct {
	dueMs float64
	// workMs is the most work that can be due by then, and spreadMs the root of the
	// sum of squares of its jobs: a scale for how far it can stray from its mean.
	workMs, spreadMs float64
}

// slackMs is how long the core could do nothing, and still meet this deadline.
func (s *demandPoint) slackMs() float64 { return float64(s.dueMs*(1-1e-12)) - s.workMs - marginMs }

// A history sums the utilizations of a core's finished jobs.
type history struct{ actual, worst float64 }

// meanExecRatio estimates the share of its WCET that a job takes.
func (h history) meanExecRatio() float64 { return h.actual / h.worst }

// An outlook is the coming deadlines of one core.
type coreDemand struct {
	tasks []*engine.Task
	// jobs has each task's next job, and during a look then the pending ones.
	jobs []job
	// order has the next jobs' keys, as the last look sorted them.
	order []key
}

// A job's rate is the work that falls due from its task in each later ms.
type job struct{ dueMs, workMs, rate float64 }

// clear makes room for as many tasks as most cores have, so that runs do not allocate.
func (o *coreDemand) clear(tasks int) {
	room := min(tasks, 64)
	o.tasks = zeroed(o.tasks, room)[:0]
	o.jobs, o.order = zeroed(o.jobs, 2*room)[:0], zeroed(o.order, room+1)[:0]
}

func (o *coreDemand) add(task *engine.Task) {
	o.order = slices.Grow(append(o.order, key(len(o.tasks))), 1)
	o.tasks = append(o.tasks, task)
	o.jobs = append(o.jobs, job{workMs: task.WCETMs(), rate: task.WCETMs() / task.PeriodMs()})
	o.jobs = slices.Grow(o.jobs, len(o.jobs))
}

func (o *coreDemand) remove(task *engine.Task) {
	place := slices.Index(o.tasks, task)
	o.tasks, o.jobs = slices.Delete(o.tasks, place, place+1), slices.Delete(o.jobs, place, place+1)
	o.order = slices.DeleteFunc(o.order, func(k key) bool { return k.place() == place })
	for i, k := range o.order {
		o.order[i] -= key(oneIf(k.place() > place))
	}
}

// A lookout is the scratch space of a look.
type demandScratch struct {
	pending, all []key
	points       []demandPoint
	// isExact orders even the jobs that only rounding tells apart, as la-hybrid's last bits depend on that.
	isExact bool
}

func (l *demandScratch) reset(tasks int) {
	l.pending, l.all = zeroed(l.pending, tasks+1), zeroed(l.all, 2*tasks)
	l.points = zeroed(l.points, 2*tasks)
}

// look returns the coming deadlines of a core in order, and learns from its finished jobs.
func (l *demandScratch) demandOf(core *engine.Core, o *coreDemand, past *history) []demandPoint {
	clock := core.Clock()
	pending := o.readTasks(clock, past, l.pending)
	jobs := o.jobs[:len(o.tasks)+len(pending)]
	for i, k := range pending {
		task, place := o.tasks[k], len(o.tasks)+i
		jobs[place] = job{clock.DueMs(task), float64(float64(task.Pending())*task.WCETMs()) - task.DoneMs(), 0}
		pending[i] = key(place)
	}
	sortKeys(o.order, jobs)
	sortKeys(pending, jobs)
	all := mergeKeys(l.all, o.order, pending)
	if l.isExact {
		breakTies(all, jobs)
	}
	return accumulate(l.points, all, jobs)
}

// survey reads when the next jobs are due, and lists the places of the tasks that have one pending.
func (o *coreDemand) readTasks(clock engine.Clock, past *history, pending []key) []key {
	jobs, count := o.jobs[:len(o.tasks)], 0
	actual, worst := past.actual, past.worst
	for i, task := range o.tasks {
		jobs[i].dueMs = clock.NextDueMs(task)
		// Arithmetic, because a branch would be a coin toss.
		isDone := oneIf(task.Pending() == 0)
		pending[count] = key(i)
		count += 1 - isDone
		actual += float64(float64(isDone) * task.DynamicUtilization())
		worst += float64(float64(isDone) * task.Utilization())
	}
	*past = history{actual, worst}
	return pending[:count]
}

// accumulate adds to each job's own work that of the jobs before it.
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
