package script

import (
	"go.starlark.net/starlark"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/hardware"
)

// This file has what a script sees of heat. Without heat, platform.heat and core.temperature_c are None.

var heatClass = newClass[*hardware.Heat]("heat").
	float("package_resistance_k_per_w", func(h *hardware.Heat) float64 { return h.Package.ResistanceKPerW }).
	float("package_time_constant_ms", func(h *hardware.Heat) float64 { return h.Package.TimeConstantMs }).
	float("ambient_c", func(h *hardware.Heat) float64 { return h.AmbientC }).
	float("reference_c", func(h *hardware.Heat) float64 { return h.ReferenceC }).
	float("leakage_doubling_k", func(h *hardware.Heat) float64 { return h.LeakageDoublingK }).
	float("step_ms", func(h *hardware.Heat) float64 { return h.StepMs }).
	float("throttle_c", func(h *hardware.Heat) float64 { return h.ThrottleC }).
	method("core_resistance_k_per_w", "core", func(in *instance, _ *hardware.Heat, a arguments) starlark.Value {
		return starlark.Float(in.chip.CoolingOf(coreArg(a, 0)).ResistanceKPerW)
	}).
	method("core_time_constant_ms", "core", func(in *instance, _ *hardware.Heat, a arguments) starlark.Value {
		return starlark.Float(in.chip.CoolingOf(coreArg(a, 0)).TimeConstantMs)
	})

func heatOf(in *instance, c *engine.Chip) starlark.Value {
	if c.Platform().Heat == nil {
		return starlark.None
	}
	return newView(in, heatClass, c.Platform().Heat, 0)
}

func temperatureOf(in *instance, c *engine.Core) starlark.Value {
	if in.chip.Platform().Heat == nil {
		return starlark.None
	}
	return starlark.Float(c.TemperatureC())
}
