package spec

import (
	"slices"

	"github.com/rtsweep/rtsweep/sweep/internal/expression"
	"github.com/rtsweep/rtsweep/sweep/internal/usererr"
)

// Several keys can give a parameter its values, and only one of them may. Within one mapping, a second is a mistake.
// But a study takes a parameter away from whichever key has it at the top, and a flag takes it away from the study:
//
//	derive: {tasks: 5 * cores}
//	studies:
//	  few: {params: {tasks: 4}}                      4 tasks
//	  both: {params: {tasks: 4}, derive: {tasks: 3}}    refused

// A claim says which key gives a parameter its values, and where.
type claim struct {
	key string
	at  usererr.Place
}

// claim lets a key give a parameter its values.
func (r *reader) claim(s *Study, param int, key string, at usererr.Place) error {
	if earlier, isClaimed := r.claims[param]; isClaimed {
		return earlier.at.Errorf("%s is in both %s and %s (%s); keep one of them",
			r.Catalog.Names[param], earlier.key, key, at)
	}
	r.claims[param] = claim{key, at}
	s.release(param)
	return nil
}

// release takes a parameter away from the key that has it. Other studies may share that key's value, so it is copied.
func (s *Study) release(param int) {
	delete(s.Params, param)
	s.stopSampling(param)
	if s.Threshold != nil && s.Threshold.Index == param {
		s.Threshold = nil
	}
	s.table = s.table.without(param)
	s.Derived = slices.DeleteFunc(slices.Clone(s.Derived), func(d *expression.Derivation) bool { return d.Param == param })
}
