// Package platform makes the engine's processor from a point's parameters.
package platform

import (
	"slices"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/experiments/internal/param"
	"github.com/rtsweep/rtsweep/sweep"
)

// Resolve completes the parameters of the processor.
func Resolve(p *sweep.Point) {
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
	if p.Text(param.Partition) == "worst-fit" {
		p.SetNull(param.PartitionCapacity)
	}
}

// SharesSpeed reports whether all cores have one speed.
func SharesSpeed(p *sweep.Point) bool { return p.Text(param.DVSDomain) == "shared" }

// Of returns the processor of a resolved point.
func Of(p *sweep.Point) engine.Platform {
	platform := engine.Platform{
		Cores:             p.Int(param.Cores),
		Power:             param.PowerOf(p),
		PerCoreSpeed:      !SharesSpeed(p),
		IdleAtMinSpeed:    p.Text(param.IdleSpeed) == "min",
		AlwaysOnW:         p.Float(param.AlwaysOn),
		SleepPowerW:       p.Float(param.SleepPower),
		SwitchEnergyMJ:    p.Float(param.SwitchEnergy),
		MigrationEnergyMJ: p.Float(param.MigrationEnergy),
		CriticalSpeed:     p.Float(param.CriticalSpeed),
		SleepThresholdMs:  p.Float(param.SleepThreshold),
		Partition:         engine.Partition(slices.Index(param.Partitions, p.Text(param.Partition))),
		PartitionCapacity: 1,
	}
	if p.IsNull(param.SleepThreshold) {
		platform.SleepThresholdMs = platform.BreakEvenMs()
	}
	if !p.IsNull(param.PartitionCapacity) {
		platform.PartitionCapacity = p.Float(param.PartitionCapacity)
	}
	return platform
}
