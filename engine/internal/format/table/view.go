package table

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
)

// A sheet's text has what its cells store. That is not always what a user sees: a merged cell shows the value of
// its first, a number format may add a unit, and a formula may never have been computed. A view has these
// differences. They count only in the rows and columns that are read, so that a title which is merged across the
// header, or a date in a column of remarks, does no harm.

// A place is that of a cell. Lines count from 1, and columns from 0.
type place struct{ line, column int }

// A view is empty for a text file.
type view struct {
	// firstOf has the first cell of the merged range that covers a cell.
	firstOf map[place]place
	// stored has the texts of those first cells.
	stored map[place]string
	// formatted has the numbers whose format matters, and uncomputed the formulas that have no result.
	formatted  map[place]formattedNumber
	uncomputed map[place]bool
	// turnedLines, if the table is read sideways, has the sheet's line for each column of the turned table.
	turnedLines []int
}

type formattedNumber struct {
	number float64
	format *numberFormat
}

// inSheet returns the place in the sheet of a cell of the table.
func (v *view) inSheet(line, column int) place {
	switch {
	case v.turnedLines == nil:
		return place{line, column}
	case column < len(v.turnedLines):
		return place{v.turnedLines[column], line - 1}
	}
	return place{}
}

// lineOf returns the line of the table in which a cell of the sheet is.
func (v *view) lineOf(p place) int {
	if v.turnedLines != nil {
		return p.column + 1
	}
	return p.line
}

// asSeen returns the cells of a row as the user sees them.
func (r *reader) asSeen(texts []string, line int) ([]string, error) {
	v, h := &r.view, &r.header
	// Any other separator parts text that has been pasted into one column.
	if h.separator != ',' || h.format.mode == asReleased || len(v.firstOf)+len(v.formatted)+len(v.uncomputed) == 0 {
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
		if first, isCovered := v.firstOf[at]; isCovered && isOwnRow && v.lineOf(first) >= firstLine {
			at, seen[column] = first, v.stored[first]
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
	return withoutBlankEnd(seen), nil
}

// spreadAlong returns the cells of a line, with the text of those that are merged along it. That is for a row
// of units, in which one unit may stand under several headings.
func (r *reader) spreadAlong(text string, line int) []string {
	v, h := &r.view, &r.header
	cells := h.format.splitLine(text, h.separator)
	if h.separator != ',' || h.format.mode == asReleased || len(v.firstOf) == 0 {
		return cells
	}
	cells = append(cells, make([]string, max(0, len(h.headings)-len(cells)))...)
	for column := range h.headings {
		if first, isCovered := v.firstOf[v.inSheet(line, column)]; isCovered && v.lineOf(first) == line {
			cells[column] = v.stored[first]
			r.meets(MergedCells)
		}
	}
	return cells
}

// hasOwnCell reports whether a row has something to read that is not merged with another cell. If it has not,
// it is the lower half of the row above, and filling it in would count that row twice.
func (r *reader) hasOwnCell(texts []string, line int) bool {
	for column, a := range r.header.headings {
		if _, isCovered := r.view.firstOf[r.view.inSheet(line, column)]; a.column >= 0 && texts[column] != "" && !isCovered {
			return true
		}
	}
	return false
}

func (r *reader) show(at place, stored string, a heading) (string, error) {
	if r.view.uncomputed[at] {
		return "", errors.New("is a formula with no saved value; " +
			"open the workbook in a spreadsheet, let it recalculate, and save it first")
	}
	cell, isFormatted := r.view.formatted[at]
	if !isFormatted || r.header.format.Columns[a.column].Units == nil {
		return stored, nil
	}
	shown, err := cell.format.show(cell.number)
	if shown != stored {
		r.meets(NumberFormats)
	}
	if cell.format.scales() && !r.notedScale {
		r.notedScale = true
		r.notef("numbers are read as their format shows them: cell %s holds %g, and is read as %s", at, cell.number, shown)
	}
	return shown, err
}

// String returns a name such as C7.
func (p place) String() string {
	letters := ""
	for column := p.column + 1; column > 0; column = (column - 1) / 26 {
		letters = string(rune('A'+(column-1)%26)) + letters
	}
	return letters + strconv.Itoa(p.line)
}

// parseRange reads "B2:C7", or one cell.
func parseRange(text string) (first, last place) {
	parse := func(name string) place {
		line, _ := strconv.Atoi(strings.TrimLeft(name, "ABCDEFGHIJKLMNOPQRSTUVWXYZ")) // Line 0 has no cells.
		return place{line, columnOf(name)}
	}
	from, to, isRange := strings.Cut(strings.ReplaceAll(text, "$", ""), ":")
	if !isRange {
		to = from
	}
	return parse(from), parse(to)
}
