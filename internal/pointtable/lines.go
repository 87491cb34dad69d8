package pointtable

import (
	"regexp"
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/internal/source"
	"github.com/rtsweep/rtsweep/internal/tabletext"
)

// A page is a text file or a sheet, as lines.
type page struct {
	// lines leaves out the blank lines and the rulers. Among those, dashLines may have been meant as rows.
	lines     []line
	dashLines []int
	// separators are those that the page may have.
	separators []rune
	// sheet is nil for a text file. A sheet leaves out the empty cells at the end of a row, so its rows may be short.
	sheet *source.Sheet
}

// A line is the text of one row. That spans several lines of the file if a cell in quotes has line breaks.
type line struct {
	number    int
	text      string
	isComment bool
	// isAfterGap says that there is a blank line above it.
	isAfterGap bool
}

// oneColumn is the separator of a table that needs none.
const oneColumn rune = 0

// marks are the separators that are one character each.
const marks = "\t;,|"

var (
	allSeparators = []rune{'\t', tabletext.TabRuns, ';', ',', '|', tabletext.Blanks, oneColumn}
	// separatorLine matches the line by which a file tells Excel its separator.
	separatorLine = regexp.MustCompile(`(?i)^"?sep=([\t!#-~])"?[\t;, ]*$`)
	// numberedHeader matches the start of a header whose first heading is #.
	numberedHeader = regexp.MustCompile(`^\s*"?#"? *[\t;,|]`)
	dashRow        = regexp.MustCompile(`^-( *[\t;,] *-)+$`)
)

func newPage(text string, sheet *source.Sheet) *page {
	p := &page{separators: allSeparators, sheet: sheet}
	if sheet != nil {
		p.separators = []rune{','}
	}
	texts := strings.Split(text, "\n")
	isAfterGap := false
	for i := 0; i < len(texts); i++ {
		if tabletext.IsRuler(texts[i]) {
			isAfterGap = isAfterGap || !strings.ContainsAny(texts[i], "-=")
			if dashRow.MatchString(texts[i]) {
				p.dashLines = append(p.dashLines, i+1)
			}
			continue
		}
		if len(p.lines) == 0 && p.takeSeparator(texts[i]) {
			continue
		}
		span := spanOf(texts[i:])
		l := line{number: i + 1, text: strings.Join(texts[i:i+span], "\n"), isAfterGap: isAfterGap}
		l.isComment = isComment(l.text)
		p.lines = append(p.lines, l)
		isAfterGap = false
		i += span - 1
	}
	return p
}

// isComment tells a comment from the header "#,cores", and from a row that starts with "#N/A". Such a row may have no
// other cell, or only words.
func isComment(text string) bool {
	if !tabletext.HasNoRow(text) || numberedHeader.MatchString(text) {
		return false
	}
	first, _, _ := strings.Cut(strings.Trim(text, `" `), " ")
	return strings.HasPrefix(first, "##") || !tabletext.SpreadsheetError.MatchString(first)
}

// takeSeparator reports whether a line is one such as "sep=;". If it is, no other mark may be the separator.
func (p *page) takeSeparator(text string) bool {
	parts := separatorLine.FindStringSubmatch(text)
	if parts != nil && p.sheet == nil {
		p.separators = []rune{rune(parts[1][0]), oneColumn}
	}
	return parts != nil
}

// maxQuotedLines bounds the lines of one row.
const maxQuotedLines = 50

// closingQuote matches a line on which a cell in quotes ends.
var closingQuote = regexp.MustCompile(`^([^"]|"")*" *([\t;,|]|$)`)

// spanOf counts the lines of the row that starts on the first. A quote that is never closed joins no lines.
func spanOf(texts []string) int {
	if !opensQuote(texts[0]) {
		return 1
	}
	for i := 1; i < min(len(texts), maxQuotedLines); i++ {
		if strings.Count(texts[i], `"`)%2 == 0 {
			continue
		}
		if closingQuote.MatchString(texts[i]) {
			return i + 1
		}
		break
	}
	return 1
}

func opensQuote(text string) bool {
	return strings.Contains(text, `"`) &&
		strings.ContainsFunc(marks, func(mark rune) bool { return tabletext.OpensQuote(text, mark) })
}

// unwrapped returns the page that is inside a single column. A spreadsheet makes such a column of a file whose
// separator it did not expect, and saves each line in quotes. The result is nil if the page has several columns.
func (p *page) unwrapped() *page {
	inner := &page{separators: []rune{'\t', ';', ',', '|'}}
	for _, l := range p.lines {
		if !l.isComment {
			cells := tabletext.WithoutBlankEnd(tabletext.Split(strings.TrimRight(l.text, ";\t"), ','))
			if len(cells) != 1 {
				return nil
			}
			if strings.HasPrefix(l.text, `"`) {
				l.text = cells[0]
			}
		}
		inner.lines = append(inner.lines, l)
	}
	return inner
}

// A divider says how the lines of one table are divided into cells.
type divider struct {
	separator rune
	// isFramed says that a line also starts and ends with a bar, as in Markdown.
	isFramed bool
}

func dividerFor(text string, separator rune) divider {
	text = strings.TrimSpace(text)
	return divider{separator, separator == '|' && strings.HasPrefix(text, "|") && strings.HasSuffix(text, "|")}
}

// hasMark reports whether a character stands between the cells. Blanks are weaker evidence, as any sentence has them.
func (d divider) hasMark() bool { return d.separator != tabletext.Blanks && d.separator != oneColumn }

// split returns the cells of a line, without their quotes and their outer spaces.
func (d divider) split(text string) (cells []string) {
	switch {
	case d.separator == tabletext.Blanks:
		return tabletext.SplitBlanks(text, isUnitAfterNumber)
	case d.separator == tabletext.TabRuns:
		return slices.DeleteFunc(divider{separator: '\t'}.split(text), func(cell string) bool { return cell == "" })
	case d.separator == oneColumn:
		return splitOneColumn(text)
	case d.isFramed:
		text = strings.TrimSuffix(strings.TrimPrefix(strings.TrimSpace(text), "|"), "|")
	}
	cells = tabletext.Split(text, d.separator)
	for i, cell := range cells {
		cells[i] = strings.TrimSpace(cell)
		if d.separator == '|' {
			cells[i] = withoutMarkdown(cells[i])
		}
	}
	return cells
}

// splitOneColumn returns one cell, unless the line has a separator that cannot be part of a number such as 0,5.
func splitOneColumn(text string) []string {
	text = strings.Trim(text, marks+" ")
	if strings.HasPrefix(text, `"`) {
		return divider{separator: ','}.split(text)
	}
	at := strings.IndexAny(text, marks)
	if at < 0 || isValue(text) || text[0] == '[' {
		return []string{text}
	}
	return divider{separator: rune(text[at])}.split(text)
}

// isUnitAfterNumber keeps "250 us" together between blanks.
func isUnitAfterNumber(cell, word string) bool {
	return (word == "%" || word[0] > '9' && isUnit(word)) && tabletext.IsQuantity(cell) && tabletext.OwnUnit(cell) == ""
}

// withoutMarkdown takes the marks of code and of bold type off a cell.
func withoutMarkdown(cell string) string {
	for _, mark := range []string{"**", "`"} {
		if inner, ok := cutAround(cell, mark, mark); ok {
			cell = inner
		}
	}
	return strings.ReplaceAll(cell, `\_`, "_")
}

// cutAround returns what stands between two marks, if they enclose the whole text and are nowhere else in it.
func cutAround(text, opening, closing string) (inner string, ok bool) {
	inner, isOpened := strings.CutPrefix(text, opening)
	inner, isClosed := strings.CutSuffix(inner, closing)
	return inner, isOpened && isClosed && !strings.Contains(inner, closing)
}

// cutRemark cuts a line before a remark such as "# slow". A # that starts a cell, or is inside quotes, is no remark.
func (d divider) cutRemark(text string) (before string, ok bool) {
	if !strings.ContainsAny(text, "#/") {
		return text, false
	}
	at := tabletext.Remark.FindStringIndex(text)
	if at == nil || at[0] == 0 {
		return text, false
	}
	before = text[:at[0]]
	upToMark := strings.TrimRight(text[:at[0]+1], " ")
	startsCell := d.hasMark() && strings.TrimRight(upToMark, marks) != upToMark
	if startsCell || strings.Count(before, `"`)%2 == 1 {
		return text, false
	}
	return before, true
}

func (r *reader) noteTitles(above []line) {
	var titles []int
	for _, l := range above {
		if !l.isComment {
			titles = append(titles, l.number)
		}
	}
	r.noteLines("taken as a title, and not as a header or a row", titles)
}

// isValue reports whether a cell is a number or a truth value. A name such as "3d" is neither.
func isValue(cell string) bool {
	digits, _ := tabletext.CutPercent(cell)
	if _, _, unit, ok := tabletext.CutQuantity(digits); ok {
		return unit == "" || isUnit(unit)
	}
	return strings.EqualFold(cell, "true") || strings.EqualFold(cell, "false")
}
