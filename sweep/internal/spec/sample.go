package spec

import (
	"slices"

	"github.com/rtsweep/rtsweep/internal/syntax"
)

// MaxSobolParams is the number of dimensions for which package plan has Sobol direction numbers.
const MaxSobolParams = 32

// applySample replaces a study's sample.
func (r *reader) applySample(s *Study, n *node) error {
	sample, err := r.sample(n)
	for i := 0; err == nil && sample != nil && i < len(sample.Params); i++ {
		err = r.claim(s, sample.Params[i].Param, "sample", sample.Params[i].At)
	}
	s.Sample = sample
	return err
}

func (r *reader) sample(n *node) (*Sample, error) {
	if n.Kind == syntax.Null {
		return nil, nil
	}
	fields, err := n.Fields("sample", "method", "points", "params")
	if err != nil {
		return nil, err
	}
	if fields["points"] == nil || fields["params"] == nil {
		return nil, n.At().Errorf("sample needs points and params")
	}
	s := &Sample{At: n.At(), Method: LatinHypercube}
	if method := scalarOf(fields["method"]); method != nil {
		if s.Method, err = method.choice("method", LatinHypercube, Sobol, Random, Saltelli); err != nil {
			return nil, err
		}
	}
	if s.Points, err = scalarOf(fields["points"]).pointCount("points"); err != nil {
		return nil, err
	}
	err = r.eachParam(fields["params"], "the params of sample", func(param int, n *node) error {
		drawn, err := r.sampled(param, n)
		s.Params = append(s.Params, drawn)
		return err
	})
	switch {
	case err != nil:
		return nil, err
	case len(s.Params) == 0:
		return nil, s.At.Errorf("sample has no params")
	case s.Method == Saltelli && len(s.Params) > MaxSobolParams/2:
		return nil, s.At.Errorf("saltelli is limited to %d parameters", MaxSobolParams/2)
	case s.Method == Sobol && len(s.Params) > MaxSobolParams:
		return nil, s.At.Errorf("sobol is limited to %d parameters", MaxSobolParams)
	}
	slices.SortFunc(s.Params, func(a, b Sampled) int { return a.Param - b.Param })
	return s, nil
}

func (r *reader) sampled(param int, n *node) (Sampled, error) {
	p := &r.Catalog.Params[param]
	s := Sampled{Param: param, At: n.At()}
	var ends rangeFields
	var err error
	switch items := n.Items(); {
	case !p.Type.IsNumber():
		s.Choices, err = r.axis(param, n)
		return s, err
	case len(items) == 2:
		ends = rangeFields{from: scalarOf(items[0]), to: scalarOf(items[1])}
	case n.Kind == syntax.Mapping:
		fields, err := n.Fields("the range of "+p.Name, "from", "to", "log")
		if err != nil {
			return s, err
		}
		ends = rangeFieldsOf(fields)
	default:
		return s, s.At.Errorf("a sampled %s takes [low, high] or {from: low, to: high, log: true}", p.Name)
	}
	s.Interval, err = ends.interval(p, s.At)
	return s, err
}
