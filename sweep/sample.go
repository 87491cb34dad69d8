package sweep

import (
	"math"
	"slices"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/rng"
)

// A sample draws several parameters together.
type sample struct {
	at     place
	method string
	points int
	// params is in the order of the model's declaration.
	params []sampled
}

type sampled struct {
	param int
	// value maps (0, 1) to the parameter's values.
	value func(fraction float64) *value
	json  any
}

func (r *specReader) sample(n node) (*sample, error) {
	if n.isNull() {
		return nil, nil
	}
	fields, err := n.fields("sample", "method", "points", "params")
	if err != nil {
		return nil, err
	}
	if fields["points"].Node == nil || fields["params"].Node == nil {
		return nil, n.at().errorf("sample needs points and params")
	}
	s := &sample{at: n.at(), method: "lhs"}
	if method, ok := fields["method"]; ok {
		if s.method, err = method.choice("method", "lhs", "sobol", "random"); err != nil {
			return nil, err
		}
	}
	points, err := fields["points"].integer("points", 1, maxPoints, "10^7 points")
	if s.points = int(points); err != nil {
		return nil, err
	}
	err = r.eachParam(fields["params"], "the params of sample", func(param int, n node) error {
		drawn, err := r.sampled(param, n)
		s.params = append(s.params, drawn)
		return err
	})
	slices.SortFunc(s.params, func(a, b sampled) int { return a.param - b.param })
	switch {
	case err == nil && len(s.params) == 0:
		err = n.at().errorf("sample has no params")
	case err == nil && s.method == "sobol" && len(s.params) > len(sobolPolynomials)+1:
		err = n.at().errorf("sobol is limited to %d parameters", len(sobolPolynomials)+1)
	}
	return s, err
}

func (r *specReader) sampled(param int, n node) (s sampled, err error) {
	p, at := &r.params[param], n.at()
	s.param = param
	if p.Type != Float && p.Type != Int {
		choices, err := r.axis(param, n)
		if err != nil {
			return s, err
		}
		s.json = choices.json
		s.value = func(u float64) *value { return choices.value(min(int(u*float64(choices.size)), choices.size-1)) }
		return s, nil
	}
	var fields map[string]node
	if ends := n.items(); len(ends) == 2 {
		fields = map[string]node{"from": ends[0], "to": ends[1]}
	} else if !n.isMapping() {
		return s, at.errorf("a sampled %s takes [low, high] or {from: low, to: high, log: true}", p.Name)
	} else if fields, err = n.fields("the range of "+p.Name, "from", "to", "log"); err != nil {
		return s, err
	}
	in, err := r.interval(param, fields, at)
	s.json = in.json()
	s.value = func(u float64) *value {
		number := in.along(u)
		if p.Type == Int {
			number = min(math.Floor(interval{in.from, in.to + 1, in.log}.along(u)), in.to)
		}
		return r.newValue(param, output.Cell{Number: number}, at)
	}
	return s, err
}

// axes returns one axis for each parameter; they move together. Each has its own
// stream, so the order of the keys does not matter, and more points of sobol or
// random keep the earlier ones.
func (s *sample) axes(c *catalog, seed int64) (axes []*axis) {
	for dimension, p := range s.params {
		seed := rng.DeriveText(uint64(seed), c.names[p.param])
		fraction := func(i int) float64 {
			stream := rng.New(seed)
			stream.Skip(uint64(i))
			return stream.Float64()
		}
		switch s.method {
		case "lhs":
			strata, jitter := permutation(s.points, rng.Derive(seed, 0)), fraction
			fraction = func(i int) float64 { return (float64(strata[i]) + jitter(i)) / float64(s.points) }
		case "sobol":
			fraction = sobol(dimension, uint32(seed))
		}
		a := &axis{param: p.param, at: s.at, size: s.points, value: func(i int) *value { return p.value(fraction(i)) }}
		axes = append(axes, a.remember())
	}
	return axes
}

func permutation(n int, seed uint64) []int32 {
	order, stream := make([]int32, n), rng.New(seed)
	for i := range order {
		k := stream.IntN(i + 1)
		order[i] = order[k]
		order[k] = int32(i)
	}
	return order
}

func (s *sample) json(c *catalog) object {
	var params object
	for _, p := range s.params {
		params = append(params, member{c.names[p.param], p.json})
	}
	return object{{"method", s.method}, {"points", s.points}, {"params", params}}
}
