package plan

import (
	"slices"

	"github.com/rtsweep/rtsweep/sweep/internal/model"
)

// A cursor moves through the grid of a study. It gives the same values as [Study.fill], but a move costs only as much
// as it changes. From place 4 to place 5 in the package's example, it sets the method and nothing else.
type cursor struct {
	study *Study
	place int
	// isPinned marks, by parameter, the values that stay the same even if the study varies them.
	isPinned []bool
	// written has the values as the spec gives them. It must not be resolved, or changed in any other way.
	written model.Point
	// For each dimension, positions has the index of its values, and rests has the place without the faster dimensions.
	positions, rests []int
	// isStale marks the study's derivations that must be applied again, and dependents lists, by parameter, those
	// whose formulas name it.
	isStale    []bool
	dependents [][]int
}

func newCursor(catalog *model.Catalog, s *Study, pinned map[int]*model.Value) *cursor {
	c := &cursor{
		study:      s,
		isPinned:   make([]bool, len(s.fixed)),
		written:    model.Point{Catalog: catalog, Values: slices.Clone(s.fixed), At: s.At, StudyName: s.Name},
		positions:  slices.Repeat([]int{-1}, len(s.dimensions)),
		rests:      slices.Repeat([]int{-1}, len(s.dimensions)),
		isStale:    slices.Repeat([]bool{true}, len(s.Derived)),
		dependents: make([][]int, len(s.fixed)),
	}
	for param, v := range pinned {
		c.written.Values[param] = v
		c.isPinned[param] = true
	}
	for i, d := range s.Derived {
		for _, source := range d.Sources {
			c.dependents[source] = append(c.dependents[source], i)
		}
	}
	return c
}

func (c *cursor) moveTo(place int) {
	s := c.study
	c.place = place
	// Once the rest is what it was, so are all the slower dimensions.
	for i, rest := len(s.dimensions)-1, place; i >= 0 && rest != c.rests[i]; i-- {
		c.rests[i] = rest
		size := s.dimensions[i][0].size
		position := rest % size
		rest /= size
		if position == c.positions[i] {
			continue
		}
		c.positions[i] = position
		for _, a := range s.dimensions[i] {
			if !c.isPinned[a.param] {
				a.set(&c.written, position)
				c.markDependents(a.param)
			}
		}
	}
	for i, d := range s.Derived {
		if c.isStale[i] {
			c.isStale[i] = false
			s.Derived[i : i+1].Apply(&c.written)
			c.markDependents(d.Param)
		}
	}
}

func (c *cursor) markDependents(param int) {
	for _, derivation := range c.dependents[param] {
		c.isStale[derivation] = true
	}
}
