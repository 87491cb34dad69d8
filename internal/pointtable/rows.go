package pointtable

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/rtsweep/rtsweep/internal/source"
	"github.com/rtsweep/rtsweep/internal/tabletext"
)

// latex matches the start of a table in LaTeX, or one of its rows.
var latex = regexp.MustCompile(`^\s*\\begin\{(tab|longtab)|&.*\\\\\s*(\\hline\s*)?$`)

// gridOf collects the cells of a page.
func (r *reader) gridOf(l layout) (*grid, error) {
	for _, first := range l.lines[:min(len(l.lines), maxSampledLines)] {
		if !first.isComment && strings.Contains(first.text, `\`) && latex.MatchString(first.text) {
			return nil, r.errorf(first.number, "a table in LaTeX is not read; save it as CSV")
		}
	}
	switch {
	case l.turned != nil:
		return r.readTurned(l.page, l.turned)
	case l.header == nil:
		return nil, r.noHeaderError(l.page)
	}
	if err := r.checkHeader(l.page, l.header); err != nil {
		return nil, err
	}
	return r.readRows(l.page, l.header)
}

func (r *reader) noHeaderError(p *page) error {
	first := slices.IndexFunc(p.lines, func(l line) bool { return !l.isComment })
	if first < 0 {
		return r.errorf(1, "there is no header, and there are no rows")
	}
	return r.errorf(p.lines[first].number, "there is no header; above the rows, a line must name the parameter "+
		"of each column, and have no numbers")
}

// checkHeader refuses a header that may as well be a row or a title, and notes the lines above it.
func (r *reader) checkHeader(p *page, h *header) error {
	own := p.lines[h.index]
	below := p.linesBelow(h.index)
	if h.index > 0 && !own.isAfterGap && h.isRowAbove(p, p.lines[h.index-1], below) {
		return r.errorf(p.lines[h.index-1].number, "this line looks like a row, but there is no header above it; "+
			"put the header first, or start a title with #")
	}
	if h.known == 0 && h.named > 1 && h.mayBeTitle(p, below) {
		return r.errorf(below[0].number, "this line has only words, above rows of numbers, so it may be the header; "+
			"if it is, start line %d with #, and if it is a point, move it down", own.number)
	}
	if h.isInComment && h.known == 0 {
		r.notef("the comment on line %d is taken for the header", own.number)
	}
	r.noteTitles(p.lines[:h.index])
	return nil
}

// isRowAbove reports whether a line has its numbers in the same columns as the first row.
func (h *header) isRowAbove(p *page, above line, below []line) bool {
	cells, _ := h.cellsOf(p, above.text)
	if above.isComment || len(tabletext.WithoutBlankEnd(cells)) != len(h.headings) || countValues(cells) == 0 {
		return false
	}
	if len(below) == 0 || h.known == 0 && countValues(cells) >= max(2, len(cells)-1) {
		return true
	}
	first, _ := h.cellsOf(p, below[0].text)
	areAlike := func(a, b string) bool { return isValue(a) == isValue(b) }
	return slices.EqualFunc(cells, padded(first, len(cells)), areAlike)
}

// mayBeTitle reports whether the next line has a name for each column, and the one after that a number.
func (h *header) mayBeTitle(p *page, below []line) bool {
	if len(below) < 2 {
		return false
	}
	names, _ := h.cellsOf(p, below[0].text)
	numbers, _ := h.cellsOf(p, below[1].text)
	isNoName := func(cell string) bool { return !couldBeHeading(cell, h.divider) || isUnit(withoutBrackets(cell)) }
	return len(names) == h.named && countValues(numbers) == h.named && !slices.ContainsFunc(names, isNoName) &&
		!slices.Equal(names, h.headings) && !(&header{headings: names, named: len(names)}).hasTwins()
}

// A rowReader goes through the lines under a header. Its lists have the numbers of the lines that get a note.
type rowReader struct {
	*reader
	*header
	page *page
	grid *grid
	// takesNumberSigns says that the first column has labels, none of which is a bare number. Among bare numbers, #2
	// would be row 2 made a comment.
	takesNumberSigns bool

	commented, prose, repeats, remarks, gaps []int
}

func (r *reader) readRows(p *page, h *header) (*grid, error) {
	g := &grid{headerLine: p.lines[h.index].number, headings: h.headings, hasSemicolons: h.separator == ';'}
	g.hasCommas = h.separator == ',' && p.sheet == nil
	rows := &rowReader{reader: r, header: h, page: p, grid: g}
	startsWithNumber := func(l line) bool { return !l.isComment && isDigits(tabletext.CellAt(h.split(l.text), 0)) }
	rows.takesNumberSigns = r.params.isLabel(h.headings[0]) &&
		!slices.ContainsFunc(p.linesBelow(h.index), startsWithNumber)
	for _, l := range p.lines[h.index+1:] {
		if err := rows.readLine(l); err != nil {
			return nil, err
		}
		if len(g.headings) > source.MaxHeadings || len(g.rows)*len(g.headings) > maxCells {
			return nil, r.errorf(l.number, "the table is past the limit of %d columns or %d cells",
				source.MaxHeadings, maxCells)
		}
	}
	for i, row := range g.rows {
		g.rows[i].cells = padded(row.cells, len(g.headings))
	}
	r.noteLines("taken as comments, though they look like rows", rows.commented)
	r.noteLines("taken as text under the table, and not as rows", rows.prose)
	r.noteLines("the header is repeated, and all rows are read as one table", rows.repeats)
	r.noteLines("what follows # or // is taken as a remark, and not as part of a text", rows.remarks)
	r.noteLines("skipped as blank lines, and not taken as blank cells", rows.gaps)
	r.noteLines("taken as rulers, and not as rows of blank cells",
		slices.DeleteFunc(p.dashLines, func(number int) bool { return number <= g.headerLine+1 }))
	if h.separator == oneColumn && h.known == 0 && len(g.rows) > 0 && strings.Contains(g.rows[0].cells[0], " ") {
		r.notef("the table is read as the one column %.60q, whose cells have spaces", h.headings[0])
	}
	return g, nil
}

func (r *rowReader) readLine(l line) error {
	cells, hadRemark := r.cellsOf(r.page, l.text)
	filled := tabletext.WithoutBlankEnd(cells)
	switch {
	case l.isComment && !r.isRowInQuotes(l, cells) && !r.isNumberedRow(cells):
		if r.hidesRow(cells) {
			r.commented = append(r.commented, l.number)
		}
		return nil
	case r.isProse(l):
		r.prose = append(r.prose, l.number)
		return nil
	case r.isRepeatedBy(l, filled):
		r.repeats = append(r.repeats, l.number)
		return nil
	case r.isReorderedBy(filled):
		return r.errorf(l.number, "this line has the headings in another order; give each table a file of its own")
	case opensQuote(l.text):
		return r.errorf(l.number, "a quote on this line is never closed")
	case r.hasOtherSeparator(l):
		return r.errorf(l.number, "this row has semicolons between its cells, and the header has commas")
	case r.page.sheet != nil:
		// A cell beside a sheet's table starts a column with no heading.
		r.grid.headings = padded(r.grid.headings, max(len(r.grid.headings), len(filled)))
	case !r.hasWidth(r.page, cells):
		return r.widthError(l, cells)
	}
	if hadRemark && len(filled) > 0 && len(filled) <= r.needed && !isValue(filled[len(filled)-1]) {
		r.remarks = append(r.remarks, l.number)
	}
	if len(r.headings) == 1 && l.isAfterGap && len(r.grid.rows) > 0 {
		r.gaps = append(r.gaps, l.number-1)
	}
	if len(filled) > 0 {
		r.grid.rows = append(r.grid.rows, gridRow{l.number, filled})
	}
	return nil
}

// isRowInQuotes reports whether what looks like a comment is a row with a first cell such as "#1". In a sheet, quotes
// are ours, and say nothing.
func (r *rowReader) isRowInQuotes(l line, cells []string) bool {
	return r.page.sheet == nil && strings.HasPrefix(l.text, `"`) && len(r.headings) > 1 && r.hidesRow(cells)
}

// isNumberedRow reports whether what looks like a comment is a row with a label such as #1.
func (r *rowReader) isNumberedRow(cells []string) bool {
	number, hasSign := strings.CutPrefix(tabletext.CellAt(cells, 0), "#")
	return r.takesNumberSigns && hasSign && isDigits(number) && r.hidesRow(cells)
}

// hidesRow reports whether a comment has the cells of a row.
func (r *rowReader) hidesRow(cells []string) bool {
	if len(cells) == 0 || !r.hasWidth(r.page, cells) {
		return false
	}
	if len(r.headings) == 1 {
		return !strings.Contains(cells[0], " ")
	}
	return countValues(cells) > 0 || r.hasMark() && len(tabletext.WithoutBlankEnd(cells)) > 1
}

// isProse reports whether a line is text under a Markdown table. A line with several numbers is not: it may be a row
// that lacks its bars.
func (r *rowReader) isProse(l line) bool {
	if r.separator != '|' || len(r.grid.rows) == 0 || strings.Contains(l.text, "|") {
		return false
	}
	words := strings.FieldsFunc(l.text, func(c rune) bool { return strings.ContainsRune(marks+" ", c) })
	return (l.isAfterGap || r.prose != nil) && tabletext.CountNumbers(words) < 2
}

func (r *rowReader) isRepeatedBy(l line, cells []string) bool {
	return l.text == r.page.lines[r.index].text ||
		len(cells) > 1 && slices.EqualFunc(cells, tabletext.WithoutBlankEnd(r.headings), strings.EqualFold)
}

func (r *rowReader) isReorderedBy(cells []string) bool {
	isNoHeading := func(cell string) bool { return !slices.Contains(r.headings, cell) }
	return r.named > 1 && len(cells) >= r.named && !slices.ContainsFunc(cells, isNoHeading) &&
		!slices.ContainsFunc(r.headings, func(heading string) bool {
			return heading != "" && !slices.Contains(cells, heading)
		})
}

// hasOtherSeparator reports whether a row is one such as "2;0,5", which has two cells at either mark. Under a known
// parameter, the cell "2;0" is refused later, or is a list.
func (r *rowReader) hasOtherSeparator(l line) bool {
	if !r.grid.hasCommas || r.known > 0 || !strings.Contains(l.text, ";") {
		return false
	}
	cells := divider{separator: ';'}.split(l.text)
	return len(cells) == len(r.headings) && countValues(cells) == len(cells)
}

func (r *rowReader) widthError(l line, cells []string) error {
	advice := "is a separator missing? A blank cell needs its separator too"
	count := len(cells)
	switch {
	case count < r.needed && r.separator == tabletext.Blanks:
		advice = "write - for a blank cell, and put a heading that has spaces in quotes"
	case count < r.needed:
	case r.separator == ',' || r.separator == oneColumn:
		advice = "write numbers without commas, as 1000 or 0.5, and put a list or a text with commas in quotes"
	default:
		advice = "is there a separator too many? Put a text that has one in quotes"
	}
	return r.errorf(l.number, "the header on line %d has %s, and this row has %d; %s",
		r.grid.headerLine, countOfCells(len(r.headings)), count, advice)
}

func countOfCells(count int) string {
	if count == 1 {
		return "1 cell"
	}
	return strconv.Itoa(count) + " cells"
}
