package table

import (
	"fmt"
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/internal/source"
	"github.com/rtsweep/rtsweep/internal/tabletext"
)

// This file reads columns of ratios, which have no unit. Each of these gives 0.3:
//
//	stall    stall    stall (%)
//	0.3      30%      30
//
// Such a column plays no part in the search for the header. It is taken afterwards, and only if it has ratios under
// it. So a column of that name which holds times or words is still ignored, and does not make the file unreadable.

// Ratio declares a column of ratios. Its names are whole headings, in lower-case letters. If a table has
// several of them, the earliest wins.
func Ratio(label string, names ...string) Column {
	return Column{Label: label, Units: Units{}, ratioNames: names}
}

func (c *Column) isRatio() bool { return c.ratioNames != nil }

// takeRatios gives the unread headings that name a column of ratios to that column. The function cellsUnder returns
// the cells under a heading, given its index in the header.
func (r *reader) takeRatios(cellsUnder func(place int) []string) error {
	h := &r.header
	for place, a := range h.headings[:min(len(h.headings), source.MaxHeadings)] {
		taken, ok := h.format.asRatio(a)
		if !ok {
			continue
		}
		if !h.format.mayBeRatios(cellsUnder(place)) {
			r.Notef("WARNING: the column %q is NOT read; if it is the %s, give that with no unit, such as 0.8 or 80%%",
				a.text, h.format.Columns[taken.column].Label)
			continue
		}
		h.headings[place] = taken
		if !r.isList { // Release 0.2.0 read no lists.
			r.meets(Ratios)
		}
	}
	h.keepBestHeadings()
	return h.check(r.path)
}

// asRatio reads an unknown heading as that of a column of ratios.
func (f *Format) asRatio(a heading) (heading, bool) {
	if a.column >= 0 || len(a.text) > maxHeadingBytes {
		return a, false
	}
	rest := percentInHeading.ReplaceAllString(a.text, " ")
	name := tabletext.Squash(rest)
	column := slices.IndexFunc(f.Columns, func(c Column) bool { return slices.Contains(c.ratioNames, name) })
	if column < 0 || unitSign.MatchString(rest) {
		return a, false
	}
	taken := heading{text: a.text, column: column, rank: slices.Index(f.Columns[column].ratioNames, name)}
	if rest != a.text {
		taken.unit = percent
	}
	return taken, true
}

// mayBeRatios reports whether some cells are all blank, or have a number with no unit. One such number is enough, so
// that a slip in another cell is refused, and does not cost the whole column.
func (f *Format) mayBeRatios(cells []string) bool {
	hasText, hasRatio := false, false
	for i, cell := range cells {
		cell = strings.TrimSpace(cell)
		unit := strings.ToLower(strings.Trim(cell, aroundUnit))
		if i == 0 && (f.isUnit(unit) || slices.Contains(otherUnits, unit)) {
			return false // The cell is in a row of units.
		}
		hasText = hasText || !tabletext.IsBlank(cell)
		hasRatio = hasRatio || tabletext.IsNumber(cell) && tabletext.OwnUnit(cell) == ""
	}
	return hasRatio || !hasText
}

// parseRatio reads a cell of a column of ratios. The unit is that of the heading.
func parseRatio(style tabletext.Style, text, unit string) (Cell, error) {
	digits, isPercent := tabletext.CutPercent(text)
	if isPercent {
		unit = percent
	}
	if tabletext.OwnUnit(digits) != "" {
		return Cell{}, fmt.Errorf("%.60q has a unit; give a plain number or a percentage", text)
	}
	cell, err := ParseNumber(style, digits, shareUnits, unit)
	return Cell{Text: text, Number: cell.Number}, err
}
