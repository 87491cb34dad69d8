package query

import (
	"math"
	"testing"

	"github.com/rtsweep/rtsweep/rng"
)

func TestAnIntervalIsTheSpreadOfTheResamples(t *testing.T) {
	// The resamples miss the first index by 0.1 and 0.7 in turn, whose mean square is 0.5². Every other one misses
	// the total by 0.2, and the rest give none.
	calls := 0
	effects := estimate("s", []string{"x"}, nil, func(stream *rng.Stream) [][2]float64 {
		calls++
		switch {
		case stream == nil:
			return [][2]float64{{1, 2}}
		case calls%2 == 0:
			return [][2]float64{{1.1, 2.2}}
		}
		return [][2]float64{{0.3, math.NaN()}}
	})
	e := effects[0]
	if *e.First != 1 || *e.Total != 2 || math.Abs(*e.FirstCI95-0.98) > 1e-12 || math.Abs(*e.TotalCI95-0.392) > 1e-12 {
		t.Errorf("%v ± %v, and %v ± %v", *e.First, *e.FirstCI95, *e.Total, *e.TotalCI95)
	}
}
