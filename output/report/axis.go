package report

import (
	"math"

	"gonum.org/v1/plot"

	"github.com/rtsweep/rtsweep/output"
)

// An axisScale maps a value to its place on an axis, from 0 at one end to 1 at
// the other. It is a plot.Normalizer.
type axisScale struct {
	isLog bool
	// isCut says that values may lie beyond the ends, so that what is drawn
	// must be clipped (clip.go).
	isCut bool
	// strip is the share of the axis, at its low end, that is kept for the
	// marks of failed runs.
	strip float64
}

// farAway is the place of a value that is far beyond an end of its axis.
const farAway = 1e6

func scaleOf(axis *plot.Axis) axisScale {
	scale, _ := axis.Scale.(axisScale)
	return scale
}

// Normalize puts 0 and all negative values far below a logarithmic axis.
func (s axisScale) Normalize(low, high, value float64) float64 {
	if s.isLog {
		low, high, value = math.Log(low), math.Log(high), math.Log(max(value, 0))
	}
	place := min(max((value-low)/(high-low), -farAway), farAway)
	return s.strip + (1-s.strip)*place
}

// valueAt is the inverse of Normalize.
func (s axisScale) valueAt(low, high, place float64) float64 {
	share := (place - s.strip) / (1 - s.strip)
	if s.isLog {
		return low * math.Pow(high/low, share)
	}
	return low + share*(high-low)
}

// An axisLook is what a spec asks of one axis.
type axisLook struct {
	// name is "x" or "y", as in the keys of the spec.
	name  string
	scale string
	ends  *output.Range
}

func (a axisLook) isAsked() bool { return a.scale != "" || a.ends != nil }

func (a axisLook) isLog() bool { return a.scale == output.LogScale }

// bounds returns the ends that the spec gives. An end that it leaves open is infinite.
func (a axisLook) bounds() span {
	bounds := span{math.Inf(-1), math.Inf(1)}
	if a.ends != nil && a.ends.Low != nil {
		bounds.low = *a.ends.Low
	}
	if a.ends != nil && a.ends.High != nil {
		bounds.high = *a.ends.High
	}
	return bounds
}

// apply changes an axis that was set up for the values to what the spec asks for.
func (a axisLook) apply(axis *plot.Axis, values []float64) {
	if !a.isAsked() {
		return
	}
	scale, ends := scaleOf(axis), span{axis.Min, axis.Max}
	if a.scale != "" && a.isLog() != scale.isLog {
		scale.isLog = a.isLog()
		ends = coverOf(values, scale.isLog, 0.05)
	}
	ends = a.within(ends, scale.isLog)
	if scale.isLog && ends.low <= 0 { // Only a scale that the report chose can meet such a range.
		scale.isLog = false
	}
	scale.isCut = true
	axis.Scale, axis.Min, axis.Max = scale, ends.low, ends.high

	fixed, isFixed := axis.Tick.Marker.(plot.ConstantTicks)
	switch {
	case isFixed && (a.ends == nil || len(fixed) == 0):
	case scale.isLog:
		axis.Tick.Marker = plot.TickerFunc(logTicks)
	default:
		axis.Tick.Marker = plot.TickerFunc(roundTicks)
	}
}

// coverOf returns a range that has all values that an axis can show, with a margin at each end.
func coverOf(values []float64, isLog bool, margin float64) span {
	covered := emptySpan()
	if !isLog {
		covered.include(values...)
		low, high := covered.padded(margin)
		return span{low, high}
	}
	covered.include(convertAll(values, math.Log)...) // It passes over the logarithms that are not finite.
	low, high := covered.padded(margin)
	return span{math.Exp(low), math.Exp(high)}
}

// within replaces the ends that the spec gives. If all values lie beyond the
// only end that is given, the other end moves so that the axis has a length.
func (a axisLook) within(ends span, isLog bool) span {
	bounds := a.bounds()
	hasLow, hasHigh := !math.IsInf(bounds.low, 0), !math.IsInf(bounds.high, 0)
	if hasLow {
		ends.low = bounds.low
	}
	if hasHigh {
		ends.high = bounds.high
	}
	switch {
	case ends.low < ends.high:
	case hasLow:
		ends.high = ends.low + max(math.Abs(ends.low), 1)
	case isLog && ends.high > 0:
		ends.low = ends.high / 10
	default:
		ends.low = ends.high - max(math.Abs(ends.high), 1)
	}
	return ends
}

// logTicks labels the powers of ten, and on a short axis also twice and five
// times each power. An axis that is shorter still gets round numbers.
func logTicks(low, high float64) (ticks []plot.Tick) {
	const slack = 1 + 1e-9
	decades := math.Log10(high) - math.Log10(low)
	stride := max(1, math.Ceil(decades/6))
	labelled := 0
	for power := stride * math.Floor(math.Log10(low)/stride); power <= math.Log10(high*slack); power += stride {
		for factor := 1.0; factor < 10 && (factor == 1 || stride == 1); factor++ {
			value := factor * math.Pow(10, power)
			if value*slack < low || value > high*slack {
				continue
			}
			tick := plot.Tick{Value: min(max(value, low), high)}
			if factor == 1 || decades < 2.2 && (factor == 2 || factor == 5) {
				tick.Label = shortNumber(value)
				labelled++
			}
			ticks = append(ticks, tick)
		}
	}
	if labelled < 3 && decades < 1 {
		return roundTicks(low, high)
	}
	return ticks
}
