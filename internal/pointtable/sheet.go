package pointtable

import (
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/internal/source"
	"github.com/rtsweep/rtsweep/internal/tabletext"
)

// readWorkbook reads the sheet that is most surely a table of points, or the first of several such.
func (r *reader) readWorkbook(sheets []source.Sheet) (*grid, error) {
	var best layout
	chosen := 0
	for i := range sheets {
		if l := r.params.layoutOf(newPage(sheets[i].Text, &sheets[i])); i == 0 || l.promise() > best.promise() {
			best, chosen = l, i
		}
	}
	sheet := &sheets[chosen]
	r.sheetName = sheet.Name
	g, err := r.gridOf(best)
	if err != nil {
		return nil, r.withSheet(err)
	}
	// The pieces of a text that was pasted into one column are not the sheet's cells.
	if best.sheet != nil {
		g.view, g.hasStoredNumbers = &sheet.View, true
		g.fillMerged()
	}
	if sheet.HiddenRows > 0 {
		r.notef("%d hidden rows are read like the others", sheet.HiddenRows)
	}
	var others []string
	for _, other := range slices.Concat(sheets[:chosen], sheets[chosen+1:]) {
		others = append(others, other.Name)
	}
	if others != nil {
		r.notef("the sheet %q is read, and these are not: %s", sheet.Name, tabletext.Join(others))
	}
	return g, nil
}

// These rank the sheets of a workbook. One that explains the parameters looks like a table with no numbers, upright
// or on its side, so those rank low.
const (
	noTable = iota
	oneColumnOfWords
	columnsOfWords
	columnsOfNumbers
	turnedWords
	turnedNumbers
	knownColumns
)

func (l layout) promise() int {
	h := l.header
	hasValue := func(cells []string) bool { return countValues(cells) > 0 }
	switch {
	case l.turned != nil && slices.ContainsFunc(l.turned.cells, hasValue):
		return turnedNumbers
	case l.turned != nil:
		return turnedWords
	case h == nil || h.sampled == 0:
		return noTable
	case h.known > 0:
		return knownColumns
	case h.numbersBelow > 0:
		return columnsOfNumbers
	case h.named > 1:
		return columnsOfWords
	}
	return oneColumnOfWords
}

// fillMerged gives each cell of a merged range the value of its first. A row with nothing but such cells is the lower
// half of the row above. It has no text, so it is not among the rows.
func (g *grid) fillMerged() {
	if len(g.view.FirstOf) == 0 {
		return
	}
	for column := range g.headings {
		// A heading may be merged with the cell above it, beside headings that have a title over them.
		first, isCovered := g.view.FirstOf[source.Place{Line: g.headerLine, Column: column}]
		if isCovered && first.Column == column && g.turnedLines == nil {
			g.headings[column] = g.view.Stored[first]
		}
	}
	for _, row := range g.rows {
		for column := range row.cells {
			if at := g.originOf(row, column); at != g.placeOf(row, column) {
				row.cells[column] = g.view.Stored[at]
			}
		}
	}
}

// originOf returns the place of the cell whose value a cell shows. A heading never reaches into the rows.
func (g *grid) originOf(row gridRow, column int) source.Place {
	at := g.placeOf(row, column)
	first, isCovered := g.view.FirstOf[at]
	start := g.placeOf(g.rows[0], 0)
	if !isCovered || first.Line < start.Line || first.Column < start.Column {
		return at
	}
	return first
}

// showCells replaces what the cells of the parameters store by what their number formats show.
func (r *reader) showCells(g *grid, columns []*column) error {
	isScaleNoted := false
	for _, row := range g.rows {
		for _, c := range columns {
			at := g.originOf(row, c.index)
			if g.view.Uncomputed[at] {
				return r.errorf(at.Line, "%s in cell %s is %s; open the workbook in a spreadsheet, "+
					"let it recalculate, and save it first", c.name, at, source.NoSavedValue)
			}
			cell, isFormatted := g.view.Formatted[at]
			if !isFormatted {
				if strings.HasSuffix(row.cells[c.index], source.DateSuffix) {
					return r.errorf(at.Line, "%s in cell %s is formatted as a date", c.name, at)
				}
				continue
			}
			shown, err := cell.Format.Show(cell.Number)
			if err != nil {
				return r.errorf(at.Line, "%s in cell %s %w", c.name, at, err)
			}
			row.cells[c.index] = shown
			if cell.Format.Scales() && !isScaleNoted {
				isScaleNoted = true
				r.notef("numbers are read as their format shows them: cell %s holds %g, and is read as %s",
					at, cell.Number, shown)
			}
		}
	}
	return nil
}
