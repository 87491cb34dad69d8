package platform

import (
	"math"
	"slices"

	"github.com/rtsweep/rtsweep/engine/hardware"
	"github.com/rtsweep/rtsweep/experiments/internal/param"
	"github.com/rtsweep/rtsweep/sweep"
)

// HeatParams declares the parameters of heat. A chip file sets their defaults, and a value that is given replaces the
// file's, so that a sweep can try other cooling on the same chip.
func HeatParams() param.Stage {
	const ofChip = "the value of a chip file"
	const ofClusters = ofChip + "; null if its clusters differ"
	return param.Stage{AreTreatments: true, Params: []*param.Declaration{
		param.Amount(param.CoreResistance, "core_resistance_k_per_w", "0", "K/W").
			Help("a core's lasting rise over the package, for each W of its own").
			DependsOn(ofClusters, takeOfClusters(param.CoreResistance, resistanceOf)).
			WithOwnNull().
			Check(checkSteps, noteShortHorizon, noteIdleHeat, noteUnknownSplit).
			TimedWhen(func(p *param.Point) bool { return hasHeat(p.Point) }),
		param.Amount(param.CoreTimeConstant, "core_time_constant_ms", "20", "ms").
			Help("how slowly a core's rise follows its power").
			DependsOn(ofClusters, takeOfClusters(param.CoreTimeConstant, timeConstantOf)).
			WithOwnNull(),
		param.Amount(param.PackageResistance, "package_resistance_k_per_w", "0", "K/W").
			Help("the package's lasting rise over the ambient, for each W of the chip").
			DependsOn(ofChip, takeOfChip(param.PackageResistance)),
		param.Amount(param.PackageTimeConstant, "package_time_constant_ms", "1000", "ms").
			Help("how slowly the package's rise follows the chip's power").
			DependsOn(ofChip, takeOfChip(param.PackageTimeConstant)),
		temperature(param.Ambient, "ambient_c", "45", hardware.OverheatedC).
			Help("the temperature of the surroundings, at which everything starts").
			DependsOn(ofChip, takeOfChip(param.Ambient)),
		temperature(param.Reference, "reference_c", "45", hardware.OverheatedC).
			Help("the temperature at which the power model holds").
			DependsOn(ofChip, takeOfChip(param.Reference)),
		atLeast(param.LeakageDoubling, "leakage_doubling_k", "23", "K", hardware.LeastDoublingK).
			Help("the rise that doubles static and idle power").
			DependsOn(ofChip, takeOfChip(param.LeakageDoubling)),
		atLeast(param.HeatStep, "heat_step_ms", "1", "ms", hardware.LeastStepMs).
			Help("the time from one change of the temperatures to the next").
			DependsOn(ofChip, takeOfChip(param.HeatStep)),
		temperature(param.Throttle, "throttle_c", "", hardware.MaxThrottleC).
			Help("a domain runs at its lowest speed through each step that starts with a core above this").
			DependsOn(ofChip, takeOfChip(param.Throttle)).
			Check(noteThrottling),
	}}
}

func temperature(place int, name, standard string, mostC float64) *param.Declaration {
	return param.New(place, sweep.Param{Name: name, Default: standard, Min: hardware.AbsoluteZeroC, Max: mostC, Unit: "°C"})
}

func atLeast(place int, name, standard, unit string, least float64) *param.Declaration {
	d := param.Amount(place, name, standard, unit)
	d.Min = least
	return d
}

var noHeat = hardware.DefaultHeat()

// fieldOf returns the field that holds a parameter, other than those of a core.
func fieldOf(h *hardware.Heat, place int) *float64 {
	return [...]*float64{
		&h.Package.ResistanceKPerW, &h.Package.TimeConstantMs,
		&h.AmbientC, &h.ReferenceC, &h.LeakageDoublingK, &h.StepMs, &h.ThrottleC,
	}[place-param.PackageResistance]
}

func resistanceOf(c hardware.Cooling) float64   { return c.ResistanceKPerW }
func timeConstantOf(c hardware.Cooling) float64 { return c.TimeConstantMs }

// heatOfChip returns what a point's chip file says of heat, or nil.
func heatOfChip(p *sweep.Point) *hardware.Heat {
	if chip, isFile := p.Loaded(param.Chip).(*hardware.Chip); isFile {
		return chip.Heat
	}
	return nil
}

func takeOfChip(place int) func(*param.Point) {
	return func(p *param.Point) {
		if h := heatOfChip(p.Point); h != nil && !p.Given(place) && !math.IsInf(*fieldOf(h, place), 1) {
			p.SetFloat(place, *fieldOf(h, place))
		}
	}
}

func takeOfClusters(place int, valueOf func(hardware.Cooling) float64) func(*param.Point) {
	return func(p *param.Point) {
		h := heatOfChip(p.Point)
		if h == nil || p.Given(place) {
			return
		}
		first := valueOf(h.Cores[0])
		p.SetFloat(place, first)
		if slices.ContainsFunc(h.Cores, func(c hardware.Cooling) bool { return valueOf(c) != first }) {
			p.SetNull(place)
		}
	}
}

// hasHeat reports whether any parameter of heat differs from its default. A null of a core's does.
func hasHeat(p *sweep.Point) bool {
	core := hardware.Cooling{ResistanceKPerW: p.Float(param.CoreResistance), TimeConstantMs: p.Float(param.CoreTimeConstant)}
	differs := core != noHeat.Cores[0] || !p.IsNull(param.Throttle)
	for place := param.PackageResistance; place < param.Throttle; place++ {
		differs = differs || p.Float(place) != *fieldOf(&noHeat, place)
	}
	return differs
}

// HeatOf returns the heat of a resolved point in the memory that it is given, or nil if heat is off.
func HeatOf(p *sweep.Point, h *hardware.Heat) *hardware.Heat {
	if !hasHeat(p) {
		return nil
	}
	base := &noHeat
	if own := heatOfChip(p); own != nil {
		base = own
	}
	h.Cores = h.Cores[:0]
	for _, c := range base.Cores {
		h.Cores = append(h.Cores, hardware.Cooling{
			ResistanceKPerW: numberOr(p, param.CoreResistance, c.ResistanceKPerW),
			TimeConstantMs:  numberOr(p, param.CoreTimeConstant, c.TimeConstantMs),
		})
	}
	for place := param.PackageResistance; place <= param.Throttle; place++ {
		*fieldOf(h, place) = numberOr(p, place, *fieldOf(&noHeat, place))
	}
	return h
}

// CoreSteps returns the number of steps of heat in a run, times its cores.
func CoreSteps(p *param.Point) float64 {
	if !hasHeat(p.Point) {
		return 0
	}
	return math.Ceil(p.Float(param.Horizon)/p.Float(param.HeatStep)) * float64(param.CoresOf(p.Point))
}

const maxCoreSteps = 1e10

func checkSteps(p *param.Point) error {
	if CoreSteps(p) <= maxCoreSteps {
		return nil
	}
	return p.Errorf([]int{param.HeatStep, param.Horizon, param.Cores, param.Chip},
		"%g ms in steps of %g ms, on %d cores, is past the limit of 10^10 steps × cores; "+
			"raise heat_step_ms or lower horizon_ms",
		p.Float(param.Horizon), p.Float(param.HeatStep), param.CoresOf(p.Point))
}

// noteShortHorizon looks only at the parts that warm up at all.
func noteShortHorizon(p *param.Point) error {
	if !hasHeat(p.Point) || p.Float(param.Horizon) == 0 {
		return nil
	}
	h := HeatOf(p.Point, new(hardware.Heat))
	isStillWarming := func(c hardware.Cooling) bool {
		return c.ResistanceKPerW > 0 && p.Float(param.Horizon) < 5*c.TimeConstantMs
	}
	const advice = ", which is still warming up when the run ends; for lasting temperatures, raise horizon_ms " +
		"until peak_temperature_c stops rising. Near runaway, that takes far more than five"
	if isStillWarming(h.Package) {
		p.Note("the horizon is under five time constants of the package" + advice)
	} else if slices.ContainsFunc(h.Cores, isStillWarming) {
		p.Note("the horizon is under five time constants of a core" + advice)
	}
	return nil
}

// noteIdleHeat tells of settings under which heat does less than one would think.
func noteIdleHeat(p *param.Point) error {
	if !hasHeat(p.Point) || p.Float(param.Horizon) == 0 {
		return nil
	}
	h := HeatOf(p.Point, new(hardware.Heat))
	warming := slices.DeleteFunc(append(h.Cores, h.Package), func(c hardware.Cooling) bool { return c.ResistanceKPerW == 0 })
	isTooQuick := func(c hardware.Cooling) bool { return c.TimeConstantMs > 0 && c.TimeConstantMs < h.StepMs }
	// A sweep of the resistance may well start at 0, and needs no note for that.
	isUnasked := !p.Given(param.CoreResistance) && !p.Given(param.PackageResistance)
	switch {
	case len(warming) == 0 && isUnasked && h.AmbientC == h.ReferenceC:
		p.Note("no part has a thermal resistance, so every core stays at ambient_c; set core_resistance_k_per_w")
	case slices.ContainsFunc(warming, isTooQuick):
		p.Note("heat_step_ms is longer than a time constant, so the leakage lags behind the temperature; lower it")
	}
	return nil
}

func noteThrottling(p *param.Point) error {
	switch {
	case p.IsNull(param.Throttle):
	case p.Float(param.Throttle) < p.Float(param.Ambient):
		p.Note("throttle_c is below ambient_c, so the cores run at their lowest speed throughout")
	case !p.Given(param.Throttle):
		p.Notef("the chip file throttles above %g °C, which can make any policy miss deadlines; see throttled_ms. "+
			"To run without that, set throttle_c to %d", p.Float(param.Throttle), hardware.MaxThrottleC)
	default:
		p.Note("throttling can make any policy miss deadlines, and no test allows for it; see throttled_ms")
	}
	return nil
}
