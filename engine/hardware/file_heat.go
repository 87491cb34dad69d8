package hardware

import (
	"slices"

	"github.com/rtsweep/rtsweep/engine/internal/format/chipfile"
)

// The keys of heat have the names of the parameters. Those of a core may stand at the top for all clusters, or in one.
var (
	coreHeatKeys = []string{"core_resistance_k_per_w", "core_time_constant_ms"}
	chipHeatKeys = []string{
		"package_resistance_k_per_w", "package_time_constant_ms",
		"ambient_c", "reference_c", "leakage_doubling_k", "heat_step_ms", "throttle_c",
	}
)

// A heatReader gathers the heat of a chip file.
type heatReader struct {
	Heat
	// forAll is the cooling of the clusters that give none.
	forAll  Cooling
	isGiven bool
}

func (reader) heat(top chipfile.Object) *heatReader {
	h := &heatReader{Heat: DefaultHeat()}
	h.isGiven = slices.ContainsFunc(slices.Concat(chipHeatKeys, coreHeatKeys), top.Has)
	h.forAll = readCooling(top, "core", h.Cores[0])
	h.Cores = nil
	h.Package = readCooling(top, "package", h.Package)
	h.AmbientC = top.Number("ambient_c", h.AmbientC, AbsoluteZeroC, OverheatedC)
	h.ReferenceC = top.Number("reference_c", h.ReferenceC, AbsoluteZeroC, OverheatedC)
	h.LeakageDoublingK = top.Number("leakage_doubling_k", h.LeakageDoublingK, LeastDoublingK, maxAmount)
	h.StepMs = top.Number("heat_step_ms", h.StepMs, LeastStepMs, maxAmount)
	h.ThrottleC = top.Number("throttle_c", h.ThrottleC, AbsoluteZeroC, MaxThrottleC)
	return h
}

func (h *heatReader) addCluster(o chipfile.Object) {
	h.isGiven = h.isGiven || slices.ContainsFunc(coreHeatKeys, o.Has)
	h.Cores = append(h.Cores, readCooling(o, "core", h.forAll))
}

func readCooling(o chipfile.Object, part string, standard Cooling) Cooling {
	return Cooling{
		ResistanceKPerW: o.Number(part+"_resistance_k_per_w", standard.ResistanceKPerW, 0, maxAmount),
		TimeConstantMs:  o.Number(part+"_time_constant_ms", standard.TimeConstantMs, 0, maxAmount),
	}
}

// given returns the heat, or nil if the file has none of its keys.
func (h *heatReader) given() *Heat {
	if !h.isGiven {
		return nil
	}
	return &h.Heat
}
