package table

import (
	"fmt"
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/internal/source"
	"github.com/rtsweep/rtsweep/internal/tabletext"
)

// These bound the work on one table. Lines of text have a lower limit than blank lines, because they cost more.
const (
	maxTextLines = 50_000
	MaxCells     = 2_000_000
)

// A reader goes through the lines under a header.
type reader struct {
	*Table
	header header
	view   view
	// commented has the numbers of the comment lines that look like rows. blocks has the number of rows in each run
	// of them between blank lines or rulers.
	commented []string
	blocks    []int
	// prose has the numbers of the lines of text under a Markdown table. repeats says that the header came again
	// among the rows, and cells counts toward MaxCells.
	prose   []string
	repeats bool
	cells   int
	// notedScale says that the note on number formats that scale has been written. One is enough.
	notedScale bool
	// isList says that the rows are the entries of a list in JSON or YAML.
	isList bool
}

// read reads a sheet as it lies, with its header above its rows.
func read(path string, s sheet, format *Format, options Options) (*Table, error) {
	if strings.Count(s.text, "\n") > source.MaxLines {
		return nil, fmt.Errorf("%s is past the limit of 2^20 lines", path)
	}
	lines := strings.Split(s.text, "\n")
	r := &reader{Table: &Table{path: path}, view: s.view, blocks: []int{0}}
	err := r.read(lines, format, options)
	switch {
	case err == nil:
		return r.Table, nil
	case format.mode != asReleased && options.Names == nil && r.looksLikeLegend(lines):
		return nil, legendError{err}
	}
	return nil, err
}

func (r *reader) read(lines []string, format *Format, options Options) (err error) {
	if options.Names != nil {
		err = r.nameColumns(format, lines, options)
	} else {
		r.header, err = format.findHeader(r.path, lines)
	}
	if err == nil && options.Names == nil && format.mode != asReleased {
		err = r.correctHeader(lines)
	}
	if err != nil {
		return err
	}
	if r.header.hasSigns {
		r.meets(Percent)
	}
	if err := r.readRows(lines); err != nil {
		return err
	}
	if len(r.Rows) == 0 {
		return r.Errorf(r.header.line, "there are no rows under the header")
	}
	r.listHeadings()
	if err := r.ParseNumbers(options.Unit); err != nil {
		return err
	}
	r.review(lines[:max(0, r.header.line-1)])
	return nil
}

// correctHeader makes the changes to a header that only the rows under it can justify.
func (r *reader) correctHeader(lines []string) error {
	if err := r.keepToOneSeparator(lines); err != nil {
		return err
	}
	cellsUnder := func(place int) []string { return r.header.cellsUnder(place, lines[r.header.line:]) }
	if err := r.takeLetters(cellsUnder); err != nil {
		return err
	}
	return r.takeRatios(cellsUnder)
}

// quotedLines bounds the lines of one row, which may have line breaks inside quoted cells.
const quotedLines = 8

func (r *reader) readRows(lines []string) error {
	textLines := 0
	for i := r.header.line; i < len(lines); i++ {
		line, number := lines[i], i+1
		if tabletext.IsRuler(line) {
			r.endBlock()
			continue
		}
		for tabletext.OpensQuote(line, r.header.separator) && i+1 < min(len(lines), number+quotedLines) {
			i++
			line += "\n" + lines[i]
		}
		textLines++
		switch {
		case len(line) > maxLineBytes:
			return r.Errorf(number, "this line is too long for a table")
		case textLines > maxTextLines || r.cells > MaxCells:
			return r.Errorf(number, "the table is past the limit of %d lines of text or %d cells",
				maxTextLines, MaxCells)
		}
		if err := r.readLine(line, number); err != nil {
			return r.Errorf(number, "%w", err)
		}
	}
	return nil
}

func (r *reader) endBlock() {
	if r.blocks[len(r.blocks)-1] > 0 {
		r.blocks = append(r.blocks, 0)
	}
}

// readLine adds a row, unless the line is a comment, prose, a row of units or the header once more.
func (r *reader) readLine(line string, number int) error {
	if tabletext.StartsWithSpreadsheetError(line) {
		return fmt.Errorf("this row starts with a spreadsheet's error, %s; mend it there, or delete the row",
			r.header.format.splitLine(line, r.header.separator)[0])
	}
	if tabletext.IsComment(line) {
		if !r.hidesRow(line, number) {
			return nil
		}
		// In quotes, it is a name such as "#1", so the line is a row after all.
		if !strings.HasPrefix(line, `"`) {
			r.commented = append(r.commented, fmt.Sprint(number))
			return nil
		}
	}
	if r.isProse(line) {
		r.prose = append(r.prose, fmt.Sprint(number))
		return nil
	}
	if len(r.Rows) == 0 && r.header.takeUnits(r.spreadAlong(line, number)) {
		return nil
	}
	row, err := r.row(line, number)
	if err != nil {
		return err
	}
	if row == nil {
		r.repeats = len(r.Rows) > 0
		r.endBlock()
		return nil
	}
	if len(r.Rows) == r.header.format.MaxRows {
		return fmt.Errorf("the table is past the limit of %d rows", len(r.Rows))
	}
	row.Line = number
	r.Rows = append(r.Rows, *row)
	r.blocks[len(r.blocks)-1]++
	return nil
}

// isProse reports whether a line is text under a Markdown table, with a gap between it and the last row. A line
// with several numbers is not: it may be a row that lacks its bars, and must not be dropped.
func (r *reader) isProse(line string) bool {
	isAfterGap := len(r.Rows) > 0 && r.blocks[len(r.blocks)-1] == 0
	if r.header.format.mode == asReleased || r.header.separator != '|' || !isAfterGap || strings.Contains(line, "|") {
		return false
	}
	words := strings.FieldsFunc(line, func(c rune) bool { return strings.ContainsRune(" \t,;", c) })
	return tabletext.CountNumbers(words) < 2
}

// hidesRow reports whether a comment could be a row whose first cell is a name such as #1.
func (r *reader) hidesRow(line string, number int) bool {
	row, err := r.row(line, number)
	if err != nil || row == nil {
		return false
	}
	for i, cell := range row.Cells {
		c := r.header.format.Columns[i]
		if c.Units != nil && !c.List && cell.Text != "" && !tabletext.IsNumber(cell.Text) {
			return false
		}
	}
	return true
}

// row divides a line into the cells of a row. It returns nil for a line that repeats the header.
func (r *reader) row(line string, number int) (*Row, error) {
	h, format := &r.header, r.header.format
	texts := format.splitLine(line, h.separator)
	r.cells += max(len(texts), len(h.headings))
	texts, err := r.asSeen(tabletext.WithoutBlankEnd(h.withoutRemark(texts)), number)
	if err != nil {
		return nil, err
	}
	// Where runs of blanks or tabs part the cells, it is unclear which cell a short row leaves out.
	mustBeFull := h.separator == tabletext.Blanks || h.separator == tabletext.TabRuns
	if len(texts) > len(h.headings) || mustBeFull && len(texts) < len(h.headings) {
		if h.repeatedBy(line) {
			return nil, nil
		}
		return nil, h.countError(len(texts))
	}
	if slices.EqualFunc(texts, h.headings[:len(texts)], isHeading) {
		return nil, nil
	}
	row := h.rowOf(texts)
	if missing := format.missingIn(row); missing != "" {
		return nil, fmt.Errorf("the %s is missing; fill it in, or start the line with # to make it a comment", missing)
	}
	return row, nil
}

// rowOf takes texts in the order of the file's headings, and puts them in the order of the format's columns.
func (h *header) rowOf(texts []string) *Row {
	row := &Row{Cells: make([]Cell, len(h.format.Columns))}
	for i, a := range h.headings {
		text := strings.TrimSpace(tabletext.CellAt(texts, i))
		if a.column < 0 {
			row.Others = append(row.Others, text)
		} else if h.unitsOf(i) == nil || !tabletext.IsBlank(text) {
			row.Cells[a.column].Text = text
		}
	}
	return row
}

func isHeading(text string, a heading) bool { return text == a.text }

func (h *header) repeatedBy(line string) bool {
	return h.separator == tabletext.Blanks && len(line) < 1000 &&
		slices.EqualFunc(h.format.joinPhrases(h.format.splitBlanks(line)), h.headings, isHeading)
}

// withoutRemark cuts off a remark, such as "# slow" in "10,2 # slow". A remark may follow a number, or start a cell
// past the last heading. In a column of text, a # belongs to the text.
func (h *header) withoutRemark(texts []string) []string {
	for i := 1; i < len(texts); i++ {
		text := texts[i]
		isOwnText := i < len(h.headings) && h.unitsOf(i) == nil
		if !strings.ContainsAny(text, "#/") || isOwnText ||
			i < len(h.headings) && len(text) < 30 && tabletext.SpreadsheetError.MatchString(text) {
			continue
		}
		if at := tabletext.Remark.FindStringIndex(text[:min(len(text), 200)]); at != nil {
			return append(texts[:i], text[:at[0]])
		}
	}
	return texts
}

func (h *header) countError(cells int) error {
	if h.names > 0 {
		margin := len(h.headings) - h.names
		return h.namedCountError(cells - margin)
	}
	advice := "is a separator missing, or one too many?"
	switch {
	case h.separator == ',':
		advice = "write numbers without commas, as 1000 or 0.5"
	case h.separator == tabletext.Blanks && cells < len(h.headings) && h.format.NamesParam != "":
		advice = "if headings have spaces, put them in quotes, or name the columns with --set " + h.format.NamesParam
	}
	return fmt.Errorf("this row has %d cells and the header has %d; %s", cells, len(h.headings), advice)
}

func (r *reader) listHeadings() {
	r.Headings = make([]string, len(r.header.format.Columns))
	for _, a := range r.header.headings {
		if a.column < 0 {
			r.Others = append(r.Others, a.text)
		} else {
			r.Headings[a.column] = a.text
		}
	}
}
