package stats

import (
	"math"
	"slices"
	"testing"

	"github.com/rtsweep/rtsweep/rng"
)

// searchFor returns the percentiles of some values, and the number of passes. Each pass has another order.
func searchFor(percents, values []float64) (percentiles []float64, passes int) {
	search := NewPercentileSearch(percents, int64(len(values)))
	for ; !search.Done(); passes++ {
		cut := len(values) / (passes + 2)
		search.Add(values[cut:])
		search.Add(values[:cut])
		search.EndPass()
	}
	return search.Percentiles(), passes
}

func TestPercentilesOfFewValues(t *testing.T) {
	none := math.NaN()
	percents := []float64{100, 0, 50, 25, 87.5}
	for _, c := range []struct{ values, want []float64 }{
		{[]float64{8, none, 1, 4, math.Inf(1), 2}, []float64{8, 1, 3, 1.75, 6.5}},
		{[]float64{-3}, []float64{-3, -3, -3, -3, -3}},
		{[]float64{-0x1p1023, 0x1p1023}, []float64{0x1p1023, -0x1p1023, 0, -0x1p1022, 0x1.8p1022}},
		{[]float64{none}, []float64{none, none, none, none, none}},
		{nil, []float64{none, none, none, none, none}},
	} {
		if got, passes := searchFor(percents, c.values); slices.Compare(got, c.want) != 0 || passes != 1 {
			t.Errorf("%v: got %v in %d passes, want %v", c.values, got, passes, c.want)
		}
	}
}

func TestPercentilesOfManyValuesAreThoseOfASort(t *testing.T) {
	percents := []float64{0, 0.001, 5, 25, 50, 50.0001, 75, 99.9, 100}
	for name, draw := range map[string]func(*rng.Stream) float64{
		"normal":      (*rng.Stream).Normal,
		"wide":        func(s *rng.Stream) float64 { return s.Normal() * rng.Exp(600*s.Float64()-300) },
		"counts":      func(s *rng.Stream) float64 { return float64(s.IntN(3)) },
		"neighbours":  func(s *rng.Stream) float64 { return 1 + float64(s.IntN(2))*0x1p-52 },
		"far apart":   func(s *rng.Stream) float64 { return []float64{-1e300, 1, 1, 1 + 0x1p-52, 1.01, 1e300}[s.IntN(6)] },
		"constant":    func(*rng.Stream) float64 { return -2.5 },
		"zeros":       sometimes(0.5, 0, math.Copysign(0, -1)),
		"mostly null": sometimes(0.0001, math.NaN(), 7),
	} {
		stream := rng.New(1)
		values := make([]float64, 4*windowSlots)
		for i := range values {
			values[i] = draw(&stream)
		}
		got, passes := searchFor(percents, values)
		sorted := slices.DeleteFunc(values, math.IsNaN)
		slices.Sort(sorted)
		for i, percent := range percents {
			place := float64(len(sorted)-1) * (percent / 100)
			want := interpolate(sorted[int(place)]+0, sorted[int(math.Ceil(place))]+0, place-math.Floor(place))
			if math.Float64bits(got[i]) != math.Float64bits(want) || passes > 5 {
				t.Errorf("%s: p%v is %v after %d passes, want %v", name, percent, got[i], passes, want)
			}
		}
	}
}
