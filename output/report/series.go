package report

import (
	"cmp"
	"math"
	"slices"
	"strings"
)

// joinSeries makes one dimension of all that the series names. With the series
// "scheduler,cores", its levels are "edf, cores=2", "edf, cores=4" and so on.
func joinSeries(dimensions []*dimension, series string) []*dimension {
	var parts []*dimension
	for name := range strings.SplitSeq(series, ",") {
		i := slices.IndexFunc(dimensions, func(d *dimension) bool { return d.has(name) })
		if i >= 0 && !slices.Contains(parts, dimensions[i]) {
			parts = append(parts, dimensions[i])
		}
	}
	if len(parts) < 2 {
		return dimensions
	}
	others := slices.DeleteFunc(slices.Clone(dimensions), func(d *dimension) bool { return slices.Contains(parts, d) })
	return append(others, joined(parts))
}

// joined returns a dimension with a level for each combination that occurs. The
// first of the parts changes the most slowly.
func joined(parts []*dimension) *dimension {
	d := &dimension{labels: parts[0].labels, levelOf: map[int]int{}}
	for _, part := range parts {
		d.params = append(d.params, part.params...)
		d.columns = append(d.columns, part.columns...)
		d.knobs = append(d.knobs, part.knobs...)
		d.base = cmp.Or(d.base, part.base)
	}
	var rows []int
	for row := range parts[0].levelOf {
		rows = append(rows, row)
	}
	byLevels := compareLevels(parts)
	slices.SortFunc(rows, byLevels)
	for i, row := range rows {
		if i == 0 || byLevels(rows[i-1], row) != 0 {
			d.levels = append(d.levels, joinedLevel(parts, row))
		}
		d.levelOf[row] = len(d.levels) - 1
	}
	d.settleNames()
	return d
}

func joinedLevel(parts []*dimension, row int) level {
	l := level{number: math.NaN(), rank: unranked}
	var names []string
	for _, part := range parts {
		own := part.levels[part.levelOf[row]]
		l.settings = append(l.settings, own.settings...)
		l.isLabelled = l.isLabelled || own.isLabelled
		if !own.isNull || own.isLabelled {
			names = append(names, part.curveName(part.levelOf[row]))
		}
	}
	l.label = cmp.Or(strings.Join(names, ", "), "unset")
	return l
}

// compareLevels returns a function that orders rows by their levels in some dimensions.
func compareLevels(dimensions []*dimension) func(a, b int) int {
	return func(a, b int) int {
		for _, d := range dimensions {
			if order := d.levelOf[a] - d.levelOf[b]; order != 0 {
				return order
			}
		}
		return 0
	}
}
