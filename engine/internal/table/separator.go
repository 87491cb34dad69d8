package table

import (
	"slices"
	"strings"
)

// A header that lacks a column when it is divided at its tabs may have them all when it is divided at blanks:
//
//	Period ⇥ WCET measured (us) ⇥ Note        Period · WCET · measured (us) · Note
//	1000   ⇥ 800                ⇥ main loop   1000   · 800  · main          · loop
//
// The right side is wrong, as it parts the WCET from its unit. But people do line up columns with a mix of
// tabs and spaces, so a tab alone proves nothing. The proof is a row that has its tabs where the header has
// them, and its spaces elsewhere. The same goes for a comma, a semicolon or a bar with spaces beside it.

// keepToOneSeparator divides a header again if its rows show that it was wrong to divide it at blanks.
func (r *reader) keepToOneSeparator(lines []string) error {
	h := &r.header
	if h.separator != blanks {
		return nil
	}
	for _, separator := range []rune{tabRuns, ';', ',', '|'} {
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

func (h *header) isSeparatedBy(separator rune, rows []string) bool {
	f := h.format
	headings := f.splitLine(h.text, separator)
	if !hasPadded(h.text, separator) || !slices.ContainsFunc(headings, f.isOneHeading) {
		return false
	}
	sameWords := func(heading, cell string) bool {
		return len(f.joinPhrases(f.splitBlanks(heading))) == len(f.splitBlanks(cell))
	}
	budget := searchBytes
	for _, row := range rows {
		if budget -= len(row) + len(h.text); budget < 0 {
			break
		}
		if isRuler(row) || isComment(row) || !hasPadded(row, separator) {
			continue
		}
		cells := f.splitLine(remark.ReplaceAllString(row, ""), separator)
		if len(cells) == len(headings) && !slices.EqualFunc(headings, cells, sameWords) {
			return true
		}
	}
	return false
}

// hasPadded reports whether a line has the separator in a place where blanks would divide it too.
func hasPadded(line string, separator rune) bool {
	if separator == tabRuns {
		return strings.Contains(strings.TrimSpace(line), "\t")
	}
	return strings.Contains(line, string(separator)+" ") || strings.Contains(line, " "+string(separator))
}

// isOneHeading reports whether a text has several words, of which some name no column by themselves.
func (f *Format) isOneHeading(text string) bool {
	if len(text) > maxHeadingBytes {
		return true
	}
	words := f.joinPhrases(f.splitBlanks(text))
	return len(words) > 1 && slices.ContainsFunc(words, func(word string) bool { return f.parseHeading(word).column < 0 })
}
