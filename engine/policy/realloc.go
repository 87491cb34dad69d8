package policy

import (
	"math"

	"github.com/rtsweep/rtsweep/engine"
)

// Realloc returns la-realloc, which is la-dvs with the task reallocation of Huang et al., as the text of their
// section 5 describes it. A task moves away when that lets its core sleep. The policy keeps a set S of the cores that
// may receive a task, and S starts empty. When a task releases a job, the policy takes these steps:
//
//  1. It works out the gap dt for which the task's core will be idle before its next release, if the core's
//     unfinished jobs take their WCETs at the critical speed.
//  2. It adds the time that the new job would take. If the sum is below the sleep threshold, the task stays.
//  3. Of the cores in S that have room for the task, it picks the core with the least dynamic utilization.
//  4. It moves the task there, unless that would take the core above the critical speed.
//
// For example, let the critical speed be 0.4 and the threshold 2 ms. A core has only the task (2, 0.2) pending, and its
// next release is 2 ms away. The job takes 0.5 ms, so dt is 1.5 ms, and a move would make the gap just long enough.
func Realloc() engine.Policy { return &realloc{} }

type realloc struct {
	forEDF
	// candidates is the paper's set S.
	candidates coreSet
	cores      []*engine.Core
}

func (p *realloc) Start(chip *engine.Chip) engine.Rules {
	p.candidates = coreSet{member: zeroed(p.candidates.member, chip.CoreCount())}
	p.cores = zeroed(p.cores, chip.CoreCount())
	for i := range p.cores {
		p.cores[i] = chip.Core(i)
	}
	return leakageAwareRules(chip)
}

func (p *realloc) Released(chip *engine.Chip, task *engine.Task) {
	home := task.Core()
	// The paper adds the bare WCET to the gap, but then its own example in section 4.3 never moves a task. We take it
	// to mean the job's time at the critical speed.
	moved := p.shift(chip, task, task.WCETMs()/home.CriticalSpeed())
	// A core that fails to shift its job joins S, and one that succeeds leaves it.
	p.candidates.set(home, !moved)
}

// Traits promises nothing under slow wake-ups, because a sleeping core cannot foresee a job that is moved to it.
func (*realloc) Traits() engine.Traits {
	return engine.Traits{Safe: true, Cost: looksAtEachCore}
}

// shift is lines 2 to 9 of Algorithm 1. It moves a task away if the time that this frees lets its core sleep, and if
// another core can take the task. It reports whether the task moved.
func (p *realloc) shift(chip *engine.Chip, task *engine.Task, freedMs float64) bool {
	home := task.Core()
	// The task's own core is no destination. The caller decides anew whether it belongs in S.
	p.candidates.set(home, false)
	if p.candidates.size == 0 {
		if home.TaskCount() == chip.TaskCount() {
			// No other core has a release, so no other core will ever join S. Settling only makes the run faster.
			chip.Settle()
		}
		return false
	}
	gapMs := home.NextReleaseMs() - home.LoadMs()/home.CriticalSpeed()
	if task.Pending() > 1 || gapMs+freedMs < home.SleepThresholdMs()-engine.Tolerance {
		return false
	}
	destination := p.selectCore(task)
	if destination != nil {
		chip.Move(task, destination)
	}
	return destination != nil
}

// selectCore is lines 13 to 18 of Algorithm 1. It returns the core that should take a task, or nil.
func (p *realloc) selectCore(task *engine.Task) *engine.Core {
	// The loop finds the least loaded core of S that has room. A CPU cannot predict its comparisons, so it uses masks
	// in place of branches. wins is all ones or all zeros, and the last two lines mean:
	//
	//	if wins { least, toBeat = i, load - Tolerance }
	least, toBeat := -1, int64(math.MaxInt64)
	for i, core := range p.cores {
		// Rule 2: the core stays schedulable.
		fits := oneIf(core.Utilization()+task.UtilizationOn(core) <= 1+engine.Tolerance)
		load := core.DynamicUtilization()
		wins := -(fits & p.candidates.member[i] & oneIf(bitsOf(load) < toBeat))
		least += wins & (i - least)
		toBeat += int64(wins) & (bitsOf(load-engine.Tolerance) - toBeat)
	}
	if least < 0 {
		return nil
	}
	// Rule 1: the shared speed does not rise.
	core := p.cores[least]
	if core.DynamicUtilization()+task.UtilizationOn(core) > core.CriticalSpeed()+engine.Tolerance {
		return nil
	}
	return core
}

// ReallocListing returns la-realloc-listing, which follows Algorithm 1 as it is printed. That differs from the
// paper's text, and so from la-realloc, in three ways. Step 2 adds the bare WCET. A core joins S after a move, and
// leaves S after any other release. And S starts with every core in it.
func ReallocListing() engine.Policy { return &listing{} }

type listing struct{ realloc }

func (p *listing) Start(chip *engine.Chip) engine.Rules {
	rules := p.realloc.Start(chip)
	// A core joins S only after a move to a core of S, so an S that started empty would stay empty.
	for _, core := range p.cores {
		p.candidates.set(core, true)
	}
	return rules
}

func (p *listing) Released(chip *engine.Chip, task *engine.Task) {
	home := task.Core()
	p.candidates.set(home, p.shift(chip, task, task.WCETMs()))
}

// A coreSet is a set of cores.
type coreSet struct {
	// member holds 1 for each core that is in the set, and 0 for the others, so that it can serve as a mask.
	member []int
	size   int
}

func (s *coreSet) set(core *engine.Core, member bool) {
	was := &s.member[core.Index()]
	s.size += oneIf(member) - *was
	*was = oneIf(member)
}
