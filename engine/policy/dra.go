package policy

import (
	"cmp"
	"math"
	"slices"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

// DRA returns dra, the dynamic reclaiming algorithm of Aydin, Melhem, Mossé and Mejía-Alvarez
// (2001). It follows the canonical schedule, in which every job takes its WCET at the static
// speed. A job may use the time that is left there of itself, and of all more urgent jobs.
func DRA() engine.Policy { return new(dra) }

type dra struct {
	forEDF
	homes homes
	// queue is the paper's α-queues. Each core's is where homes has its tasks, in the order of EDF.
	queue []canonical
	// watches is by core.
	watches []stopwatch
}

// A canonical is a task's latest job, with the time that it still has in the canonical schedule.
type canonical struct {
	task   *engine.Task
	dueNs  int64
	timeMs float64
}

// A stopwatch measures the time between a core's events. It counts from an origin that follows
// the run, because a float that counts from the start loses the digits that a deadline depends on.
type stopwatch struct {
	originNs int64
	lastMs   float64
}

// longestCountMs is about 17 minutes. Up to there, a float is exact to a quarter of the engine's tolerance.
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
	static, released := max(core.Utilization(), core.Cluster().Power.MinSpeed()), false
	for i := range queue {
		job := &queue[i]
		usedMs := min(job.timeMs, passedMs)
		job.timeMs -= usedMs
		passedMs -= usedMs
		if job.task.Pending() == 0 {
			continue
		}
		if dueNs := clock.DueNs(job.task); dueNs > job.dueNs {
			job.dueNs, job.timeMs = dueNs, job.task.WCETMs()/static
			released = true
		}
	}
	if released {
		slices.SortFunc(queue, inEDFOrder)
	}
	timeMs := 0.0
	for _, job := range queue {
		timeMs += job.timeMs
		if job.task.Pending() > 0 {
			return min(static, leftMs(job.task)/timeMs), math.Inf(1)
		}
	}
	return static, math.Inf(1)
}

func (*dra) Traits() engine.Traits {
	return engine.Traits{Safe: true, NeverSleeps: true, Cost: looksAtEachTaskOfCore}
}

// inEDFOrder is by deadline, then by arrival, then by task.
func inEDFOrder(a, b canonical) int {
	if a.dueNs != b.dueNs {
		return cmp.Compare(a.dueNs, b.dueNs)
	}
	return cmp.Or(cmp.Compare(b.task.DeadlineMs(), a.task.DeadlineMs()), a.task.Index()-b.task.Index())
}
