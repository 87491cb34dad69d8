// Package platform declares the parameters of the processor, and makes the engine's platform from a point.
package platform

import (
	"slices"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/experiments/internal/param"
	"github.com/rtsweep/rtsweep/sweep"
)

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
	platform.Cores = p.Int(param.Cores)
	platform.Power = param.PowerOf(p)
	platform.PerCoreSpeed = p.Text(param.DVSDomain) == "per-core"
	platform.CoresPerDomain = int(numberOr(p, param.CoresPerDomain, 0))
	platform.SleepPowerW = p.Float(param.SleepPower)
	platform.SwitchEnergyMJ = p.Float(param.SwitchEnergy)
	platform.SleepThresholdMs = numberOr(p, param.SleepThreshold, platform.BreakEvenMs())
	platform.WakeLatencyMs = p.Float(param.WakeLatency)
	platform.SpeedChangeMs = p.Float(param.SpeedChange)
	platform.SpeedChangeMJ = p.Float(param.SpeedChangeEnergy)
	return platform
}

func numberOr(p *sweep.Point, parameter int, standard float64) float64 {
	if p.IsNull(parameter) {
		return standard
	}
	return p.Float(parameter)
}
