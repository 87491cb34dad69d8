package table

import (
	"encoding/csv"
	"regexp"
	"slices"
	"strings"
)

// blanks is the separator that stands for any run of spaces and tabs.
const blanks = ' '

// tabRuns is the separator that stands for any run of tabs. A cell between such runs may have spaces in it.
const tabRuns = '\v'

var separators = []rune{'\t', ';', ',', '|', blanks}

var (
	remark = regexp.MustCompile(`(^|\s)(#|//).*`)
	// spreadsheetError matches #REF!, #N/A, ##### and their like in other languages, as a whole cell.
	spreadsheetError = regexp.MustCompile(
		`^(#[¡¿]?[\p{Lu}\d/_]+[!?]|#(N/[ADB]|NV|N/D|Н/Д|I/T|SAKNAS|PUUTTUU)|#{3,}|Err:\d{3})$`)
)

// isRuler reports whether a line has no content: it is blank, a rule such as "---", an empty row or a Markdown fence.
func isRuler(line string) bool {
	return strings.Trim(line, "-=+|:;,\" \t\f\v") == "" || strings.HasPrefix(line, "```")
}

func isComment(line string) bool {
	line = strings.TrimPrefix(strings.TrimLeft(line, " \t\f\v"), `"`)
	return strings.HasPrefix(line, "#") || strings.HasPrefix(line, "//") || strings.HasPrefix(line, "%")
}

// hasNoRow reports whether a line is a ruler, or surely a comment.
func hasNoRow(line string) bool {
	return isRuler(line) || isComment(line) && !startsWithSpreadsheetError(line)
}

// startsWithSpreadsheetError tells a row such as "#REF!,2" from a comment.
func startsWithSpreadsheetError(line string) bool {
	line = strings.TrimLeft(line, " \t\"")
	end := strings.IndexAny(line, "\t;,| \"")
	if end < 0 || end > 30 || !spreadsheetError.MatchString(line[:end]) {
		return false
	}
	rest := strings.TrimLeft(line[end:], `" `)
	// "### Tasks" is a title, but "##### 10" is a row whose first cell was too wide to be shown.
	isCellNext := rest != "" && strings.ContainsAny(rest[:1], "\t;,|0123456789")
	return isCellNext && line[end] != ' ' || numbers.MatchString("0 "+rest)
}

// opensQuote reports whether a line ends inside a quoted cell.
func opensQuote(line string, separator rune) bool {
	return strings.Count(line, `"`)%2 == 1 && !isComment(line) &&
		(strings.HasPrefix(line, `"`) || strings.Contains(line, string(separator)+`"`))
}

// splitLine divides a line into cells, and takes the quotes and the spaces off each.
func (f *Format) splitLine(line string, separator rune) (cells []string) {
	switch {
	case separator == blanks:
		return f.splitBlanks(line)
	case separator == tabRuns:
		return slices.DeleteFunc(f.splitLine(line, '\t'), func(cell string) bool { return cell == "" })
	case strings.Contains(line, `"`):
		reader := csv.NewReader(strings.NewReader(withoutPadding(line, byte(separator))))
		reader.Comma = separator
		reader.LazyQuotes = true
		cells, _ = reader.Read() // With lazy quotes, this cannot fail.
	case line != "":
		cells = strings.Split(line, string(separator))
	}
	for i, cell := range cells {
		cells[i] = strings.Trim(strings.TrimSpace(cell), `'“”`)
	}
	return cells
}

// withoutPadding drops the spaces beside separators. Otherwise encoding/csv would not see that a cell starts with a
// quote.
func withoutPadding(line string, separator byte) string {
	pieces := strings.Split(line, string(separator))
	for i, piece := range pieces {
		pieces[i] = strings.Trim(piece, " ")
	}
	return strings.Join(pieces, string(separator))
}

func (f *Format) splitBlanks(line string) (cells []string) {
	for line = strings.TrimSpace(line); line != ""; line = strings.TrimLeft(line, " \t\f\v\n") {
		word := nextWord(line)
		line = line[len(word):]
		last := len(cells) - 1
		if last >= 0 && f.continues(cells[last], word) {
			cells[last] += " " + word
		} else {
			cells = append(cells, strings.Trim(word, `"`))
		}
	}
	return cells
}

// continues reports whether a word belongs to the cell before it. "WCET (ms)" and "250 us" are one cell each.
func (f *Format) continues(cell, word string) bool {
	return len(cell) < maxHeadingBytes &&
		(word[0] == '(' || word[0] == '[' || word[0] > '9' && f.isUnit(word) && quantity.MatchString(cell))
}

// nextWord returns the start of a line: all that is in quotes or brackets, or else all up to the first blank.
func nextWord(line string) string {
	var closers string
	switch line[0] {
	case '"':
		closers = `"`
	case '(', '[':
		closers = ")]"
	}
	inside := line[1:min(len(line), 1000)]
	closed := false
	for _, closer := range []byte(closers) {
		if end := strings.IndexByte(inside, closer); end >= 0 {
			inside, closed = inside[:end], true
		}
	}
	if closed {
		return line[:len(inside)+2]
	}
	if end := strings.IndexAny(line, " \t\f\v\n"); end > 0 {
		return line[:end]
	}
	return line
}

// cellAt returns "" past the end of a row.
func cellAt(cells []string, i int) string {
	if i < len(cells) {
		return cells[i]
	}
	return ""
}

func withoutBlankEnd(cells []string) []string {
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	return cells
}
