package policy

import (
	"math"

	"github.com/rtsweep/rtsweep/engine"
)

// Gather returns la-gather. Each core follows the rule of la-hybrid, but tasks also move onto as few cores as suit
// the work that their jobs turn out to have. The other cores can then sleep for good.
//
// The policy chooses a packing, which gives each task a core, at the start of the run. It chooses again after 2, 4, 8
// and 16 jobs for each task, as it learns how much of their WCET jobs use. A task moves to its new core at a release,
// and only if that core stays safe with it. docs/gather.md proves that no deadline is missed.
//
// This file moves the tasks. gather_packing.go chooses the packing, and gather_hold.go says how long a core that has
// all the tasks may hold its speed.
func Gather() engine.Policy { return new(gather) }

type gather struct {
	pacer
	packer packer
	// released counts the jobs so far. The packing is reviewed when the count reaches reviewAt, which then doubles.
	released, reviewAt int
	// jitteredLoads holds, for each core, its utilization plus the jitter loads of its tasks.
	jitteredLoads []float64
	// revise, if not nil, may change the packing after each review but the first. la-adaptive sets it.
	revise func(chip *engine.Chip, forMs float64)
}

// After settledJobs jobs for each task, the mean work of jobs is well known, so tasks stay where they are.
const settledJobs = 32

func (*gather) Traits() engine.Traits {
	cost := engine.Cost{PerJobNs: 200, PerJobAndCoreNs: 1, PerTaskNs: 20_000}
	return engine.Traits{Safe: true, SafeDespite: pacerIsSafeDespite, Cost: cost}
}

func (p *gather) Start(chip *engine.Chip) engine.Rules {
	p.packer.start(chip)
	// No job has finished yet, so jobs are taken to use their whole WCET. Moves before the first release are free.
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

// refit updates all that depends on which tasks a core has.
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
	// A core that has all the tasks may hold its speed and plan less often, since no other core pays for a stale
	// speed. This is safe only if later jobs are released on time, and if the core wakes and changes speed at once.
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
		if p.revise != nil {
			p.revise(chip, task.Core().NowMs())
		}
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
	// The new core may have finished no job yet, so its history gets one job with the mean execution ratio.
	past := &p.cores[to.Index()].history
	past.actual += float64(p.meanExecRatio() * task.Utilization())
	past.worst += task.Utilization()
}

// meanExecRatio returns the share of their WCET that the finished jobs of all cores have used.
func (p *gather) meanExecRatio() float64 {
	var all history
	for i := range p.cores {
		all.actual += p.cores[i].history.actual
		all.worst += p.cores[i].history.worst
	}
	return all.meanExecRatio()
}

// hasRoom reports whether a core stays safe if it takes a task that has just released a job, even if the core must
// first wake and speed up.
func (p *gather) hasRoom(core *engine.Core, task *engine.Task) bool {
	added := task.UtilizationOn(core) + jitterLoad(task, core)
	firstMs := jitteredWindowMs(task)
	spare := 1 - p.jitteredLoads[core.Index()]
	neededMs := core.Cluster().LongestWakeMs() + changeMs(core) + marginMs
	if added > spare {
		return false
	}
	// The task adds no demand before its first deadline. At that deadline and each later one, d ms from now, it adds
	// at most added × d. The core's slack at each of these deadlines must cover that, and neededMs too.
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
