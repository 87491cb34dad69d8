package plan

import (
	"math"

	"github.com/rtsweep/rtsweep/rng"
	"github.com/rtsweep/rtsweep/sweep/internal/model"
	"github.com/rtsweep/rtsweep/sweep/internal/spec"
)

// sampleAxes returns an axis for each parameter of a sample. Each parameter has a random stream of its own. So the
// order of the keys does not matter, and with sobol or random a larger sample starts with the points of a smaller
// one.
func sampleAxes(c *model.Catalog, s *spec.Sample, studySeed int64) (axes dimension) {
	for coordinate, p := range s.Params {
		fraction := fractions(s, coordinate, rng.DeriveText(uint64(studySeed), c.Names[p.Param]))
		a := &axis{param: p.Param, at: p.At, size: s.Draws()}
		switch {
		case p.Choices != nil:
			choices := p.Choices.List
			a.choice = func(i int) *model.Value {
				return choices[min(int(fraction(i)*float64(len(choices))), len(choices)-1)]
			}
		case c.Params[p.Param].Type == model.Int:
			wider := p.Interval
			wider.To++
			a.number = func(i int) float64 { return min(math.Floor(along(wider, fraction(i))), p.Interval.To) }
		default:
			a.number = func(i int) float64 { return along(p.Interval, fraction(i)) }
		}
		if a.size <= shortAxis {
			a.remember(c)
		}
		axes = append(axes, a)
	}
	return axes
}

// fractions returns a function that gives one coordinate of draw i, as a number in (0, 1).
func fractions(s *spec.Sample, coordinate int, seed uint64) func(i int) float64 {
	random := func(i int) float64 {
		stream := rng.New(seed)
		stream.Skip(uint64(i))
		return stream.Float64()
	}
	switch s.Method {
	case spec.LatinHypercube:
		strata := permutation(s.Points, rng.Derive(seed, 0))
		return func(i int) float64 { return (float64(strata[i]) + random(i)) / float64(s.Points) }
	case spec.Saltelli:
		return saltelli(len(s.Params), coordinate, seed)
	case spec.Sobol:
		return sobol(coordinate, uint32(seed))
	}
	return random
}

func permutation(n int, seed uint64) []int32 {
	order := make([]int32, n)
	stream := rng.New(seed)
	for i := range order {
		k := stream.IntN(i + 1)
		order[i] = order[k]
		order[k] = int32(i)
	}
	return order
}
