package kernel

import "github.com/rtsweep/rtsweep/engine/taskset"

// An interval of a trace may span many steps of heat, each with another factor on its leakage. So each core keeps the
// sum of factor × time since its interval began.
type heatedTime struct {
	// sumMs covers the time up to untilMs. From there on, factor holds.
	sumMs, untilMs, factor float64
}

func (h *heatedTime) addUntil(ms float64) {
	h.sumMs += float64(h.factor * (ms - h.untilMs))
	h.untilMs = ms
}

// watchHeat makes the tracer report the temperatures at the end of each step.
func (tr *tracer) watchHeat() {
	meter := &tr.k.heater.meter
	tr.heated = make([]heatedTime, len(tr.cores))
	for core := range tr.heated {
		tr.heated[core].factor = meter.LeakageFactor(core)
	}
	meter.StepEnded = func(end taskset.Time) {
		for core := range tr.heated {
			tr.heated[core].addUntil(end.Ms())
			tr.heated[core].factor = meter.LeakageFactor(core)
			e := moment(Temperature, end.Ms(), &tr.k.cores[core])
			e.TemperatureC = meter.TemperatureC(core)
			tr.emit(e)
		}
	}
}

// heatedMJ returns the energy of a core's interval that ends now, and starts the next.
func (tr *tracer) heatedMJ(open *interval, endMs float64) float64 {
	h := &tr.heated[open.Core]
	h.addUntil(endMs)
	heatedMs := max(0, h.sumMs)
	h.sumMs = 0
	return float64((open.watts-open.leakageW)*(endMs-open.StartMs)) + float64(open.leakageW*heatedMs)
}
