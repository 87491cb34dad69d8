package table

import (
	"encoding/csv"
	"regexp"
	"slices"
	"strings"
)

// blanks stands for runs of spaces and tabs.
const blanks = ' '

// tabRuns stands for runs of tabs, between which a cell may have spaces.
const tabRuns = '\v'

var separators = []rune{'\t', ';', ',', '|', blanks}

var (
	remark = regexp.MustCompile(`(^|\s)(#|//).*`)
	// spreadsheetError matches #REF!, #N/A, ##### and their like in other languages, as a whole cell.
	spreadsheetError = regexp.MustCompile(`^(#[¡¿]?[\p{Lu}\d/_]+[!?]|#(N/[ADB]|NV|N/D|Н/Д|I/T|SAKNAS|PUUTTUU)|#{3,}|Err:\d{3})$`)
)

// isRuler reports whether a line is blank, a rule, an empty row or a Markdown fence.
func isRuler(line string) bool {
	return strings.Trim(line, "-=+|:;,\" \t\f\v") == "" || strings.HasPrefix(line, "```")
}

func isComment(line string) bool {
	line = strings.TrimPrefix(strings.TrimLeft(line, " \t\f\v"), `"`)
	return strings.HasPrefix(line, "#") || strings.HasPrefix(line, "//") || strings.HasPrefix(line, "%")
}

// startsWithSpreadsheetError tells a row such as "#REF!,2" from a comment.
func startsWithSpreadsheetError(line string) bool {
	line = strings.TrimLeft(line, " \t\"")
	end := strings.IndexAny(line, "\t;,| \"")
	if end < 0 || end > 30 || !spreadsheetError.MatchString(line[:end]) {
		return false
	}
	rest := strings.TrimLeft(line[end:], `" `)
	// "### Tasks" is a title, and "##### 10" a row.
	return rest != "" && strings.ContainsAny(rest[:1], "\t;,|0123456789") && !strings.ContainsAny(line[end:end+1], " ") || numbers.MatchString("0 "+rest)
}

// opensQuote reports whether a line ends inside a quoted cell.
func opensQuote(line string, separator rune) bool {
	return strings.Count(line, `"`)%2 == 1 && !isComment(line) &&
		(strings.HasPrefix(line, `"`) || strings.Contains(line, string(separator)+`"`))
}

func (f *Format) splitLine(line string, separator rune) (cells []string) {
	switch {
	case separator == blanks:
		return f.splitBlanks(line)
	case separator == tabRuns:
		return slices.DeleteFunc(f.splitLine(line, '\t'), func(cell string) bool { return cell == "" })
	case strings.Contains(line, `"`):
		reader := csv.NewReader(strings.NewReader(withoutPadding(line, byte(separator))))
		reader.Comma, reader.LazyQuotes = separator, true
		cells, _ = reader.Read() // lazy quotes cannot fail
	case line != "":
		cells = strings.Split(line, string(separator))
	}
	for i, cell := range cells {
		cells[i] = strings.Trim(strings.TrimSpace(cell), `'“”`)
	}
	return cells
}

// withoutPadding drops the spaces beside separators, as encoding/csv would take a quote after them for text.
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
		// "WCET (ms)" and "250 us" are one cell each.
		if last >= 0 && len(cells[last]) < maxHeadingBytes && (strings.ContainsAny(word[:1], "([") || word[0] > '9' && f.isUnit(word) && quantity.MatchString(cells[last])) {
			cells[last] += " " + word
		} else {
			cells = append(cells, strings.Trim(word, `"`))
		}
	}
	return cells
}

// nextWord returns what is in quotes or brackets, or else all up to a blank.
func nextWord(line string) string {
	var closers string
	switch line[0] {
	case '"':
		closers = `"`
	case '(', '[':
		closers = ")]"
	}
	inside, closed := line[1:min(len(line), 1000)], false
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

func withoutBlankEnd(cells []string) []string {
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	return cells
}
