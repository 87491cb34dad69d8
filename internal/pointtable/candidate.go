package pointtable

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/rtsweep/rtsweep/internal/source"
	"github.com/rtsweep/rtsweep/internal/tabletext"
)

// A header is a line, divided in one way, that could name the columns. It has the evidence for that.
type header struct {
	divider
	// index is that of its line among the page's lines.
	index       int
	isInComment bool
	headings    []string
	// named counts the headings that are not blank, and known those that match a parameter.
	named, known int
	// needed counts the cells that a row must have. It may leave out notes and blank columns at its end.
	needed int
	// isList says that the only heading is that of a list, whose commas are then no separators.
	isList bool
	// sampled counts the lines below that were looked at, and fitting those of them that have the right width.
	sampled, fitting int
	// numbersBelow counts the numbers and truth values in the next line, if that fits.
	numbersBelow int
}

// fits reports whether at least half of the lines below could be its rows.
func (h *header) fits() bool { return h.fitting > 0 && 2*h.fitting >= h.sampled }

// These bound the work on one line that may be a header.
const (
	maxSampledLines = 20
	maxHeaderBytes  = 1 << 16
)

// bestHeaderAt returns a line as a header, with the separator that suits it best. It returns nil if the line cannot
// be one.
func (c *catalog) bestHeaderAt(p *page, index int) (best *header) {
	text := p.lines[index].text
	if len(text) > maxHeaderBytes {
		return nil
	}
	if p.lines[index].isComment {
		text = strings.TrimLeft(strings.TrimSpace(text), "#/%")
	}
	below := p.linesBelow(index)
	for _, separator := range p.separators {
		h := c.newHeader(text, dividerFor(text, separator), p.sheet != nil)
		if h == nil {
			continue
		}
		h.index, h.isInComment = index, p.lines[index].isComment
		h.sample(p, below)
		if !h.fits() && p.sheet == nil && h.lacksRowNumbers(below) {
			h.headings = slices.Insert(h.headings, 0, "")
			h.needed++
			h.sample(p, below)
		}
		if best == nil || h.dividesBetterThan(best) {
			best = h
		}
	}
	return best
}

// linesBelow returns the next few lines that are no comments.
func (p *page) linesBelow(index int) (below []line) {
	for _, l := range p.lines[index+1:] {
		if len(below) == maxSampledLines || len(l.text) > maxHeaderBytes {
			break
		}
		if !l.isComment {
			below = append(below, l)
		}
	}
	return below
}

// enclosed matches what is in quotes or brackets. A mark in there does not rule out blanks as the separator.
var enclosed = regexp.MustCompile(`"[^"]*"|\([^)]*\)|\[[^\]]*\]`)

// newHeader returns nil unless every cell of the line could be a heading.
func (c *catalog) newHeader(text string, d divider, isSheet bool) *header {
	if !isSheet {
		text, _ = d.cutRemark(text)
	}
	h := &header{divider: d, headings: c.splitHeadings(text, d)}
	switch {
	case len(h.headings) > source.MaxHeadings:
		return nil
	case d.separator != oneColumn && len(h.headings) < 2 && !isSheet && !d.isFramed:
		return nil
	case !d.hasMark() && strings.ContainsAny(enclosed.ReplaceAllString(text, ""), ";,|"):
		return nil
	}
	for i, heading := range h.headings {
		if isUnnamed(heading) {
			continue
		}
		m, err := c.match(heading)
		isKnown := m.param != nil || err != nil
		if !isKnown && !couldBeHeading(heading, d) {
			return nil
		}
		h.named++
		if isKnown {
			h.known++
		}
		if !c.isLabel(heading) {
			h.needed = i + 1
		}
		h.isList = d.separator == oneColumn && m.param != nil && m.param.Kind == NumberList
	}
	if h.named == 0 || d.separator == oneColumn && len(h.headings) > 1 {
		return nil
	}
	return h
}

// maxHeadingWords is more than the name of a parameter has, with its unit.
const maxHeadingWords = 6

// splitHeadings divides a header. Between blanks, it keeps together "Horizon (s)", and the words of a known name.
func (c *catalog) splitHeadings(text string, d divider) (headings []string) {
	if d.separator != tabletext.Blanks {
		return d.split(text)
	}
	words := tabletext.SplitBlanks(text, func(cell, word string) bool {
		return word[0] == '(' || word[0] == '[' || word == "%" || isUnitAfterNumber(cell, word)
	})
	for len(words) > 0 {
		length := min(len(words), maxHeadingWords)
		for length > 1 && !c.isPhrase(words[:length]) {
			length--
		}
		headings = append(headings, strings.Join(words[:length], " "))
		words = words[length:]
	}
	return headings
}

// isPhrase reports whether some words are together the heading of a parameter. A match ignores signs, so a word that
// is only a sign must not be swallowed.
func (c *catalog) isPhrase(words []string) bool {
	if slices.ContainsFunc(words, func(word string) bool { return !strings.ContainsFunc(word, unicode.IsLetter) }) {
		return false
	}
	m, _ := c.match(strings.Join(words, " "))
	return m.param != nil
}

// couldBeHeading reports whether a cell that matches no parameter may still name a column.
func couldBeHeading(cell string, d divider) bool {
	switch {
	case cell == "#":
		return true
	case isValue(cell) || !strings.ContainsFunc(cell, unicode.IsLetter) || tabletext.SpreadsheetError.MatchString(cell):
		return false
	case strings.Contains(cell, "="):
		return false // This is a row such as "cores=2".
	case d.hasMark():
		return true
	}
	// With no separator, "Author: Ann" is more likely a title, and "edf 2" and "-O2 -g" are rows.
	isNoName := func(word string) bool { return strings.HasSuffix(word, ":") || isValue(word) || word[0] == '-' }
	return !slices.ContainsFunc(strings.Fields(cell), isNoName)
}

func (h *header) sample(p *page, below []line) {
	h.sampled, h.fitting, h.numbersBelow = len(below), 0, 0
	for i, l := range below {
		cells, _ := h.cellsOf(p, l.text)
		// A title would fit any table with blanks between its cells, as the heading of one column of text.
		isSeveralCells := h.separator == oneColumn && h.known == 0 && !isValue(l.text) &&
			len(strings.Fields(l.text)) > 1 && slices.ContainsFunc(strings.Fields(l.text), isValue)
		if !h.hasWidth(p, cells) || isSeveralCells || h.lacksHeadingOver(cells) {
			continue
		}
		h.fitting++
		if i == 0 {
			h.numbersBelow = countValues(cells)
		}
	}
}

// lacksHeadingOver reports whether a row has a number under a blank heading. Before the first name, that is an index.
func (h *header) lacksHeadingOver(cells []string) bool {
	isAfterName := false
	for i, heading := range h.headings {
		if heading == "" && isAfterName && isValue(tabletext.CellAt(cells, i)) {
			return true
		}
		isAfterName = isAfterName || heading != ""
	}
	return false
}

func countValues(cells []string) (count int) {
	for _, cell := range cells {
		if isValue(cell) {
			count++
		}
	}
	return count
}

// hasWidth reports whether a row has neither too many cells nor too few.
func (h *header) hasWidth(p *page, cells []string) bool {
	return len(tabletext.WithoutBlankEnd(cells)) <= len(h.headings) && (len(cells) >= h.needed || p.sheet != nil)
}

// cellsOf divides a row, and drops a remark at its end if the row is whole without it.
func (h *header) cellsOf(p *page, text string) (cells []string, hadRemark bool) {
	split := h.split
	if h.isList {
		split = func(text string) []string { return []string{strings.Trim(text, marks+` "`)} }
	}
	if before, ok := h.cutRemark(text); ok && p.sheet == nil {
		if cells = split(before); h.hasWidth(p, cells) {
			return cells, true
		}
	}
	cells = split(text)
	if width := len(h.headings); len(cells) > width && tabletext.IsComment(cells[width]) &&
		!tabletext.SpreadsheetError.MatchString(cells[width]) {
		return cells[:width], false
	}
	if h.separator == tabletext.Blanks && len(cells) < h.needed && h.known == 0 {
		// The s of "4 s" is a cell of its own after all.
		return tabletext.SplitBlanks(text, func(_, _ string) bool { return false }), false
	}
	return cells, false
}

// lacksRowNumbers reports whether each line starts with a count that has no heading, as R and pandas print it.
// Between commas or single spaces the count must be in quotes, since the extra cell may also come from 0,5 or 1 000.
func (h *header) lacksRowNumbers(below []line) bool {
	if len(below) == 0 || len(h.headings) < 2 {
		return false
	}
	first := 1
	if tabletext.CellAt(h.split(below[0].text), 0) == "0" {
		first = 0
	}
	for i, l := range below {
		cells := h.split(l.text)
		mayBeInNumber := h.separator == ',' || h.separator == tabletext.Blanks && !strings.Contains(l.text, "  ")
		isSure := strings.HasPrefix(l.text, `"`) || !mayBeInNumber && (len(below) > 1 || first == 0)
		if !isSure || len(cells) != len(h.headings)+1 || cells[0] != strconv.Itoa(first+i) {
			return false
		}
	}
	return true
}
