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

// followsOneAxis reports whether all that varies among the roots of a derived parameter is one list, or one zip.
func (s *Study) followsOneAxis(param int) bool {
	roots := s.Derived.Roots(param)
	varied := slices.DeleteFunc(slices.Clone(roots), func(root int) bool {
		return s.Params[root] == nil || s.Params[root].Size() == 1
	})
	hasAll := func(z Zip) bool {
		return !slices.ContainsFunc(varied, func(root int) bool { return !slices.Contains(z.Params, root) })
	}
	return !slices.ContainsFunc(roots, s.Samples) && (len(varied) <= 1 || slices.ContainsFunc(s.Zips, hasAll))
}

func derivedJSON(c *model.Catalog, derived expression.Derivations) (formulas object) {
	for _, d := range derived {
		formulas = append(formulas, member{c.Names[d.Param], d.Text})
	}
	return formulas
}
