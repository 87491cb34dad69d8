// Package tabletext knows how people and spreadsheets write tables, whatever a table is about. The readers of tasks,
// of power models and of points all build on it, so they take the same files.
//
//	line.go      the separators, and the lines that are no rows: rulers and comments
//	split.go     a line divided into cells
//	number.go    numbers with decimal commas, marks between thousands, and units
//	units.go     units as powers of ten
//	words.go     the words of headings, and lists of texts for messages
package tabletext

import (
	"regexp"
	"strings"
)

// Blanks is the separator that stands for any run of spaces and tabs.
const Blanks = ' '

// TabRuns is the separator that stands for any run of tabs. A cell between such runs may have spaces in it.
const TabRuns = '\v'

// Separators are in the order in which they are tried.
var Separators = []rune{'\t', ';', ',', '|', Blanks}

var (
	// Remark matches a comment at the end of a line.
	Remark = regexp.MustCompile(`(^|\s)(#|//).*`)
	// SpreadsheetError matches #REF!, #N/A, ##### and their like in other languages, as a whole cell.
	SpreadsheetError = regexp.MustCompile(
		`^(#[¡¿]?[\p{Lu}\d/_]+[!?]|#(N/[ADB]|NV|N/D|Н/Д|I/T|SAKNAS|PUUTTUU)|#{3,}|Err:\d{3})$`)
)

// LineOfNumbers matches a line that is surely data: at least two numbers, perhaps after a name.
var LineOfNumbers = regexp.MustCompile(`^[\s"]*(\S+[\s,;|"]+)?\d[\d.eE+-]*([\s,;|"]+\d[\d.eE+-]*)+[\s,;|"]*$`)

// IsRuler reports whether a line has no content: it is blank, a rule such as "---", an empty row or a Markdown fence.
func IsRuler(line string) bool {
	return strings.Trim(line, "-=+|:;,\" \t\f\v") == "" || strings.HasPrefix(line, "```")
}

// IsComment reports whether a line starts as a comment does.
func IsComment(line string) bool {
	line = strings.TrimPrefix(strings.TrimLeft(line, " \t\f\v"), `"`)
	return strings.HasPrefix(line, "#") || strings.HasPrefix(line, "//") || strings.HasPrefix(line, "%")
}

// HasNoRow reports whether a line is a ruler, or surely a comment.
func HasNoRow(line string) bool {
	return IsRuler(line) || IsComment(line) && !StartsWithSpreadsheetError(line)
}

// StartsWithSpreadsheetError tells a row such as "#REF!,2" from a comment.
func StartsWithSpreadsheetError(line string) bool {
	line = strings.TrimLeft(line, " \t\"")
	end := strings.IndexAny(line, "\t;,| \"")
	if end < 0 || end > 30 || !SpreadsheetError.MatchString(line[:end]) {
		return false
	}
	rest := strings.TrimLeft(line[end:], `" `)
	// "### Tasks" is a title, but "##### 10" is a row whose first cell was too wide to be shown.
	isCellNext := rest != "" && strings.ContainsAny(rest[:1], "\t;,|0123456789")
	return isCellNext && line[end] != ' ' || LineOfNumbers.MatchString("0 "+rest)
}

// OpensQuote reports whether a line ends inside a quoted cell.
func OpensQuote(line string, separator rune) bool {
	return strings.Count(line, `"`)%2 == 1 && !IsComment(line) &&
		(strings.HasPrefix(line, `"`) || strings.Contains(line, string(separator)+`"`))
}
