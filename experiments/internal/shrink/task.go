package shrink

import (
	"math"
	"slices"

	"github.com/rtsweep/rtsweep/engine/taskset"
)

// A task is a [taskset.Task] as the search edits it. All its times are in ms, as a file has them, and 0 means unset.
type task struct {
	name                             string
	period, deadline, offset, jitter float64
	wcet, bcet, acet                 float64
	// arrivals is empty for a task that is periodic, and work for one that does not list the work of its jobs.
	arrivals, work       []float64
	priority             float64
	core                 int
	hasPriority, hasCore bool
}

// A set is some tasks. A set that has been tried is never changed, so each move edits a clone.
type set []task

// neverMs is the arrival of a task that lists none. It is past every horizon.
const neverMs = 1e12

func setOf(tasks []taskset.Task) (s set) {
	for _, t := range tasks {
		own := task{
			name: t.Name, period: t.Period.Ms(), deadline: t.Deadline.Ms(),
			offset: t.Offset.Ms(), jitter: t.Jitter.Ms(),
			wcet: t.WCETMs, bcet: t.BCETMs, acet: t.ACETMs,
			priority: t.Priority, core: t.Core, hasPriority: t.HasPriority, hasCore: t.HasCore,
		}
		if t.Jobs != nil {
			own.work = t.Jobs.WorkMs
			for _, at := range t.Jobs.Arrivals {
				own.arrivals = append(own.arrivals, at.Ms())
			}
		}
		if t.IsListed() && own.arrivals == nil {
			own.arrivals = []float64{neverMs}
		}
		s = append(s, own)
	}
	return s
}

func (s set) tasks() []taskset.Task {
	tasks := make([]taskset.Task, len(s))
	for i, t := range s {
		tasks[i] = taskset.Task{
			Name: t.name, Period: taskset.FromMs(t.period), Deadline: taskset.FromMs(t.deadline),
			Offset: taskset.FromMs(t.offset), Jitter: taskset.FromMs(t.jitter),
			WCETMs: t.wcet, BCETMs: t.bcet, ACETMs: t.acet,
			Priority: t.priority, Core: t.core, HasPriority: t.hasPriority, HasCore: t.hasCore,
		}
		if len(t.arrivals)+len(t.work) == 0 {
			continue
		}
		jobs := &taskset.Jobs{Listed: len(t.arrivals) > 0, WorkMs: t.work}
		for _, ms := range t.arrivals {
			jobs.Arrivals = append(jobs.Arrivals, taskset.FromMs(ms))
		}
		tasks[i].Jobs = jobs
	}
	return tasks
}

func (s set) clone() set {
	c := slices.Clone(s)
	for i := range c {
		c[i].arrivals, c[i].work = slices.Clone(c[i].arrivals), slices.Clone(c[i].work)
	}
	return c
}

// withEach returns a clone in which each task is edited.
func (s set) withEach(edit func(*task)) set {
	c := s.clone()
	for i := range c {
		edit(&c[i])
	}
	return c
}

// with returns a clone in which one task is edited.
func (s set) with(i int, edit func(*task)) set {
	c := s.clone()
	edit(&c[i])
	return c
}

func (s set) longestPeriod() (longest float64) {
	for i := range s {
		longest = max(longest, s[i].period)
	}
	return longest
}

func (s set) utilization() (sum float64) {
	for i := range s {
		sum += s[i].wcet / s[i].period
	}
	return sum
}

func (t *task) relativeDeadline() float64 {
	if t.deadline == 0 {
		return t.period
	}
	return t.deadline
}

// window returns the least time that a job has from its release to its deadline, or the period if that is shorter.
func (t *task) window() float64 { return min(t.period, t.relativeDeadline()-t.jitter) }

// times returns the address of each time that is set. The period and the WCET come first.
func (t *task) times() []*float64 {
	all := []*float64{&t.period, &t.wcet}
	for _, time := range []*float64{&t.deadline, &t.offset, &t.jitter, &t.bcet, &t.acet} {
		if *time != 0 {
			all = append(all, time)
		}
	}
	for i := range t.arrivals {
		all = append(all, &t.arrivals[i])
	}
	for i := range t.work {
		all = append(all, &t.work[i])
	}
	return all
}

// isWorkAtWCET reports whether one of the task's times is a BCET, an ACET or listed work, and equals the WCET.
func (t *task) isWorkAtWCET(time *float64) bool {
	isWork := time == &t.bcet || time == &t.acet
	for i := range t.work {
		isWork = isWork || time == &t.work[i]
	}
	return isWork && *time == t.wcet
}

// setWCET changes the WCET. Work that was at the WCET stays at it, and no work is left above it.
func (t *task) setWCET(ms float64) {
	follow := func(work *float64) {
		if *work == t.wcet || *work > ms {
			*work = ms
		}
	}
	follow(&t.bcet)
	follow(&t.acet)
	for i := range t.work {
		follow(&t.work[i])
	}
	t.wcet = ms
}

// scaleWork multiplies the WCET and all other work.
func (t *task) scaleWork(factor float64) {
	t.wcet *= factor
	t.bcet *= factor
	t.acet *= factor
	for i := range t.work {
		t.work[i] *= factor
	}
}

// jobsBefore counts the jobs that arrive before some time, if no gap is drawn.
func (t *task) jobsBefore(ms float64) int {
	if len(t.arrivals) > 0 {
		count, _ := slices.BinarySearch(t.arrivals, ms)
		return count
	}
	return int(max(0, math.Ceil((ms-t.offset)/t.period)))
}
