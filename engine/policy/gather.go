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
	// sureLoads is by core: its utilization, and what the jitter of its tasks needs besides.
	sureLoads []float64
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
		p.outlooks[core.Index()].add(chip.Task(i))
	}
	p.sureLoads = zeroed(p.sureLoads, chip.CoreCount())
	for i := range chip.CoreCount() {
		p.refit(chip.Core(i))
	}
	p.released, p.reviewAt = 0, 2*chip.TaskCount()
	return engine.Rules{}
}

// refit is called when a core's tasks have changed.
func (p *gather) refit(core *engine.Core) {
	c := &p.cores[core.Index()]
	shortestMs, sureMs := math.Inf(1), math.Inf(1)
	sureLoad := core.Utilization()
	for _, task := range p.outlooks[core.Index()].tasks {
		shortestMs = min(shortestMs, windowMs(task))
		sureMs = min(sureMs, sureWindowMs(task))
		sureLoad += jitterLoad(task, core)
	}
	p.sureLoads[core.Index()] = sureLoad
	p.fit(core, shortestMs)
	c.staysAwake = c.lateMs > 0 && (sureLoad > 1 || sureMs*(1-sureLoad) < c.lateMs+c.changeMs)
	// A core that has all tasks plans less often: no other pays for a speed that has grown stale.
	// It counts on later jobs to be released on time, and to get their speed at once.
	c.holdMs = 0
	isPrompt := core.Cluster().LongestWakeMs()+c.changeMs == 0 && sureLoad == core.Utilization()
	if all := p.packer.byWindow; core.TaskCount() == len(all) && isPrompt {
		c.holdMs = holdMs(all, c.floor, p.lookout.steps)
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
		p.packer.review(chip, p.meanShare(), task.Core().NowMs())
	}
	from, to := task.Core(), p.packer.targets[task.Index()]
	if to == from || task.Pending() > 1 || !p.hasRoom(to, task) {
		return
	}
	chip.Move(task, to)
	p.outlooks[from.Index()].remove(task)
	p.outlooks[to.Index()].add(task)
	p.refit(from)
	p.refit(to)
	past := &p.cores[to.Index()].history
	past.actual += float64(p.meanShare() * task.Utilization())
	past.worst += task.Utilization()
}

// meanShare is that of all cores' finished jobs.
func (p *gather) meanShare() float64 {
	var all history
	for i := range p.cores {
		all.actual += p.cores[i].history.actual
		all.worst += p.cores[i].history.worst
	}
	return all.meanShare()
}

// hasRoom reports whether a core stays safe with a task that has just been released, even
// if it must first wake and speed up.
func (p *gather) hasRoom(core *engine.Core, task *engine.Task) bool {
	added := task.UtilizationOn(core) + jitterLoad(task, core)
	firstMs := sureWindowMs(task)
	spare := 1 - p.sureLoads[core.Index()]
	neededMs := core.Cluster().LongestWakeMs() + changeMs(core) + marginMs
	if added > spare {
		return false
	}
	// From its first deadline on, the task has at most its utilization of the time.
	slackAtFirstMs := firstMs
	for _, s := range p.look(core, &p.unlearnt) {
		if s.dueMs < firstMs {
			slackAtFirstMs = s.slackMs() + float64(spare*(firstMs-s.dueMs))
		} else if s.slackMs()-float64(added*s.dueMs) < neededMs {
			return false
		}
	}
	return slackAtFirstMs-float64(added*firstMs) >= neededMs
}
