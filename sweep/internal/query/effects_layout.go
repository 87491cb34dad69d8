package query

import (
	"maps"
	"slices"
	"strings"
)

// A layout arranges a study's points as a grid. A dimension is one parameter, several that move together, or the
// whole sample, and its levels are the values that it takes. Sobol indices need every combination of levels.
// Otherwise one parameter gets the credit for what another does.
//
// One point can stand for several cells. If gain does not apply to the method a, the plan keeps one point with a
// null gain, and these three points fill four cells:
//
//	            gain=1      gain=2
//	method=a    point 0     point 0
//	method=b    point 1     point 2
type layout struct {
	dimensions []dimension
	cells      []cell
}

type dimension struct {
	params []string
	// levels has the parameters' values at each level, as text. A null is "".
	levels [][]string
	// rows has a row of the table for each level.
	rows []int
}

// A cell has a level in each dimension. Its point is an index into [StudyMeans.Rows].
type cell struct {
	point  int
	levels []int
}

func keyOf(values []string) string { return strings.Join(values, "\x00") }

// layoutOf gives each point one cell. It treats a null as a level like any other.
func layoutOf(d *StudyMeans) *layout {
	groups := slices.Clone(d.Study.Varied)
	if len(d.Study.Sampled) > 0 {
		groups = append(groups, d.Study.Sampled)
	}
	l := &layout{cells: make([]cell, len(d.Rows))}
	for _, params := range groups {
		own := dimension{params: params}
		known := map[string]int{}
		for point, row := range d.Rows {
			var values []string
			for _, name := range params {
				values = append(values, d.Table.Format(row, d.Table.Index(name)))
			}
			level, seen := known[keyOf(values)]
			if !seen {
				level = len(known)
				known[keyOf(values)] = level
				own.levels = append(own.levels, values)
				own.rows = append(own.rows, row)
			}
			l.cells[point] = cell{point, append(l.cells[point].levels, level)}
		}
		l.dimensions = append(l.dimensions, own)
	}
	return l
}

// usedLevels returns the levels of a dimension that some cell has, in rising order.
func (l *layout) usedLevels(dimension int) []int {
	used := map[int]bool{}
	for _, c := range l.cells {
		used[c.levels[dimension]] = true
	}
	return slices.Sorted(maps.Keys(used))
}

// isFull reports whether there is a cell for each combination of the levels in use.
func (l *layout) isFull() bool {
	combinations := 1.0
	for i := range l.dimensions {
		combinations *= float64(len(l.usedLevels(i)))
	}
	return len(l.cells) > 0 && combinations == float64(len(l.cells))
}

// without returns the layout without the cells of some points.
func (l *layout) without(isLeftOut func(point int) bool) *layout {
	cells := slices.DeleteFunc(slices.Clone(l.cells), func(c cell) bool { return isLeftOut(c.point) })
	return &layout{l.dimensions, cells}
}

// along returns each cell's level in one dimension.
func (l *layout) along(dimension int) []int {
	levels := make([]int, len(l.cells))
	for i, c := range l.cells {
		levels[i] = c.levels[dimension]
	}
	return levels
}

// across returns the number of the line that each cell lies on. A line is the cells that differ only in the given
// dimension.
func (l *layout) across(dimension int) []int {
	known := map[int]int{}
	lines := make([]int, len(l.cells))
	for i, c := range l.cells {
		place := l.placeOf(c.levels, dimension)
		if _, seen := known[place]; !seen {
			known[place] = len(known)
		}
		lines[i] = known[place]
	}
	return lines
}

// placeOf gives each combination of levels its own number. It ignores the dimension skipped, which may be -1 for
// none.
func (l *layout) placeOf(levels []int, skipped int) (place int) {
	for i, level := range levels {
		if i != skipped {
			place = place*len(l.dimensions[i].levels) + level
		}
	}
	return place
}
