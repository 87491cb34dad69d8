package policy

import (
	"math"

	"github.com/rtsweep/rtsweep/engine"
)

// Realloc returns la-realloc: la-dvs with the task reallocation that the text
// of the paper's section 5 describes.
func Realloc() engine.Policy { return &realloc{} }

type realloc struct {
	forEDF
	// candidates is the paper's set S.
	candidates coreSet
	cores      []*engine.Core
}

func (p *realloc) Start(chip *engine.Chip) engine.Rules {
	p.candidates.reset(chip.CoreCount())
	p.cores = zeroed(p.cores, chip.CoreCount())
	for i := range p.cores {
		p.cores[i] = chip.Core(i)
	}
	return leakageAware{}.Start(chip)
}

func (p *realloc) Released(chip *engine.Chip, task *engine.Task) {
	home := task.Core()
	// The paper adds the bare WCET, but then its own example (section 4.3) never
	// moves a task: the job's time at the critical speed is what is meant.
	moved := p.shift(chip, task, task.WCETMs()/home.CriticalSpeed())
	// A core that fails to shift its job joins S, and one that succeeds leaves it.
	p.candidates.set(home, !moved)
}

// Traits promises nothing under slow wake-ups, because nobody foresees a job that is moved to a sleeping core.
func (*realloc) Traits() engine.Traits {
	return engine.Traits{Safe: true}
}

// shift moves a task away if freeing freedMs lets its core sleep and another
// core can take it: lines 2 to 9 of Algorithm 1.
func (p *realloc) shift(chip *engine.Chip, task *engine.Task, freedMs float64) bool {
	home := task.Core()
	p.candidates.set(home, false) // it is no destination, and its place in S is decided anew
	if p.candidates.size == 0 {
		if home.TaskCount() == chip.TaskCount() {
			// No other core has a release, so none will join S. This only saves time.
			chip.Settle()
		}
		return false
	}
	dt := home.NextReleaseMs() - home.LoadMs()/home.CriticalSpeed()
	if task.Pending() > 1 || dt+freedMs < home.SleepThresholdMs()-engine.Tolerance {
		return false
	}
	destination := p.selectCore(task)
	if destination != nil {
		chip.Move(task, destination)
	}
	return destination != nil
}

// selectCore is lines 13 to 18 of Algorithm 1.
func (p *realloc) selectCore(task *engine.Task) *engine.Core {
	// Arithmetic on bits, because each branch would be a coin toss.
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

// ReallocListing returns la-realloc-listing: Algorithm 1 as printed, where it
// differs from the text.
func ReallocListing() engine.Policy { return &listing{} }

type listing struct{ realloc }

func (p *listing) Start(chip *engine.Chip) engine.Rules {
	rules := p.realloc.Start(chip)
	// Started empty, the listing's S could never gain a core.
	for i := range chip.CoreCount() {
		p.candidates.set(chip.Core(i), true)
	}
	return rules
}

func (p *listing) Released(chip *engine.Chip, task *engine.Task) {
	home := task.Core()
	p.candidates.set(home, p.shift(chip, task, task.WCETMs()))
}
