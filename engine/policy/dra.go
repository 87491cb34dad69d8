package policy

import (
	"cmp"
	"math"
	"slices"

	"github.com/rtsweep/rtsweep/engine"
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
	// lastMs is by core.
	lastMs []float64
}

// A canonical is a task's latest job, with the time that it still has in the canonical schedule.
type canonical struct {
	task          *engine.Task
	dueNs, timeMs float64
}

func (p *dra) Start(chip *engine.Chip) engine.Rules {
	p.homes.list(chip)
	p.homes.fixCoresWithLongDeadlines(chip)
	p.queue, p.lastMs = zeroed(p.queue, chip.TaskCount()), zeroed(p.lastMs, chip.CoreCount())
	for i, task := range p.homes.tasks {
		p.queue[i].task = task
	}
	return engine.Rules{}
}

func (p *dra) Pace(core *engine.Core) (speed, forMs float64) {
	index, nowMs := core.Index(), core.NowMs()
	queue := p.queue[p.homes.starts[index]:p.homes.starts[index+1]]
	passedMs := nowMs - p.lastMs[index]
	p.lastMs[index] = nowMs
	static, released := max(core.Utilization(), core.Cluster().Power.MinSpeed()), false
	for i := range queue {
		job := &queue[i]
		usedMs := min(job.timeMs, passedMs)
		job.timeMs -= usedMs
		passedMs -= usedMs
		if job.task.Pending() == 0 {
			continue
		}
		dueMs := core.Clock().DueMs(job.task)
		if dueNs := math.Round(float64((nowMs + dueMs) * 1e6)); dueNs > job.dueNs {
			job.dueNs, job.timeMs = dueNs, job.task.WCETMs()/static
			released = true
		}
	}
	if released {
		slices.SortFunc(queue, asEDF)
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

func (*dra) SafeDespite() engine.Hazards { return engine.SlowWakeUp | engine.LateWakeUp }

// asEDF is by deadline, then by arrival, then by task.
func asEDF(a, b canonical) int {
	if a.dueNs != b.dueNs {
		return cmp.Compare(a.dueNs, b.dueNs)
	}
	return cmp.Or(cmp.Compare(b.task.DeadlineMs(), a.task.DeadlineMs()), a.task.Index()-b.task.Index())
}
