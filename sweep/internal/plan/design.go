package plan

import (
	"fmt"
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/spec"
)

// saltelli returns one coordinate of a Saltelli design. With k parameters, each base sample has k + 2 draws. The
// first two, A and B, are independent. Then for each parameter there is a copy of A with that one value taken from
// B. For k = 2, the four draws are:
//
//	a0 a1    b0 b1    b0 a1    a0 b1
func saltelli(params, coordinate int, seed uint64) func(i int) float64 {
	a, b := sobol(2*coordinate, uint32(seed)), sobol(2*coordinate+1, uint32(seed>>32))
	return func(i int) float64 {
		if draw := i % (params + 2); draw == 1 || draw == 2+coordinate {
			return b(i / (params + 2))
		}
		return a(i / (params + 2))
	}
}

// designOf describes where the draws of a Saltelli design lie among a study's points, so that the indices can be
// computed without the model. Draws that were dropped or that repeat another point are listed. It returns nil for
// any other study.
func (p *Plan) designOf(s *Study) *output.Design {
	if s.Sample == nil || s.Sample.Method != spec.Saltelli {
		return nil
	}
	d := &output.Design{Samples: s.Sample.Points, Stride: 1}
	for _, together := range slices.Backward(s.dimensions) {
		if s.Samples(together[0].param) {
			break
		}
		d.Stride *= together[0].size
	}
	var repeats strings.Builder
	point := &Point{}
	next := s.First
	point.Catalog = p.Catalog
	for place := range s.size {
		if next < s.End && int(p.Entries[next].grid) == place {
			next++
			continue
		}
		s.fill(&point.Point, place)
		index := -1
		if _, err := s.Derived.Resolve(&point.Point); err == nil {
			id, _ := point.Identify(s.salt)
			index = max(-1, p.IndexOf(id)-s.First)
		}
		fmt.Fprintf(&repeats, "%d:%d ", place, index)
	}
	d.Repeats = strings.TrimSpace(repeats.String())
	return d
}
