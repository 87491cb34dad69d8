package table

import (
	"encoding/csv"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// A Table is the rows of a file.
type Table struct {
	Rows  []Row
	Notes []string
}

// A Row has one cell for each [Column], whatever the order in the file.
type Row struct {
	Line  int
	Cells []Cell
}

// A Cell is blank if Text is empty.
type Cell struct {
	Text string
	// Number is in the column's base unit.
	Number float64
	// HasUnit is set if the cell or its heading names a unit.
	HasUnit bool
}

// Read parses decoded text with at most maxRows rows. example is a valid header, for messages.
func Read(path, text string, columns []Column, example string, maxRows int) (*Table, error) {
	lines := strings.Split(text, "\n")
	h, err := findHeader(path, lines, columns, example)
	if err != nil {
		return nil, err
	}
	t := &Table{}
	var skipped []string
	for i := h.line; i < len(lines); i++ {
		line, number := lines[i], i+1
		for next := i + 1; openQuote(line, h.separator) && next < min(len(lines), number+8); next++ {
			line, i = line+"\n"+lines[next], next // a line break inside a quoted cell
		}
		if ruler.MatchString(line) || isComment(line) && !h.hidesRow(columns, line) {
			continue
		}
		if isComment(line) && !strings.HasPrefix(line, `"`) {
			skipped = append(skipped, strconv.Itoa(number))
			continue
		}
		if len(t.Rows) == 0 && h.takeUnits(columns, line) {
			continue
		}
		row, err := h.row(columns, line)
		if err != nil {
			return nil, Errorf(path, number, "%w", err)
		}
		if row != nil {
			t.Rows = append(t.Rows, Row{number, row})
		}
		if len(t.Rows) > maxRows {
			return nil, Errorf(path, number, "the table is past the limit of %d rows", maxRows)
		}
	}
	if len(t.Rows) == 0 {
		return nil, Errorf(path, h.line, "there are no rows under the header")
	}
	var ignored []string
	for _, heading := range h.headings {
		if heading.column < 0 && heading.text != "" {
			ignored = append(ignored, heading.text)
		}
	}
	if ignored != nil {
		t.Notes = append(t.Notes, fmt.Sprintf("%s: ignored columns: %s", path, strings.Join(ignored, ", ")))
	}
	if skipped != nil {
		t.Notes = append(t.Notes, fmt.Sprintf("%s: taken as comments, though they look like rows: line %s", path, strings.Join(skipped[:min(len(skipped), 10)], ", ")))
	}
	if err := t.parseNumbers(path, &h, columns); err != nil {
		return nil, err
	}
	// A unit in a title may be about anything, so it is not applied.
	hasUnit := func(c Cell) bool { return c.HasUnit }
	if mention := unitInWords.FindString(strings.Join(lines[:h.line-1], " ")); mention != "" && !slices.ContainsFunc(t.Rows[0].Cells, hasUnit) {
		t.Notes = append(t.Notes, fmt.Sprintf("%s: the words %q above the header are not read; units belong in the header, as in %q", path, mention, example))
	}
	return t, nil
}

// hidesRow reports whether a comment could be a row whose first cell is a name such as #1.
func (h *header) hidesRow(columns []Column, line string) bool {
	cells, err := h.row(columns, line)
	for i, cell := range cells {
		if columns[i].Units != nil && cell.Text != "" && !quantity.MatchString(cell.Text) {
			return false
		}
	}
	return err == nil && cells != nil
}

var (
	ruler       = regexp.MustCompile(`^[-=+|:;,"\s]*$|^\x60{3}`)
	numbers     = regexp.MustCompile(`^[\s"]*(\S+[\s,;|"]+)?\d[\d.eE+-]*([\s,;|"]+\d[\d.eE+-]*)+[\s,;|"]*$`)
	comment     = regexp.MustCompile(`^\s*"?(#|//|%)+`)
	remark      = regexp.MustCompile(`(^|\s)(#|//).*`)
	unitInWords = regexp.MustCompile(`(?i)\b(in|units?:?) +([nuµμ]s|s|(nano|micro)?seconds|mw|milliwatts)\b`)
	blankWord   = regexp.MustCompile(`(?i)^(-|–|—|n/?a|nan|null|none)$`)
)

func isComment(line string) bool { return comment.MatchString(line) }

func openQuote(line string, separator rune) bool {
	return strings.Count(line, `"`)%2 == 1 && !isComment(line) &&
		(strings.HasPrefix(line, `"`) || strings.Contains(line, string(separator)+`"`))
}

// findHeader takes the last line before the data that names the required columns.
// It may be a comment, as NumPy writes it, but a plain line beats one.
func findHeader(path string, lines []string, columns []Column, example string) (header, error) {
	var found, nearest header
	foundInComment := false
	for i, line := range lines[:min(len(lines), 10_000)] {
		bare := line
		if isComment(line) && !strings.HasPrefix(strings.TrimSpace(line), "#,") {
			bare = comment.ReplaceAllString(line, "")
		}
		if len(line) > 1<<16 {
			return found, Errorf(path, i+1, "this line is too long for a table")
		}
		h := parseHeader(columns, remark.ReplaceAllString(bare, ""))
		if bare == line && strings.HasPrefix(strings.TrimSpace(line), "#") {
			h = parseHeader(columns, line)
		}
		h.line = i + 1
		switch commented := bare != line; {
		case len(h.missing) == 0 && (!commented || found.line == 0 || foundInComment):
			found, foundInComment = h, commented
		case commented || ruler.MatchString(line):
		case found.line > 0 && (!foundInComment || strings.ContainsAny(line, "0123456789") && len(splitLine(line, found.separator, columns)) > 1):
			return found, placed(path, found.line, found.check(columns))
		case found.line == 0 && numbers.MatchString(line) && nearest.line == 0 && !headerFollows(columns, lines[i+1:]):
			return found, Errorf(path, i+1, "there is no header above these numbers, so it is unclear which column is which; add a first line such as %q", example)
		case h.known > nearest.known:
			nearest = h
		}
	}
	switch {
	case found.line > 0:
		return found, placed(path, found.line, found.check(columns))
	case nearest.line > 0:
		return found, Errorf(path, nearest.line, "the header has no %s column; a header looks like %q", strings.Join(nearest.missing, " or "), example)
	}
	return found, Errorf(path, 1, "there is no header; add a first line such as %q", example)
}

// headerFollows tells a title that ends in numbers, such as a date, from data.
func headerFollows(columns []Column, lines []string) bool {
	next := slices.IndexFunc(lines, func(line string) bool { return !ruler.MatchString(line) })
	return next >= 0 && len(parseHeader(columns, lines[next]).missing) == 0
}

func placed(path string, line int, err error) error {
	if err != nil {
		return Errorf(path, line, "%w", err)
	}
	return nil
}

var word = regexp.MustCompile(`"[^"]*"|[(\[][^)\]]*[)\]]|\S+`)

func splitLine(line string, separator rune, columns []Column) (cells []string) {
	if separator == blanks {
		for _, w := range word.FindAllString(line, -1) {
			isUnit := func(c Column) bool { _, ok := c.Units.find(w); return ok }
			last := len(cells) - 1
			// "WCET (ms)" and "250 us" are one cell each.
			if last >= 0 && (strings.ContainsAny(w[:1], "([") || quantity.MatchString(cells[last]) && slices.ContainsFunc(columns, isUnit)) {
				cells[last] += " " + w
			} else {
				cells = append(cells, strings.Trim(w, `"`))
			}
		}
		return cells
	}
	reader := csv.NewReader(strings.NewReader(padding[separator].ReplaceAllString(line, "$1$2")))
	reader.Comma, reader.LazyQuotes = separator, true
	cells, _ = reader.Read() // lazy quotes cannot fail, and an empty line has no cells
	for i, cell := range cells {
		cells[i] = strings.Trim(strings.TrimSpace(cell), `'“”`)
	}
	return cells
}

// padding finds spaces between a separator and a quote, which encoding/csv would take for text.
var padding = func() map[rune]*regexp.Regexp {
	patterns := map[rune]*regexp.Regexp{}
	for _, separator := range "\t;,|" {
		s := regexp.QuoteMeta(string(separator))
		patterns[separator] = regexp.MustCompile(`(^|` + s + `) +|[ ]+($|` + s + `) *`)
	}
	return patterns
}()

// row returns nil for a line with nothing to read.
func (h *header) row(columns []Column, line string) ([]Cell, error) {
	texts := splitLine(line, h.separator, columns)
	last := len(h.headings) - 1
	for i := 1; i < len(texts); i++ {
		// A remark starts a cell of its own past the last, or follows a number.
		isNumber := i <= last && h.headings[i].column >= 0 && columns[h.headings[i].column].Units != nil
		if at := remark.FindStringIndex(texts[i]); at != nil && (i > last || isNumber && !strings.HasSuffix(texts[i], "!") && !strings.HasPrefix(texts[i], "#N")) {
			texts = append(texts[:i], texts[i][:at[0]])
		}
	}
	for len(texts) > 0 && texts[len(texts)-1] == "" {
		texts = texts[:len(texts)-1]
	}
	if len(texts) > len(h.headings) || h.separator == blanks && len(texts) < len(h.headings) {
		advice := "is a separator missing, or one too many?"
		if h.separator == ',' {
			advice = "write numbers without commas, as 1000 or 0.5"
		}
		return nil, fmt.Errorf("this row has %d cells and the header has %d; %s", len(texts), len(h.headings), advice)
	}
	cells, repeatsHeader := make([]Cell, len(columns)), true
	for i, text := range texts {
		repeatsHeader = repeatsHeader && text == h.headings[i].text
		if column := h.headings[i].column; column >= 0 && (columns[column].Units == nil || !blankWord.MatchString(text)) {
			cells[column].Text = strings.TrimSpace(text)
		}
	}
	if repeatsHeader {
		return nil, nil
	}
	for i, c := range columns {
		if c.Required && cells[i].Text == "" {
			return nil, fmt.Errorf("the %s is missing; fill it in, or start the line with # to make it a comment", c.Label)
		}
	}
	return cells, nil
}
