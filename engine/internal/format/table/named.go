package table

import (
	"fmt"
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/internal/source"
	"github.com/rtsweep/rtsweep/internal/tabletext"
)

// This file reads a table whose columns the user names. The file may have a title, and a header of its own,
// which then gives only its units.

// nameColumns makes the header from the user's names, and finds the line where the rows start.
func (r *reader) nameColumns(format *Format, lines []string, options Options) (err error) {
	h := &r.header
	if *h, err = format.namedHeader(r.path, options.Names); err != nil {
		return err
	}
	margin := 0
	if format.mode != asReleased {
		margin = h.marginOf(lines)
	}
	if margin > 0 {
		h.headings = append(slices.Repeat([]heading{{text: "-", column: -1}}, margin), h.headings...)
		r.meets(NamedColumns)
	}
	above, err := h.findFullRow(r.path, lines)
	if err != nil {
		return err
	}
	if format.mode != asReleased {
		r.readAbove(lines, above, options.Unit)
	}
	return h.check(r.path)
}

func (f *Format) namedHeader(path string, names []string) (header, error) {
	h := f.newHeader(names, tabletext.Blanks)
	h.names = len(names)
	for i, a := range h.headings {
		if f.mode == lenient {
			a, _ = h.asLetter(a)
		}
		if f.mode != asReleased {
			a, _ = f.asRatio(a)
		}
		if a.column < 0 && a.text != "-" {
			return h, fmt.Errorf("%s: %s has %q, which is no column, or one that it has twice; %s",
				path, f.NamesParam, a.text, f.advice(""))
		}
		a.rank = byName
		h.headings[i] = a
	}
	if len(h.missing) > 0 {
		return h, fmt.Errorf("%s: %s names no %s column", path, f.NamesParam, strings.Join(h.missing, " or "))
	}
	return h, nil
}

// marginOf counts the empty cells that start every row and that the user has not named. Markdown's first bar makes
// one such cell, and so does each empty column to the left of a sheet's table. With the names "period wcet":
//
//	| 10 | 2 |    has a margin of 1
//	,,10,2        has a margin of 2
//
// If the user has skipped those cells with "-", the rows are no wider than the names, and the margin is 0.
func (h *header) marginOf(lines []string) int {
	for _, separator := range []rune{'|', '\t', ';', ','} {
		margin := source.MaxHeadings
		widest := 0
		inBars := true
		budget := SearchBytes
		for _, line := range lines {
			if budget -= len(line) + 16; budget < 0 {
				break
			}
			cells := h.format.splitLine(line, separator)
			if len(cells) < 2 || tabletext.IsComment(line) || !slices.ContainsFunc(cells, tabletext.IsNumber) {
				continue
			}
			margin = min(margin, slices.IndexFunc(cells, func(cell string) bool { return cell != "" }))
			widest = max(widest, len(tabletext.WithoutBlankEnd(cells)))
			inBars = inBars && separator == '|' && len(cells) == len(h.headings)+2 && cells[len(cells)-1] == ""
		}
		surplus := widest - len(h.headings)
		switch {
		case widest == 0 || margin == 0:
		case separator == '|' && (surplus == 1 || inBars && h.headings[0].text != "-"):
			return 1 // Between bars, any further empty cell is a column of the table.
		case surplus > 0 && surplus <= margin:
			return margin
		}
	}
	return 0
}

// findFullRow finds the first line that has a cell for each name, and a number among them. That line decides the
// separator. The result has the indexes of the lines of text above it.
func (h *header) findFullRow(path string, lines []string) (above []int, err error) {
	f := h.format
	budget := SearchBytes
	for i, line := range lines {
		if tabletext.HasNoRow(line) {
			continue
		}
		if budget -= len(line) + 16; budget < 0 {
			break
		}
		cells, fits := h.splitToFit(line)
		switch {
		case fits && (h.hasNumber(cells) || tabletext.StartsWithSpreadsheetError(line)):
			h.line = i
			return above, nil
		case fits:
			h.takeOwnHeader(cells)
		case f.mode != asReleased && countCells(line, cells) == h.names:
			// This row of a Markdown table is sound. Some wider row has hidden the margin, and the error should
			// name that one.
		case err == nil && (tabletext.LineOfNumbers.MatchString(line) ||
			f.mode != asReleased && tabletext.CountNumbers(cells) >= 2):
			err = noHeader(path, i+1, "%w", h.namedCountError(countCells(line, cells)))
			if f.mode == asReleased {
				return nil, err
			}
		}
		above = append(above, i)
	}
	if err == nil {
		err = noHeader(path, 1, "there is no row of %d cells with numbers where %s has them", h.names, f.NamesParam)
	}
	return nil, err
}

// namedCountError is for a row that has more or fewer cells than the user has named.
func (h *header) namedCountError(cells int) error {
	advice := "name every column, with - for one to skip"
	switch {
	case cells < h.names:
		advice = "fill in what the row lacks, with - for an empty cell, or name fewer columns"
	case h.separator == ',':
		advice += ", and write numbers without commas"
	}
	return fmt.Errorf("this row has %d cells, and %s names %d; %s", cells, h.format.NamesParam, h.names, advice)
}

// countCells counts the cells of a line, but not the empty ones outside Markdown's bars.
func countCells(line string, cells []string) int {
	if line = strings.TrimSpace(line); len(line) > 1 && strings.HasPrefix(line, "|") && strings.HasSuffix(line, "|") {
		return strings.Count(line, "|") - 1
	}
	return len(cells)
}

// splitToFit divides a line at the separator that gives a cell for each heading. If none does, it returns the
// division with the most cells.
func (h *header) splitToFit(line string) (cells []string, fits bool) {
	for _, separator := range tabletext.Separators {
		own := h.format.splitLine(line, separator)
		if len(own) >= len(h.headings) && len(tabletext.WithoutBlankEnd(own)) <= len(h.headings) {
			h.separator = separator
			return own, true
		}
		if len(own) > len(cells) {
			cells = own
		}
	}
	return cells, false
}

// hasNumber reports whether one of the cells is a number, and stands in a column of numbers.
func (h *header) hasNumber(cells []string) bool {
	for i, cell := range cells {
		if h.unitsOf(i) != nil && tabletext.Quantity.MatchString(cell) {
			return true
		}
	}
	return false
}

// takeOwnHeader takes the units from the file's own header, for the columns to which the user's names give none.
func (h *header) takeOwnHeader(cells []string) {
	for i := range min(len(h.headings), len(cells)) {
		a := &h.headings[i]
		own := cells[i][:min(len(cells[i]), maxHeadingBytes)]
		words := h.format.split(own)
		// A lone "s" may be a symbol; in brackets or after a name it is a unit.
		if k := slices.IndexFunc(words, h.unitsOf(i).Has); k >= 0 && a.unit == "" && (len(own) > 1 || k > 0) {
			a.unit = words[k]
		}
	}
}
