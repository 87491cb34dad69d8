package experiments

import (
	"fmt"
	"slices"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/hardware"
	"github.com/rtsweep/rtsweep/output/report"
)

// panelSlices is about as many slices of time as can be told apart across the width of a page.
const panelSlices = 500

// A heatPanel builds the temperatures of a Gantt chart. Each step of heat shows the temperature at its start, since
// that one sets the leakage and the throttling throughout the step.
//
// Its size is bounded, however many steps and cores there are. Steps that are too short to see are gathered into
// slices, and a chip with many cores gets curves only for the greatest, the mean and the least temperature.
type heatPanel struct {
	*report.Panel
	fromMs, toMs float64
	// temperaturesC has each core's temperature in the step that began at stepMs.
	temperaturesC []float64
	stepMs        float64
	// slices has, for each curve, the steps that are not drawn yet.
	slices []timeSlice
}

// A timeSlice keeps the extremes of a curve over some steps, so that no peak is lost.
type timeSlice struct {
	fromMs, lowC, highC float64
	// endsHigh says that the greatest value came after the least.
	isOpen, endsHigh bool
}

func newHeatPanel(heat *hardware.Heat, cores int, fromMs, toMs float64) *heatPanel {
	p := &heatPanel{Panel: &report.Panel{Label: "temperature (°C)"}, fromMs: fromMs, toMs: toMs}
	p.temperaturesC = slices.Repeat([]float64{heat.AmbientC}, cores)
	if cores > report.MaxPanelCurves {
		p.Names = []string{"hottest core", "mean of all cores", "coolest core"}
	} else {
		for core := range cores {
			p.Names = append(p.Names, coreName(core))
		}
	}
	p.Curves, p.slices = make([][]report.Step, len(p.Names)), make([]timeSlice, len(p.Names))
	if heat.Throttles() {
		p.Limit, p.LimitLabel = heat.ThrottleC, fmt.Sprintf("throttled above %g °C", heat.ThrottleC)
	}
	return p
}

// add is given each event of the kind temperature. The first at a new time ends the step before it.
func (p *heatPanel) add(e engine.Event) {
	if e.EndMs > p.stepMs {
		if fromMs, toMs := max(p.stepMs, p.fromMs), min(e.EndMs, p.toMs); fromMs < toMs {
			for curve, valueC := range p.valuesC() {
				p.addStep(curve, fromMs, toMs, valueC)
			}
		}
		p.stepMs = e.EndMs
	}
	p.temperaturesC[e.Core] = e.TemperatureC
}

// valuesC returns the value of each curve in the present step.
func (p *heatPanel) valuesC() []float64 {
	all := p.temperaturesC
	if len(all) <= report.MaxPanelCurves {
		return all
	}
	sumC := 0.0
	for _, temperatureC := range all {
		sumC += temperatureC
	}
	return []float64{slices.Max(all), sumC / float64(len(all)), slices.Min(all)}
}

func (p *heatPanel) addStep(curve int, fromMs, toMs, valueC float64) {
	s := &p.slices[curve]
	switch {
	case !s.isOpen:
		*s = timeSlice{fromMs: fromMs, lowC: valueC, highC: valueC, isOpen: true}
	case valueC > s.highC:
		s.highC, s.endsHigh = valueC, true
	case valueC < s.lowC:
		s.lowC, s.endsHigh = valueC, false
	}
	if toMs-s.fromMs >= (p.toMs-p.fromMs)/panelSlices || toMs == p.toMs {
		p.Curves[curve] = append(p.Curves[curve], s.stepsUntil(toMs)...)
		s.isOpen = false
	}
}

// stepsUntil gives half of the slice to each of its extremes.
func (s *timeSlice) stepsUntil(toMs float64) []report.Step {
	if s.lowC == s.highC {
		return []report.Step{{From: s.fromMs, To: toMs, Value: s.lowC}}
	}
	firstC, lastC := s.highC, s.lowC
	if s.endsHigh {
		firstC, lastC = s.lowC, s.highC
	}
	middleMs := (s.fromMs + toMs) / 2
	return []report.Step{{From: s.fromMs, To: middleMs, Value: firstC}, {From: middleMs, To: toMs, Value: lastC}}
}
