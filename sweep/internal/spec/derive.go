package spec

import (
	"slices"

	"github.com/rtsweep/rtsweep/sweep/internal/expression"
	"github.com/rtsweep/rtsweep/sweep/internal/model"
)

// applyDerive replaces the formulas of a study's parameters.
func (r *reader) applyDerive(s *Study, n *node) error {
	s.Derived = nil
	return r.eachParam(n, "derive", func(param int, n *node) error {
		text, err := n.Plain("the formula of " + r.Catalog.Names[param])
		if err != nil {
			return err
		}
		d, err := expression.CompileDerivation(r.Catalog, param, text, n.At())
		if err == nil {
			err = r.claim(s, param, "derive", n.At())
		}
		s.Derived = append(s.Derived, d)
		return err
	})
}

// orderDerived puts a study's formulas in an order in which they can be applied, whatever their order in the spec.
func (r *reader) orderDerived(s *Study) (err error) {
	for _, d := range s.Derived {
		if v := s.Baseline[d.Param]; v != nil {
			return d.At.Errorf("%s is both derived and in the baseline of study %s; "+
				"give the baseline the parameters that it is derived from", r.Catalog.Names[d.Param], s.Name)
		}
	}
	byParam := func(a, b *expression.Derivation) int { return a.Param - b.Param }
	s.Derived, err = expression.InOrder(r.Catalog, slices.SortedFunc(slices.Values(s.Derived), byParam))
	return err
}

func derivedJSON(c *model.Catalog, derived expression.Derivations) (formulas object) {
	for _, d := range derived {
		formulas = append(formulas, member{c.Names[d.Param], d.Text})
	}
	return formulas
}
