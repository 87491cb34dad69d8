package policy

import (
	"math"

	"github.com/rtsweep/rtsweep/engine"
)

// Repartition returns repartition, after Seo, Jeong, Park and Lee (2008). It is pure-dvs in which tasks move so as
// to even out the cores' dynamic utilizations, which lowers the speed that the cores share. docs/energy.md states
// our reading of their paper.
//
// For example, a task with a utilization of 0.2 releases a job on a core whose dynamic utilization is then 0.6.
// Another core has 0.3, and would have 0.5 with the task. That is less than 0.6, so the task moves.
func Repartition() engine.Policy { return repartition{} }

type repartition struct{ pureDVS }

func (repartition) Released(chip *engine.Chip, task *engine.Task) {
	rebalance(chip, task, chip.CoreCount())
}

func (p repartition) Traits() engine.Traits {
	traits := p.pureDVS.Traits()
	traits.Cost = looksAtEachCore
	return traits
}

// rebalance moves a task among the first few cores. Of those cores that have room, it finds the core that would be
// least loaded with the task. The task moves there if that load is less than the load of its home, or if its home
// is not among those cores. A task that has an older job pending cannot move.
func rebalance(chip *engine.Chip, task *engine.Task, cores int) {
	best, least := task.Core(), math.Inf(1)
	if best.Index() < cores {
		least = best.DynamicUtilization()
	}
	for i := 0; i < cores && task.Pending() == 1; i++ {
		core := chip.Core(i)
		added := task.UtilizationOn(core)
		load := core.DynamicUtilization() + added
		if core != task.Core() && load < least-engine.Tolerance &&
			core.Utilization()+added <= 1+engine.Tolerance {
			best, least = core, load
		}
	}
	if best != task.Core() {
		chip.Move(task, best)
	}
}

// CoreScaling returns core-scaling, after the same paper. It is repartition among only the first n cores, and a core
// with no task sleeps. The policy chooses the n for which n × P(Σ u′ / n) is least, where P is the power of a core at
// a speed and u′ is a dynamic utilization. It never takes fewer cores than the tasks need at their WCETs.
func CoreScaling() engine.Policy { return new(coreScaling) }

type coreScaling struct {
	pureDVS
	alwaysOnW, efficientSpeed float64
}

func (p *coreScaling) Start(chip *engine.Chip) engine.Rules {
	platform := chip.Platform()
	p.alwaysOnW = platform.AlwaysOnW
	p.efficientSpeed = platform.Power.EfficientSpeed(platform.AlwaysOnW)
	return engine.Rules{}
}

func (p *coreScaling) Released(chip *engine.Chip, task *engine.Task) {
	var static, dynamic float64
	for i := range chip.CoreCount() {
		static += chip.Core(i).Utilization()
		dynamic += chip.Core(i).DynamicUtilization()
	}
	watts := func(cores float64) float64 {
		level := task.Core().Cluster().Power.At(dynamic / cores)
		return cores * (level.DynamicW + level.StaticW + p.alwaysOnW)
	}
	// The power is least if each core runs at the most efficient speed. That takes a fractional number of cores, so
	// the best whole number is the next one down or the next one up.
	cores := max(1, math.Floor(dynamic/p.efficientSpeed))
	if watts(cores+1) < watts(cores) {
		cores++
	}
	rebalance(chip, task, min(chip.CoreCount(), int(max(cores, math.Ceil(static-engine.Tolerance)))))
}

// Traits promises nothing under slow wake-ups, because a sleeping core cannot foresee a job that is moved to it.
func (*coreScaling) Traits() engine.Traits {
	return engine.Traits{Safe: true, Cost: looksAtEachCore}
}

func (*coreScaling) Idle(core *engine.Core) (sleep bool, forMs float64) {
	return core.TaskCount() == 0, 0
}
