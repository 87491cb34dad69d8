package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/output/report/internal/typeset"
)

// maxPointsToRearrange is far more than a column of a paper holds, so no other layout is tried for more.
const maxPointsToRearrange = 1000

// fitNotes says so if a LaTeX table does not fit a column of a two-column paper, and what would make it fit.
func (v *view) fitNotes(paper *typeset.Table, options *TableOptions) (notes []string) {
	widthPt, heightPt := paper.SizePt()
	if widthPt > typeset.ColumnWidthPt {
		remedies := v.narrowerTables(paper, options)
		page := ""
		if widthPt <= typeset.PageWidthPt {
			remedies = append(remedies, "put it in a table*, across both columns")
		} else {
			page = fmt.Sprintf(" and the page %d pt", typeset.PageWidthPt)
		}
		notes = append(notes, fmt.Sprintf("the table of study %s is about %.0f pt wide in IEEEtran, "+
			"where a column has %d pt%s; %s", v.study.Name, math.Ceil(widthPt), typeset.ColumnWidthPt, page,
			strings.Join(remedies, ", or ")))
	}
	if heightPt > typeset.PageHeightPt {
		notes = append(notes, fmt.Sprintf("the table of study %s is about %.0f pt high in IEEEtran, "+
			"where a page has room for %d pt; leave out some of its %d rows with --where",
			v.study.Name, heightPt, typeset.PageHeightPt, len(paper.Rows)))
	}
	return notes
}

// narrowerTables returns the changes after which a table fits a column.
func (v *view) narrowerTables(paper *typeset.Table, options *TableOptions) (remedies []string) {
	if layout := v.layoutThatFits(options); layout != "" {
		remedies = append(remedies, layout+onlyIf(options.BoldBest, " (which changes what --bold-best compares)"))
	}
	most := paper.ColumnsThatFit()
	if most > 0 && paper.FitsWithShortHeads() {
		remedies = append(remedies, "shorten its headings with labels in the spec")
	}
	switch {
	case most == 0:
		return append(remedies, "shorten its names with labels in the spec")
	case len(options.Measures) > 1:
		return append(remedies, fmt.Sprintf("keep %d of its %d columns of numbers by naming fewer metrics",
			most, len(paper.Heads)))
	default:
		return append(remedies, fmt.Sprintf("keep %d of its %d columns of numbers with --where", most, len(paper.Heads)))
	}
}

// layoutThatFits tries each parameter across the table, and then none. It advises the lowest table that fits, if any.
func (v *view) layoutThatFits(options *TableOptions) (advice string) {
	if len(v.points.rows) > maxPointsToRearrange {
		return ""
	}
	lowestPt := float64(typeset.PageHeightPt)
	try := func(rows, columns []string, words string) {
		other := *options
		other.Rows, other.Columns = rows, columns
		t, err := v.tableFor(&other)
		if err != nil || other.BoldBest && len(t.stacks) < 2 {
			return
		}
		if widthPt, heightPt := t.forPaper(&other).SizePt(); widthPt <= typeset.ColumnWidthPt && heightPt < lowestPt {
			advice, lowestPt = words, heightPt
		}
	}
	for _, d := range v.points.dimensions() {
		name := d.params[0].Name
		try(nil, []string{name}, "lay it out with only --columns "+name)
	}
	if all := slices.Concat(convertAll(v.points.dimensions(), (*dimension).allParams)...); all != nil {
		try(all, nil, "lay it out with only --rows "+strings.Join(all, ","))
	}
	return advice
}
