package sweep

import (
	"fmt"

	"github.com/rtsweep/rtsweep/output"
)

// baselineOf returns the point that a point's ratios are relative to, or why there is none.
// own is the point at index, resolved.
func (p *Plan) baselineOf(index int, own *Point) (id output.PointID, lack string) {
	s := p.studies[p.points[index].study]
	if len(s.baseline) == 0 {
		return id, "it has no baseline"
	}
	partner := p.unresolved(index)
	for param, v := range s.baseline {
		partner.values[param] = v
	}
	_, err := partner.resolve()
	if id, _ = partner.identify(); err != nil || p.indexOf(id) < 0 {
		return id, "no point has the baseline's values and otherwise theirs"
	}
	for _, dimension := range s.dimensions {
		for _, a := range dimension {
			// The point stands for all values of a parameter that does not apply to it.
			if own.values[a.param] == p.nulls[a.param] && !partner.IsNull(a.param) && s.baseline[a.param] == nil {
				return id, fmt.Sprintf("the baseline has several values of %s, which does not apply to them; put one in the baseline", p.names[a.param])
			}
		}
	}
	return id, ""
}
