package table

import (
	"strings"

	"github.com/rtsweep/rtsweep/engine/internal/format/source"
)

// A legendError is the failure of a text that has the words of a header, and no table under them.
// In a workbook, that is a sheet which explains the columns, and the next sheet is tried.
type legendError struct{ error }

func (e legendError) Unwrap() error { return e.error }

// isLegend reports whether the lines under the header have words where a table has numbers. One row of numbers
// after the words is taken for an example, and so are a few in a table that lies sideways.
// A table with a mistake in it is no legend: the user must hear of the mistake, and not get another sheet.
func (r *reader) isLegend(lines []string) bool {
	h := &r.header
	if h.format == nil || h.line == 0 {
		return false
	}
	rows, rowsOfNumbers := 0, 0
	for _, line := range lines[h.line:min(len(lines), h.line+maxLegendLines)] {
		if isRuler(line) || isComment(line) && !startsWithSpreadsheetError(line) || len(line) > maxLineBytes {
			continue
		}
		cells := h.format.splitLine(line, h.separator)
		switch {
		case h.hasUnitsOnly(cells):
		case !h.hasRequiredNumber(cells):
			rows++
		case rows == 0 && h.separator != blanks:
			return false
		default:
			rowsOfNumbers++
		}
	}
	return rowsOfNumbers <= 1 || r.view.turnedLines != nil && rowsOfNumbers <= maxExamples
}

const (
	maxLegendLines = 1000
	// maxExamples allows for an example, a default, a least and a greatest value.
	maxExamples = 4
)

// hasRequiredNumber reports whether a required column has a number, or what a spreadsheet left in place of one.
func (h *header) hasRequiredNumber(cells []string) bool {
	for i, cell := range cells {
		if h.unitsOf(i) == nil || !h.format.Columns[h.headings[i].column].Required {
			continue
		}
		isLeftOver := cell == source.NoSavedValue || strings.HasSuffix(cell, source.DateSuffix) || spreadsheetError.MatchString(cell)
		if isNumber(cell) || isLeftOver {
			return true
		}
	}
	return false
}
