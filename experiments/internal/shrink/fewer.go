package shrink

// This file drops tasks.

import (
	"cmp"
	"slices"
)

// fewTasks is the size of the largest set in which moves are tried for every pair of tasks.
const fewTasks = 16

// dropTasks drops half of the tasks, then a quarter, and so on down to single ones. Many formulas need a full core, so
// if the others do not do as they are, they are tried with the load of the dropped ones.
func (s *search) dropTasks() {
	for count := len(s.best.set) / 2; count > 0; count /= 2 {
		for first := 0; first < len(s.best.set) && count < len(s.best.set) && !s.isOver(); {
			end := min(first+count, len(s.best.set))
			if !s.tryWithout(first, end) {
				first = end
			}
		}
	}
}

func (s *search) tryWithout(first, end int) bool {
	rest := slices.Delete(s.best.clone(), first, end)
	if s.try(rest.clone()) {
		return true
	}
	grown := rest.clone()
	s.grow(grown, grown)
	if s.try(grown) {
		return true
	}
	for heir := 0; heir < len(rest) && len(rest) < fewTasks; heir++ {
		grown = rest.clone()
		s.grow(grown, grown[heir:heir+1])
		if s.try(grown) {
			return true
		}
	}
	return false
}

// sortByPeriod puts the tasks in the order in which papers list them, and reports whether that has changed the set.
func (s *search) sortByPeriod() bool {
	order := func(a, b task) int { return cmp.Or(cmp.Compare(a.period, b.period), cmp.Compare(a.wcet, b.wcet)) }
	if slices.IsSortedFunc(s.best.set, order) || s.isOver() {
		return false
	}
	sorted := s.best.clone()
	slices.SortStableFunc(sorted, order)
	return s.adopt(candidate{sorted, s.best.spread})
}
