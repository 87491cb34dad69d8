package table

import (
	"slices"
	"strconv"

	"github.com/rtsweep/rtsweep/engine/internal/format/source"
)

// takeLetters gives a column that has no heading the one that is its symbol in textbooks, such as J for the jitter.
// A letter may mean something else, so it is taken only if there are numbers under it that do not count the rows.
// The function cellsUnder returns the cells under a heading, by its place in the header.
func (r *reader) takeLetters(cellsUnder func(place int) []string) error {
	h := &r.header
	for place, a := range h.headings[:min(len(h.headings), source.MaxHeadings)] {
		taken, ok := h.asLetter(a)
		if !ok {
			continue
		}
		cells := cellsUnder(place)
		switch {
		case !slices.ContainsFunc(cells, isNumber):
		case place == 0 && countsRows(cells):
			r.Notef("WARNING: the column %q is taken to number the rows, and is NOT read; if it is the %s, call it so",
				a.text, h.format.Columns[taken.column].Label)
		default:
			h.headings[place] = taken
			r.meets(Letters)
			return h.check(r.path)
		}
	}
	return nil
}

// asLetter reads an unknown heading as the letter of a column that the header lacks.
func (h *header) asLetter(a heading) (heading, bool) {
	for column := range h.format.Columns {
		c := &h.format.Columns[column]
		if a.column >= 0 || c.Letters == nil {
			continue
		}
		unit, words := h.format.unitAndWords(a.text, c)
		isLetter := slices.ContainsFunc(c.Letters, func(letter string) bool { return slices.Equal(WordsOf(letter), words) })
		if isLetter && !slices.ContainsFunc(h.headings, func(other heading) bool { return other.column == column }) {
			return heading{text: a.text, column: column, unit: unit, rank: byGuess}, true
		}
	}
	return a, false
}

// countsRows reports whether cells are 0, 1, 2 and so on, or 1, 2, 3 and so on.
func countsRows(cells []string) bool {
	first, _ := strconv.Atoi(cells[0])
	for i, cell := range cells {
		if cell != strconv.Itoa(first+i) {
			return false
		}
	}
	return first == 0 || first == 1
}

// cellsUnder returns the cells at one place in the lines that seem to be rows.
func (h *header) cellsUnder(place int, lines []string) (cells []string) {
	for _, line := range lines {
		if isRuler(line) || isComment(line) {
			continue
		}
		if len(cells) > h.format.MaxRows || len(line) > maxLineBytes {
			break
		}
		if texts := h.withoutRemark(h.format.splitLine(line, h.separator)); place < len(texts) {
			cells = append(cells, remark.ReplaceAllString(texts[place], ""))
		}
	}
	return cells
}
