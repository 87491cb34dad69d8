package table

import (
	"errors"
	"fmt"

	"github.com/rtsweep/rtsweep/internal/source"
	"github.com/rtsweep/rtsweep/internal/tabletext"
)

// The text of a sheet has what its cells store, which is not always what the user sees. This file applies the
// differences that a [source.View] lists. It does so only in the rows and columns that are read. So a title that is
// merged across the header does no harm, and nor does a date in a column of remarks.

// A sheet is the text that a table is read from. Its view is empty for a text file.
type sheet struct {
	text string
	view view
}

// A view is that of a sheet which may have been turned.
type view struct {
	source.View
	// turnedLines, if the table is read sideways, has the sheet's line for each column of the turned table.
	turnedLines []int
}

// inSheet returns the place in the sheet of a cell of the table.
func (v *view) inSheet(line, column int) source.Place {
	switch {
	case v.turnedLines == nil:
		return source.Place{Line: line, Column: column}
	case column < len(v.turnedLines):
		return source.Place{Line: v.turnedLines[column], Column: line - 1}
	}
	return source.Place{}
}

// lineOf returns the line of the table in which a cell of the sheet is.
func (v *view) lineOf(p source.Place) int {
	if v.turnedLines != nil {
		return p.Column + 1
	}
	return p.Line
}

// asSeen returns the cells of a row as the user sees them.
func (r *reader) asSeen(texts []string, line int) ([]string, error) {
	v, h := &r.view, &r.header
	// A sheet's text has commas. Any other separator divides text that was pasted into one column, whose pieces are
	// not the sheet's cells.
	if h.separator != ',' || h.format.mode == asReleased || len(v.FirstOf)+len(v.Formatted)+len(v.Uncomputed) == 0 {
		return texts, nil
	}
	firstLine := line
	if len(r.Rows) > 0 {
		firstLine = r.Rows[0].Line
	}
	seen := append(texts, make([]string, max(0, len(h.headings)-len(texts)))...)
	isOwnRow := r.hasOwnCell(seen, line)
	for column, a := range h.headings {
		at := v.inSheet(line, column)
		if first, isCovered := v.FirstOf[at]; isCovered && isOwnRow && v.lineOf(first) >= firstLine {
			at = first
			seen[column] = v.Stored[first]
			r.meets(MergedCells)
		}
		if a.column < 0 {
			continue
		}
		var err error
		if seen[column], err = r.show(at, seen[column], a); err != nil {
			return nil, fmt.Errorf("the %s in cell %s %w", h.format.Columns[a.column].Label, at, err)
		}
	}
	return tabletext.WithoutBlankEnd(seen), nil
}

// spreadAlong returns the cells of a line, and repeats the text of a cell that is merged along that line. This is
// for a row of units, where one unit may stand under several headings.
func (r *reader) spreadAlong(text string, line int) []string {
	v, h := &r.view, &r.header
	cells := h.format.splitLine(text, h.separator)
	if h.separator != ',' || h.format.mode == asReleased || len(v.FirstOf) == 0 {
		return cells
	}
	cells = append(cells, make([]string, max(0, len(h.headings)-len(cells)))...)
	for column := range h.headings {
		if first, isCovered := v.FirstOf[v.inSheet(line, column)]; isCovered && v.lineOf(first) == line {
			cells[column] = v.Stored[first]
			r.meets(MergedCells)
		}
	}
	return cells
}

// hasOwnCell reports whether a row has something to read that is not merged with another cell. If it has not,
// it is the lower half of the row above, and filling it in would count that row twice.
func (r *reader) hasOwnCell(texts []string, line int) bool {
	for column, a := range r.header.headings {
		_, isCovered := r.view.FirstOf[r.view.inSheet(line, column)]
		if a.column >= 0 && texts[column] != "" && !isCovered {
			return true
		}
	}
	return false
}

// show returns the text of a cell as its number format shows it.
func (r *reader) show(at source.Place, stored string, a heading) (string, error) {
	if r.view.Uncomputed[at] {
		return "", errors.New("is a formula with no saved value; " +
			"open the workbook in a spreadsheet, let it recalculate, and save it first")
	}
	cell, isFormatted := r.view.Formatted[at]
	if !isFormatted || r.header.format.Columns[a.column].Units == nil {
		return stored, nil
	}
	shown, err := cell.Format.Show(cell.Number)
	if shown != stored {
		r.meets(NumberFormats)
	}
	if cell.Format.Scales() && !r.notedScale {
		r.notedScale = true
		r.Notef("numbers are read as their format shows them: cell %s holds %g, and is read as %s",
			at, cell.Number, shown)
	}
	return shown, err
}
