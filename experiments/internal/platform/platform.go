// Package platform makes the engine's processor from a point's parameters.
package platform

import (
	"slices"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/experiments/internal/param"
	"github.com/rtsweep/rtsweep/sweep"
)

// Resolve checks and completes the parameters of the processor.
func Resolve(p *sweep.Point) error {
	if p.Text(param.Partition) == "worst-fit" {
		p.SetNull(param.PartitionCapacity)
	}
	if !p.IsNull(param.Chip) {
		resolveChip(p)
		return nil
	}
	model := param.PowerOf(p)
	if p.Text(param.CriticalSpeed) == "auto" || model.Discrete() && !p.Given(param.CriticalSpeed) {
		p.SetFloat(param.CriticalSpeed, model.EfficientSpeed(p.Float(param.AlwaysOn)))
	}
	if p.Text(param.SleepThreshold) == "derived" {
		p.SetNull(param.SleepThreshold)
	}
	if p.Loaded(param.PowerModel) == nil {
		p.SetNull(param.PowerRows)
	}
	if p.Float(param.SleepPower) > 0 && p.Float(param.SleepPower) > model.At(model.MinSpeed()).IdleW+p.Float(param.AlwaysOn) {
		p.Note("sleep_power_w is above the power of an idle core at the lowest speed, so sleep can cost energy; a core with no task sleeps all the same")
	}
	return resolveIslands(p)
}

func resolveIslands(p *sweep.Point) error {
	atFault := []int{param.CoresPerDomain}
	switch {
	case p.IsNull(param.CoresPerDomain):
		return nil
	case p.Text(param.DVSDomain) == "per-core":
		return p.Errorf(atFault, "cores_per_domain and dvs_domain=per-core both say which cores share a speed; set one")
	case p.Int(param.Cores)%p.Int(param.CoresPerDomain) != 0:
		return p.Errorf(atFault, "%d cores do not divide into islands of %d; change cores_per_domain, or leave the point out with where",
			p.Int(param.Cores), p.Int(param.CoresPerDomain))
	}
	p.SetNull(param.DVSDomain)
	return nil
}

// Of returns the processor of a resolved point, but for its scheduling.
func Of(p *sweep.Point) engine.Platform {
	platform := engine.Platform{
		IdleAtMinSpeed:    p.Text(param.IdleSpeed) == "min",
		AlwaysOnW:         p.Float(param.AlwaysOn),
		MigrationEnergyMJ: p.Float(param.MigrationEnergy),
		CriticalSpeed:     numberOr(p, param.CriticalSpeed, 0),
		Partition:         engine.Partition(max(0, slices.Index(param.Partitions, p.Text(param.Partition)))),
		PartitionCapacity: numberOr(p, param.PartitionCapacity, 1),
		WakesLate:         p.Text(param.WakeTiming) == "late",
		Hardware:          param.ChipOf(p),
		TightBound:        p.Text(param.Bound) == "tight",
	}
	if platform.Hardware != nil {
		return platform
	}
	platform.Cores, platform.Power = p.Int(param.Cores), param.PowerOf(p)
	platform.PerCoreSpeed = p.Text(param.DVSDomain) == "per-core"
	platform.CoresPerDomain = int(numberOr(p, param.CoresPerDomain, 0))
	platform.SleepPowerW, platform.SwitchEnergyMJ = p.Float(param.SleepPower), p.Float(param.SwitchEnergy)
	platform.SleepThresholdMs = numberOr(p, param.SleepThreshold, platform.BreakEvenMs())
	platform.WakeLatencyMs = p.Float(param.WakeLatency)
	platform.SpeedChangeMs, platform.SpeedChangeMJ = p.Float(param.SpeedChange), p.Float(param.SpeedChangeEnergy)
	return platform
}

func numberOr(p *sweep.Point, parameter int, standard float64) float64 {
	if p.IsNull(parameter) {
		return standard
	}
	return p.Float(parameter)
}
