package policy

import (
	"math"

	"github.com/rtsweep/rtsweep/engine"
)

// Repartition returns repartition, after Seo, Jeong, Park and Lee (2008): pure-dvs in which
// tasks move so as to even out the cores' dynamic utilizations, and so lower the shared speed.
// docs/energy.md states our reading of their paper.
func Repartition() engine.Policy { return repartition{} }

type repartition struct{ pureDVS }

func (repartition) Released(chip *engine.Chip, task *engine.Task) {
	rebalance(chip, task, chip.CoreCount())
}

// rebalance moves a task to the least loaded of the first cores that has room, if that
// leaves it less loaded than the task's home is, or if the home is none of those cores.
func rebalance(chip *engine.Chip, task *engine.Task, cores int) {
	best, least := task.Core(), math.Inf(1)
	if best.Index() < cores {
		least = best.DynamicUtilization()
	}
	for i := 0; i < cores && task.Pending() == 1; i++ {
		core := chip.Core(i)
		added := task.UtilizationOn(core)
		load := core.DynamicUtilization() + added
		if core != task.Core() && load < least-engine.Tolerance && core.Utilization()+added <= 1+engine.Tolerance {
			best, least = core, load
		}
	}
	if best != task.Core() {
		chip.Move(task, best)
	}
}

// CoreScaling returns core-scaling, after the same paper: repartition over as many cores as
// do the present load with the least power. A core with no task sleeps.
func CoreScaling() engine.Policy { return new(coreScaling) }

type coreScaling struct {
	pureDVS
	alwaysOnW, efficientSpeed float64
}

func (p *coreScaling) Start(chip *engine.Chip) engine.Rules {
	platform := chip.Platform()
	p.alwaysOnW, p.efficientSpeed = platform.AlwaysOnW, platform.Power.EfficientSpeed(platform.AlwaysOnW)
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
	// The best number is next to that at which each core has the most efficient speed.
	cores := max(1, math.Floor(dynamic/p.efficientSpeed))
	if watts(cores+1) < watts(cores) {
		cores++
	}
	rebalance(chip, task, min(chip.CoreCount(), int(max(cores, math.Ceil(static-engine.Tolerance)))))
}

// Traits promises nothing under slow wake-ups, because nobody foresees a job that is moved to a sleeping core.
func (*coreScaling) Traits() engine.Traits {
	return engine.Traits{Safe: true}
}

func (*coreScaling) Idle(core *engine.Core) (sleep bool, forMs float64) {
	return core.TaskCount() == 0, 0
}
