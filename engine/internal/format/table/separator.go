package table

import (
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/internal/source"
	"github.com/rtsweep/rtsweep/internal/tabletext"
)

// A header that lacks a column when it is divided at its tabs may have them all when it is divided at blanks:
//
//	Period ⇥ WCET measured (us) ⇥ Note        Period · WCET · measured (us) · Note
//	1000   ⇥ 800                ⇥ main loop   1000   · 800  · main          · loop
//
// The right side is wrong, as it parts the WCET from its unit. But people do line up columns with a mix of
// tabs and spaces, so a tab alone proves nothing. The proof is a row that has its tabs where the header has
// them, and one word under a heading of several. The same goes for a comma, a semicolon or a bar with spaces
// beside it.

// keepToOneSeparator divides a header again if its rows show that it was wrong to divide it at blanks.
func (r *reader) keepToOneSeparator(lines []string) error {
	h := &r.header
	if h.separator != tabletext.Blanks {
		return nil
	}
	for _, separator := range []rune{tabletext.TabRuns, ';', ',', '|'} {
		if !h.isSeparatedBy(separator, lines[h.line:]) {
			continue
		}
		again := h.format.in(lenient).newHeader(h.format.splitLine(h.text, separator), separator)
		again.line = h.line
		if len(again.missing) > 0 {
			return again.missingError(r.path)
		}
		*h = again
		r.meets(OneSeparator)
		return h.check(r.path)
	}
	return nil
}

// isSeparatedBy reports whether some row proves that a separator divides the header, and no row contradicts it.
func (h *header) isSeparatedBy(separator rune, rows []string) bool {
	f := h.format
	if !hasPadded(h.text, separator) {
		return false
	}
	headings := f.splitLine(h.text, separator)
	// phrases has the indexes of the headings with several words, not all of which name a column. amounts has the
	// indexes of the headings that are just the name of a column of numbers.
	var phrases, amounts []int
	for i, text := range headings[:min(len(headings), source.MaxHeadings)] {
		words := f.newHeader(f.joinPhrases(f.splitBlanks(text)), tabletext.Blanks)
		switch {
		case words.known > 1:
			return false
		case len(words.headings) > 1:
			phrases = append(phrases, i)
		case words.unitsOf(0) != nil:
			amounts = append(amounts, i)
		}
	}
	isProved := false
	budget := SearchBytes
	for _, row := range rows {
		if budget -= len(row) + len(h.text); budget < 0 {
			break
		}
		if tabletext.IsRuler(row) || tabletext.IsComment(row) || !hasPadded(row, separator) {
			continue
		}
		cells := f.splitLine(tabletext.Remark.ReplaceAllString(row, ""), separator)
		isOneWord := func(i int) bool { return len(f.splitBlanks(cells[i])) <= 1 }
		isSeveralCells := func(i int) bool { return !isOneWord(i) && !tabletext.IsGrouped(cells[i]) }
		switch {
		case len(cells) < len(headings):
		case len(cells) > len(headings) || slices.ContainsFunc(amounts, isSeveralCells):
			return false
		case slices.ContainsFunc(phrases, isOneWord):
			isProved = true
		}
	}
	return isProved
}

// hasPadded reports whether a line has the separator in a place where blanks would divide it too.
func hasPadded(line string, separator rune) bool {
	if separator == tabletext.TabRuns {
		return strings.Contains(strings.TrimSpace(line), "\t")
	}
	return strings.Contains(line, string(separator)+" ") || strings.Contains(line, " "+string(separator))
}
