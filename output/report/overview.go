package report

import (
	"cmp"
	"math"
	"slices"
	"strings"
)

// overview returns a table with the lowest and the highest point of each study,
// and the point with the most trouble.
func overview(views []*view) Finding {
	f := Finding{Prose: true, Header: []string{"Study", "Mean", "Lowest", "Highest"}}
	var marks markTally
	hasTrouble := slices.ContainsFunc(views, func(v *view) bool { return v.trouble != nil })
	if hasTrouble {
		f.Header = append(f.Header, "Most trouble")
	}
	for _, shown := range views {
		v := shown.points
		rows := rowsOf(v.y.withoutBaseline(groupBy(v.rows, v.baselineDimensions()...)))
		rows = slices.DeleteFunc(rows, func(row int) bool { return math.IsNaN(valueAt(v.y.mean, row)) })
		if len(rows) == 0 {
			continue
		}
		byMean := func(a, b int) int { return cmp.Compare(v.y.mean[a], v.y.mean[b]) }
		lowest, highest := slices.MinFunc(rows, byMean), slices.MaxFunc(rows, byMean)
		cells := []string{
			printable(cmp.Or(v.study.Title, v.study.Name)), v.y.label,
			v.describe(&v.y, lowest, &marks), v.describe(&v.y, highest, &marks),
		}
		if hasTrouble {
			cells = append(cells, cmp.Or(v.mostTrouble(&marks), "none"))
		}
		f.Rows = append(f.Rows, cells)
	}
	f.Footnotes = marks.footnotes(false)
	return f
}

// baselineDimensions returns the dimensions for which the study's baseline
// gives a value.
func (v *view) baselineDimensions() []*dimension {
	isGiven := func(name string) bool { return v.study.Baseline[name] != "" }
	isFree := func(d *dimension) bool { return !slices.ContainsFunc(d.allParams(), isGiven) }
	return slices.DeleteFunc(slices.Clone(v.dimensions()), isFree)
}

// describe returns a point's value and its place, as in "0.824 ± 0.003 at
// cores=4".
func (v *view) describe(m *measure, row int, marks *markTally) string {
	titles := convertAll(v.dimensions(), func(d *dimension) string { return d.title(d.levelOf[row]) })
	return marks.format(m, row) + onlyIf(titles != nil, " at "+strings.Join(titles, ", "))
}

func (v *view) mostTrouble(marks *markTally) string {
	if v.trouble == nil {
		return ""
	}
	row := slices.MaxFunc(v.rows, func(a, b int) int { return cmp.Compare(v.trouble.mean[a], v.trouble.mean[b]) })
	return v.trouble.label + " " + v.describe(v.trouble, row, marks)
}
