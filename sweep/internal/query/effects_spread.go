package query

import (
	"cmp"
	"slices"
)

// maxCells limits the cells that the points may stand for.
const maxCells = 2_000_000

// spread lets each point with a null stand for all the values that did not apply to it, as in the example at
// [layout]. If that does not give a full grid in which every point has a cell, it returns the layout unchanged.
func (l *layout) spread() *layout {
	standsFor := make([][][]int, len(l.dimensions))
	size := 1.0
	for i := range l.dimensions {
		asked := l.askedLevels(i)
		standsFor[i] = l.dimensions[i].matches(asked)
		size *= float64(len(asked))
	}
	if size > maxCells {
		return l
	}
	// A null can also be a value that the user asked for, so the points with the fewest nulls choose first.
	byNulls := slices.Clone(l.cells)
	slices.SortStableFunc(byNulls, func(a, b cell) int { return cmp.Compare(l.nullsOf(a), l.nullsOf(b)) })
	full := &layout{dimensions: l.dimensions}
	isTaken := map[int]bool{}
	for _, c := range byNulls {
		before := len(full.cells)
		for _, levels := range combinations(standsFor, c.levels) {
			if place := l.placeOf(levels, -1); !isTaken[place] {
				isTaken[place] = true
				full.cells = append(full.cells, cell{c.point, levels})
			}
		}
		if len(full.cells) == before {
			return l
		}
	}
	if float64(len(full.cells)) != size {
		return l
	}
	return full
}

// askedLevels returns the levels of a dimension that the spec asked for.
//
// A level with a null may only stand for levels with values, because the parameter does not apply there. Then it
// was not asked for. But if a level with values lies on the same line, the parameter does apply on that line, and
// so the user asked for the null.
func (l *layout) askedLevels(dimension int) (asked []int) {
	d := &l.dimensions[dimension]
	lines := l.across(dimension)
	matching := d.matches(upTo(len(d.levels)))
	isOnLine := map[[2]int]bool{}
	for i, c := range l.cells {
		isOnLine[[2]int{lines[i], c.levels[dimension]}] = true
	}
	isAsked := make([]bool, len(d.levels))
	for i, c := range l.cells {
		level := c.levels[dimension]
		isBeside := func(other int) bool { return other != level && isOnLine[[2]int{lines[i], other}] }
		if !isAsked[level] && (len(matching[level]) == 1 || slices.ContainsFunc(matching[level], isBeside)) {
			isAsked[level] = true
			asked = append(asked, level)
		}
	}
	return asked
}

func (l *layout) nullsOf(c cell) (count int) {
	for i, level := range c.levels {
		count += countNulls(l.dimensions[i].levels[level])
	}
	return count
}

func countNulls(values []string) (count int) {
	for _, value := range values {
		if value == "" {
			count++
		}
	}
	return count
}

// matches returns, for each level, those of the asked levels that agree with it wherever it is not null.
func (d *dimension) matches(asked []int) [][]int {
	// Few patterns of nulls occur, so the asked levels are indexed once for each pattern.
	indexes := map[string]map[string][]int{}
	matching := make([][]int, len(d.levels))
	anyValue := slices.Repeat([]string{"x"}, len(d.params))
	for level, values := range d.levels {
		pattern := maskedKey(anyValue, values)
		if indexes[pattern] == nil {
			indexes[pattern] = map[string][]int{}
			for _, other := range asked {
				key := maskedKey(d.levels[other], values)
				indexes[pattern][key] = append(indexes[pattern][key], other)
			}
		}
		matching[level] = indexes[pattern][keyOf(values)]
	}
	return matching
}

// maskedKey is the key of some values, with a null wherever the mask has one.
func maskedKey(values, mask []string) string {
	masked := slices.Clone(values)
	for i := range masked {
		if mask[i] == "" {
			masked[i] = ""
		}
	}
	return keyOf(masked)
}

// combinations lists the cells that a point with some levels can stand for.
func combinations(standsFor [][][]int, own []int) [][]int {
	all := [][]int{nil}
	for dimension, level := range own {
		var longer [][]int
		for _, start := range all {
			for _, next := range standsFor[dimension][level] {
				longer = append(longer, append(slices.Clone(start), next))
			}
		}
		all = longer
	}
	return all
}
