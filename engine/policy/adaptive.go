package policy

import (
	"math"

	"github.com/rtsweep/rtsweep/engine"
)

// Adaptive returns la-adaptive. It is la-gather, with three changes for tasks that differ and for chips that get warm:
//
//   - A core works at the rate that la-gather plans, but takes only the speed that its tasks need for that rate. Tasks
//     that stall need less. Its floor is the speed at which the work of these very tasks takes the least energy.
//   - A core that leaks more than its power model says sleeps through shorter gaps.
//   - la-gather's packing is replaced if another is clearly better, once stalls, power ratios and heat are counted.
//
// With no stalls, power ratios or heat, it gives the results of la-gather, bit for bit. docs/adaptive.md shows why it
// is as safe.
//
// This file has the first two changes, which rest on adaptive_mix.go. adaptive_packing.go has the third, and
// adaptive_draw.go estimates how warm a core gets.
func Adaptive() engine.Policy {
	p := new(adaptive)
	p.repacker.packer = &p.packer
	p.revise = p.repacker.revise
	return p
}

type adaptive struct {
	gather
	repacker repacker
	adapted  []adaptedCore
}

// An adaptedCore has the stall for which a core chooses its speed, and the lowest speed that it runs at.
type adaptedCore struct {
	stall stall
	floor float64
}

func (p *adaptive) Start(chip *engine.Chip) engine.Rules {
	rules := p.gather.Start(chip)
	p.adapted = zeroed(p.adapted, chip.CoreCount())
	for i := range p.adapted {
		p.adapt(chip.Core(i))
	}
	return rules
}

func (p *adaptive) Released(chip *engine.Chip, task *engine.Task) {
	from := task.Core()
	p.gather.Released(chip, task)
	if to := task.Core(); to != from {
		p.adapt(from)
		p.adapt(to)
	}
}

// adapt updates all that depends on which tasks a core has.
func (p *adaptive) adapt(core *engine.Core) {
	var sum mixSum
	leastStall, shortestMs := 1.0, math.Inf(1)
	for _, task := range p.demands[core.Index()].tasks {
		sum.add(task, core)
		leastStall = min(leastStall, task.Stall())
		shortestMs = min(shortestMs, windowMs(task))
	}
	mean, c := sum.mean(), &p.cores[core.Index()]
	a := adaptedCore{stall: mean.stall, floor: c.floor}
	if mean != plainMix {
		a.floor = mean.floorOn(core.Cluster(), p.alwaysOnW, shortestMs)
	}
	if c.holdMs > 0 {
		// A held speed is safe only if every task keeps up the planned rate.
		a.stall = stall(leastStall)
	}
	p.adapted[core.Index()] = a
}

// Pace reads la-gather's speed as a rate of work, and asks for the speed that gives that rate.
func (p *adaptive) Pace(core *engine.Core) (speed, forMs float64) {
	rate, forMs := p.gather.Pace(core)
	a := &p.adapted[core.Index()]
	execRatio := p.cores[core.Index()].history.meanExecRatio()
	return max(a.floor, a.stall.hedgedSpeedFor(rate, execRatio)), forMs
}

// Idle is that of la-gather, with a threshold that follows the leakage. A core that leaks twice as much earns back the
// energy of a wake-up in half the time. The time that waking takes stays the same.
func (p *adaptive) Idle(core *engine.Core) (sleep bool, forMs float64) {
	thresholdMs := core.SleepThresholdMs()
	if factor := core.LeakageFactor(); factor != 1 {
		wakeMs := min(thresholdMs, core.Cluster().LongestWakeMs())
		thresholdMs = wakeMs + (thresholdMs-wakeMs)/factor
	}
	return p.idleAbove(core, thresholdMs)
}
