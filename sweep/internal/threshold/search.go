// Package threshold makes a model that searches, out of any model.
//
// One run of the new [Model] is several runs of the old one, called probes. They have the same seed, and differ in
// one parameter. Take a search from 1 to 8 with a tolerance of 0.25, for a formula that holds up to 3.6:
//
//	the steps       1 ✓   2 ✓   3 ✓   4 ✗   5 ✗   6 ✗   7 ✗   8 ✗
//	the bisection   3.5 ✓   3.75 ✗
//
// The run has the metrics of the probe at 3.5, and the threshold 3.5. The steps after the first that fails are tried
// only to see whether one holds again.
//
// The stages after this one see a point with a null for that parameter, and three more metrics. So they store, share,
// resume and verify such runs as they do any others.
package threshold

import (
	"math"
	"slices"
	"strconv"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/expression"
	"github.com/rtsweep/rtsweep/sweep/internal/usererr"
)

// A Search is the key threshold of one study.
type Search struct {
	output.Threshold
	At usererr.Place
	// Index is that of the parameter, and IsWhole says that it takes only whole numbers.
	Index     int
	IsWhole   bool
	Condition *expression.Condition
	// Derived has the study's derivations that follow the parameter. They are applied to each probe.
	Derived expression.Derivations
}

// stepValues returns the evenly spaced values, with both ends. There are fewer than Steps if rounding makes some
// equal.
func (s *Search) stepValues() []float64 {
	values := []float64{s.From}
	gaps := float64(s.Steps - 1)
	for step := 1.0; step < gaps; step++ {
		value := asDecimal((float64(s.From*(gaps-step)) + float64(s.To*step)) / gaps)
		if s.IsWhole {
			value = math.Round(value)
		}
		values = append(values, min(max(value, min(s.From, s.To)), max(s.From, s.To)))
	}
	return slices.Compact(append(values, s.To))
}

// between returns the multiple of the tolerance that is nearest to the middle of two values. If none lies between
// them, they are at most the tolerance apart.
//
// The exact middle would do as well, but would give 1.99966 for a threshold of 2.
func (s *Search) between(a, b float64) (middle float64, exists bool) {
	middle = asDecimal(math.Round((a+b)/(2*s.Tolerance)) * s.Tolerance)
	return middle, min(a, b) < middle && middle < max(a, b)
}

// asDecimal rounds to 15 digits, so that 3 × 0.1 is 0.3.
func asDecimal(number float64) float64 {
	var digits [32]byte
	number, _ = strconv.ParseFloat(string(strconv.AppendFloat(digits[:0], number, 'e', 14, 64)), 64)
	return number
}

// An outcome is what a search has found. Its value is NaN if the first step failed.
type outcome struct {
	value                float64
	isCapped, isMonotone bool
}

// find searches. It calls holds for one value after another. isCandidate says that the value becomes the best so far
// if it holds.
func (s *Search) find(steps []float64, holds func(value float64, isCandidate bool) (bool, error)) (outcome, error) {
	found := outcome{value: math.NaN(), isMonotone: true}
	failed := math.NaN()
	for _, value := range steps {
		isCandidate := math.IsNaN(failed)
		held, err := holds(value, isCandidate)
		switch {
		case err != nil:
			return found, err
		case isCandidate && held:
			found.value = value
		case isCandidate:
			failed = value
		case held:
			found.isMonotone = false
		}
		if !found.isMonotone {
			break
		}
	}
	found.isCapped = math.IsNaN(failed)
	for !found.isCapped && !math.IsNaN(found.value) {
		middle, exists := s.between(found.value, failed)
		if !exists {
			break
		}
		held, err := holds(middle, true)
		switch {
		case err != nil:
			return found, err
		case held:
			found.value = middle
		default:
			failed = middle
		}
	}
	return found, nil
}
