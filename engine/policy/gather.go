package policy

import (
	"math"

	"github.com/rtsweep/rtsweep/engine"
)

// Gather returns la-gather: la-hybrid on as few cores as suit the work that jobs turn out to
// have. docs/gather.md states the rule, and why it misses no deadline.
//
// This file moves tasks. gather_packing.go says where they should be, and gather_hold.go
// how long a core with all tasks keeps its speed.
func Gather() engine.Policy { return new(gather) }

type gather struct {
	pacer
	packer packer
	// The packing is reviewed each time that the jobs released have doubled.
	released, reviewAt int
	// jitteredLoads is by core: its utilization, and what the jitter of its tasks needs besides.
	jitteredLoads []float64
}

// After settledJobs for each task, their mean work is well known, and tasks stay where they are.
const settledJobs = 32

func (*gather) Traits() engine.Traits {
	return engine.Traits{Safe: true, SafeDespite: pacerIsSafeDespite, Cost: engine.Cost{PerJobNs: 135}}
}

func (p *gather) Start(chip *engine.Chip) engine.Rules {
	p.packer.start(chip)
	// Nothing is known yet but the WCETs.
	p.packer.review(chip, 1, math.Inf(1))
	for i, core := range p.packer.targets {
		chip.Move(chip.Task(i), core)
	}
	p.start(chip)
	for i, core := range p.packer.targets {
		p.demands[core.Index()].add(chip.Task(i))
	}
	p.jitteredLoads = zeroed(p.jitteredLoads, chip.CoreCount())
	for i := range chip.CoreCount() {
		p.refit(chip.Core(i))
	}
	p.released, p.reviewAt = 0, 2*chip.TaskCount()
	return engine.Rules{}
}

// refit is called when a core's tasks have changed.
func (p *gather) refit(core *engine.Core) {
	c := &p.cores[core.Index()]
	shortestMs, jitteredMs := math.Inf(1), math.Inf(1)
	jitteredLoad := core.Utilization()
	for _, task := range p.demands[core.Index()].tasks {
		shortestMs = min(shortestMs, windowMs(task))
		jitteredMs = min(jitteredMs, jitteredWindowMs(task))
		jitteredLoad += jitterLoad(task, core)
	}
	p.jitteredLoads[core.Index()] = jitteredLoad
	p.fit(core, shortestMs)
	c.staysAwake = c.lateMs > 0 && (jitteredLoad > 1 || jitteredMs*(1-jitteredLoad) < c.lateMs+c.changeMs)
	// A core that has all tasks plans less often: no other pays for a speed that has grown stale.
	// It counts on later jobs to be released on time, and to get their speed at once.
	c.holdMs = 0
	isPrompt := core.Cluster().LongestWakeMs()+c.changeMs == 0 && jitteredLoad == core.Utilization()
	if all := p.packer.byWindow; core.TaskCount() == len(all) && isPrompt {
		c.holdMs = holdMs(all, c.floor, p.scratch.points)
	}
}

func (p *gather) Released(chip *engine.Chip, task *engine.Task) {
	p.released++
	if p.released == settledJobs*chip.TaskCount() {
		chip.Settle()
		return
	}
	if p.released == p.reviewAt {
		p.reviewAt *= 2
		p.packer.review(chip, p.meanExecRatio(), task.Core().NowMs())
	}
	from, to := task.Core(), p.packer.targets[task.Index()]
	if to == from || task.Pending() > 1 || !p.hasRoom(to, task) {
		return
	}
	chip.Move(task, to)
	p.demands[from.Index()].remove(task)
	p.demands[to.Index()].add(task)
	p.refit(from)
	p.refit(to)
	past := &p.cores[to.Index()].history
	past.actual += float64(p.meanExecRatio() * task.Utilization())
	past.worst += task.Utilization()
}

// meanExecRatio is that of all cores' finished jobs.
func (p *gather) meanExecRatio() float64 {
	var all history
	for i := range p.cores {
		all.actual += p.cores[i].history.actual
		all.worst += p.cores[i].history.worst
	}
	return all.meanExecRatio()
}

// hasRoom reports whether a core stays safe with a task that has just been released, even
// if it must first wake and speed up.
func (p *gather) hasRoom(core *engine.Core, task *engine.Task) bool {
	added := task.UtilizationOn(core) + jitterLoad(task, core)
	firstMs := jitteredWindowMs(task)
	spare := 1 - p.jitteredLoads[core.Index()]
	neededMs := core.Cluster().LongestWakeMs() + changeMs(core) + marginMs
	if added > spare {
		return false
	}
	// From its first deadline on, the task has at most its utilization of the time.
	slackAtFirstMs := firstMs
	for _, s := range p.demandOf(core, &p.discardedHistory) {
		if s.dueMs < firstMs {
			slackAtFirstMs = s.slackMs() + float64(spare*(firstMs-s.dueMs))
		} else if s.slackMs()-float64(added*s.dueMs) < neededMs {
			return false
		}
	}
	return slackAtFirstMs-float64(added*firstMs) >= neededMs
}
