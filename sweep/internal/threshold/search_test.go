package threshold

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/rng"
)

func searchOf(from, to, tolerance float64, steps int) *Search {
	return &Search{Threshold: output.Threshold{From: from, To: to, Tolerance: tolerance, Steps: steps}}
}

func findWith(s *Search, holds func(float64) bool) (found outcome, tried []float64) {
	found, _ = s.find(s.stepValues(), func(value float64, _ bool) (bool, error) {
		tried = append(tried, value)
		return holds(value), nil
	})
	return found, tried
}

func TestOutcomes(t *testing.T) {
	for name, c := range map[string]struct {
		holds       func(float64) bool
		want, tried string
	}{
		"the package's example": {func(x float64) bool { return x <= 3.6 }, "{3.5 false true}", "[1 2 3 4 5 6 7 8 3.5 3.75]"},
		"all hold":              {func(float64) bool { return true }, "{8 true true}", "[1 2 3 4 5 6 7 8]"},
		"none holds":            {func(float64) bool { return false }, "{NaN false true}", "[1 2 3 4 5 6 7 8]"},
		"only the first":        {func(x float64) bool { return x == 1 }, "{1 false true}", "[1 2 3 4 5 6 7 8 1.5 1.25]"},
		"a gap":                 {func(x float64) bool { return x < 2.8 || x > 4.5 }, "{2.75 false false}", "[1 2 3 4 5 2.5 2.75]"},
		"the wrong way":         {func(x float64) bool { return x > 2.5 }, "{NaN false false}", "[1 2 3]"},
	} {
		found, tried := findWith(searchOf(1, 8, 0.25, 8), c.holds)
		if fmt.Sprint(found) != c.want || fmt.Sprint(tried) != c.tried {
			t.Errorf("%s: found %v after %v, want %s after %s", name, found, tried, c.want, c.tried)
		}
	}
}

func TestRoundThresholdIsFoundExactly(t *testing.T) {
	for _, limit := range []float64{2, 0.3, 7.007} {
		if found, _ := findWith(searchOf(0.1, 10, 0.001, 8), func(x float64) bool { return x <= limit }); found.value != limit {
			t.Errorf("found %v, want %v", found.value, limit)
		}
	}
}

func TestWholeNumbersAreEachTriedOnce(t *testing.T) {
	for _, from := range []float64{3, 64, 1024} {
		for fewest := 2.0; fewest <= from; fewest++ {
			s := searchOf(from, 1, 1, 8)
			s.IsWhole = true
			found, tried := findWith(s, func(x float64) bool { return x >= fewest })
			isFraction := func(x float64) bool { return x != math.Trunc(x) }
			distinct := slices.Compact(slices.Sorted(slices.Values(tried)))
			if found.value != fewest || slices.ContainsFunc(tried, isFraction) || len(distinct) < len(tried) {
				t.Fatalf("from %v: found %v after %v, want %v", from, found.value, tried, fewest)
			}
		}
	}
}

// The ends go from 10^-9 to 10^9, in both directions and with both signs.
func TestThresholdHoldsAndIsWithinTheTolerance(t *testing.T) {
	stream := rng.New(1)
	for range 3000 {
		size := math.Pow(10, float64(stream.IntN(19)-9))
		from, to := size*(2*stream.Float64()-1), size*(2*stream.Float64()-1)
		tolerance := size * math.Pow(10, -11*stream.Float64())
		limit := from + (to-from)*stream.Float64()
		holds := func(x float64) bool { return (x-limit)*(to-from) <= 0 }
		found, tried := findWith(searchOf(from, to, tolerance, 2+stream.IntN(10)), holds)
		if !holds(found.value) || !(math.Abs(found.value-limit) <= tolerance*1.001) || len(tried) > 52 {
			t.Fatalf("from %v to %v within %v: found %v in %d tries, want %v", from, to, tolerance, found.value, len(tried), limit)
		}
	}
}
