package policy

import (
	"cmp"
	"math"
	"slices"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

// DRA returns dra, the dynamic reclaiming algorithm of Aydin, Melhem, Mossé and Mejía-Alvarez (2001). The policy
// keeps track of the canonical schedule, in which every job takes its WCET at the static speed. A job may use the
// time that it still has in that schedule, and also the time that more urgent jobs have left unused.
//
// For example, the tasks (10, 2) and (20, 6) have the static speed 0.5, so the canonical schedule gives their jobs
// 4 ms and 12 ms. If the first job ends at time 2, the second job has 2 + 12 ms, and runs at 6 / 14 = 0.429.
func DRA() engine.Policy { return new(dra) }

type dra struct {
	forEDF
	homes homes
	// queue holds the paper's α-queue of each core, in the order of EDF. A core's queue has the same range of indexes
	// as its tasks have in homes.
	queue []canonical
	// watches holds a stopwatch for each core.
	watches []stopwatch
}

// A canonical is a task's latest job, with the time that the job still has in the canonical schedule.
type canonical struct {
	task   *engine.Task
	dueNs  int64
	timeMs float64
}

// A stopwatch measures the time between a core's events. Its origin moves forward as the run goes on, because a
// float that counts from the start of a long run loses the digits that a deadline depends on.
type stopwatch struct {
	originNs int64
	lastMs   float64
}

// longestCountMs is about 17 minutes. Up to that time, a float is exact to a quarter of the engine's tolerance.
const longestCountMs = 1 << 20

// lap returns the time since the last lap.
func (w *stopwatch) lap(clock engine.Clock) float64 {
	nowMs := clock.SinceMs(w.originNs)
	passedMs := nowMs - w.lastMs
	if nowMs > longestCountMs {
		w.originNs += int64(nowMs) * int64(taskset.Millisecond)
		nowMs = clock.SinceMs(w.originNs)
	}
	w.lastMs = nowMs
	return passedMs
}

func (p *dra) Start(chip *engine.Chip) engine.Rules {
	p.homes.list(chip)
	p.homes.fixCoresWithLongDeadlines(chip)
	p.queue = zeroed(p.queue, chip.TaskCount())
	p.watches = zeroed(p.watches, chip.CoreCount())
	for i, task := range p.homes.tasks {
		p.queue[i].task = task
	}
	return engine.Rules{}
}

func (p *dra) Pace(core *engine.Core) (speed, forMs float64) {
	index, clock := core.Index(), core.Clock()
	queue := p.queue[p.homes.starts[index]:p.homes.starts[index+1]]
	passedMs := p.watches[index].lap(clock)
	staticSpeed := max(core.Utilization(), core.Cluster().Power.MinSpeed())
	released := false
	// Advance the canonical schedule, which runs the most urgent job first, and enter the newly released jobs.
	for i := range queue {
		job := &queue[i]
		usedMs := min(job.timeMs, passedMs)
		job.timeMs -= usedMs
		passedMs -= usedMs
		if job.task.Pending() == 0 {
			continue
		}
		if dueNs := clock.DueNs(job.task); dueNs > job.dueNs {
			job.dueNs, job.timeMs = dueNs, job.task.WCETMs()/staticSpeed
			released = true
		}
	}
	if released {
		slices.SortFunc(queue, inEDFOrder)
	}
	// The first pending job is the one that runs. It gets its own time, and that of the finished jobs before it.
	timeMs := 0.0
	for _, job := range queue {
		timeMs += job.timeMs
		if job.task.Pending() > 0 {
			return min(staticSpeed, leftMs(job.task)/timeMs), math.Inf(1)
		}
	}
	return staticSpeed, math.Inf(1)
}

func (*dra) Traits() engine.Traits {
	return engine.Traits{Safe: true, NeverSleeps: true, Cost: looksAtEachTaskOfCore}
}

// inEDFOrder orders jobs by deadline, then by arrival, and then by task. Of two jobs that are due together, the job
// with the longer relative deadline arrived first.
func inEDFOrder(a, b canonical) int {
	if a.dueNs != b.dueNs {
		return cmp.Compare(a.dueNs, b.dueNs)
	}
	return cmp.Or(cmp.Compare(b.task.DeadlineMs(), a.task.DeadlineMs()), a.task.Index()-b.task.Index())
}
