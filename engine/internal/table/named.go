package table

import (
	"fmt"
	"slices"
	"strings"
)

// namedHeader makes a header from the user's names. The file may have one of its own,
// which then gives only its units.
func (f *Format) namedHeader(path string, lines []string, names []string) (header, error) {
	h := f.newHeader(names, blanks)
	for _, a := range h.headings {
		if a.column < 0 && a.text != "-" {
			return h, fmt.Errorf("%s: %s has %q, which is no column, or one that it has twice; %s", path, f.NamesParam, a.text, f.advice(""))
		}
	}
	if len(h.missing) > 0 {
		return h, fmt.Errorf("%s: %s names no %s column", path, f.NamesParam, strings.Join(h.missing, " or "))
	}
	for i := range h.headings {
		h.headings[i].rank = byName
	}
	budget := searchBytes
	for i, line := range lines {
		if isRuler(line) || isComment(line) && !startsWithSpreadsheetError(line) {
			continue
		}
		if budget -= len(line) + 16; budget < 0 {
			break
		}
		cells, fits := h.splitToFit(line)
		if h.hasNumber(cells) || !fits && numbers.MatchString(line) {
			if !fits {
				return h, headerError{Errorf(path, i+1, "this row has %d cells, and %s names %d; name every column, with - for one to skip", len(cells), f.NamesParam, len(names))}
			}
			h.line = i
			return h, h.check(path)
		}
		if fits && !startsWithSpreadsheetError(line) {
			h.takeOwnHeader(cells)
		} else if fits {
			h.line = i
			return h, nil
		}
	}
	return h, headerError{Errorf(path, 1, "there is no row of %d cells with numbers where %s has them", len(names), f.NamesParam)}
}

// splitToFit takes the separator that gives a cell for each heading, or else the most cells.
func (h *header) splitToFit(line string) (cells []string, fits bool) {
	for _, separator := range separators {
		own := h.format.splitLine(line, separator)
		if len(own) >= len(h.headings) && len(withoutBlankEnd(own)) <= len(h.headings) {
			h.separator = separator
			return own, true
		}
		if len(own) > len(cells) {
			cells = own
		}
	}
	return cells, false
}

// hasNumber reports whether cells that fit have one in a column of numbers.
func (h *header) hasNumber(cells []string) bool {
	if len(cells) < len(h.headings) || len(withoutBlankEnd(cells)) > len(h.headings) {
		return false
	}
	for i, cell := range cells {
		if h.unitsOf(i) != nil && quantity.MatchString(cell) {
			return true
		}
	}
	return false
}

// takeOwnHeader keeps the units that the file's own headings have, and the user's do not.
func (h *header) takeOwnHeader(cells []string) {
	for i := range h.headings {
		a, own := &h.headings[i], cells[i][:min(len(cells[i]), maxHeadingBytes)]
		words := h.format.split(own)
		isUnit := func(word string) bool { _, ok := h.unitsOf(i).find(word); return ok }
		// A lone "s" may be a symbol; in brackets or after a name it is a unit.
		if k := slices.IndexFunc(words, isUnit); k >= 0 && a.unit == "" && (len(own) > 1 || k > 0) {
			a.unit = words[k]
		}
	}
}
