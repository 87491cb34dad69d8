package table

import (
	"fmt"
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/internal/source"
	"github.com/rtsweep/rtsweep/internal/syntax"
	"github.com/rtsweep/rtsweep/internal/tabletext"
)

// A header is a line that names the columns.
type header struct {
	format *Format
	// line is the number of the line before the first row. That is the header's own, unless the user names the columns.
	line int
	// text is the header's line, without the marks of a comment.
	text      string
	separator rune
	headings  []heading
	// missing lists the required columns that it lacks, and known counts those that it has.
	missing []string
	known   int
	// guessed says that some required column was found by a phrase or a guess, and not by its own name.
	guessed bool
	// hasSigns says that a sign such as % changes how a heading is read.
	hasSigns bool
	// names counts the columns that the user has named. It is 0 for a header that was found in the file.
	names int
}

// A headerError says that a text has no usable header.
type headerError struct{ error }

func noHeader(path string, line int, format string, args ...any) error {
	return headerError{syntax.Errorf(path, line, format, args...)}
}

func (f *Format) newHeader(cells []string, separator rune) header {
	h := header{format: f, separator: separator}
	for i, cell := range cells {
		if i < source.MaxHeadings {
			h.headings = append(h.headings, f.parseHeading(cell))
		} else {
			h.headings = append(h.headings, heading{text: cell, column: -1})
		}
	}
	for i := range h.headings {
		if f.mode != asReleased && f.takeSign(&h.headings[i]) {
			h.hasSigns = true
		}
	}
	if f.mode == lenient {
		h.takeStandIns()
	}
	h.keepBestHeadings()
	return h
}

// keepBestHeadings leaves each column only its headings of the best rank, and then works out which columns are missing.
func (h *header) keepBestHeadings() {
	best := map[int]int{}
	for _, a := range h.headings {
		if rank, seen := best[a.column]; a.column >= 0 && (!seen || a.rank < rank) {
			best[a.column] = a.rank
		}
	}
	for i, a := range h.headings {
		if a.column >= 0 && a.rank > best[a.column] {
			h.headings[i].column = -1
		}
	}
	h.known = len(best)
	h.missing = h.format.missing(func(column int) bool { _, has := best[column]; return has })
	hasOwnName := func(column int) bool { rank, has := best[column]; return has && rank == byName }
	h.guessed = h.format.missing(hasOwnName) != nil
}

// parseHeader reads a line with the separator that finds the most columns. Blanks win only if the other separators
// leave a required column out, since a heading may have spaces in it.
func (f *Format) parseHeader(line string) (best header) {
	for _, separator := range tabletext.Separators {
		if separator != tabletext.Blanks && !strings.ContainsRune(line, separator) {
			continue
		}
		cells := f.splitLine(line, separator)
		if separator == tabletext.Blanks {
			cells = f.joinPhrases(cells)
		}
		h := f.newHeader(cells, separator)
		if best.headings == nil || h.known > best.known && (separator != tabletext.Blanks || len(best.missing) > 0) {
			best = h
			// Two tabs in a row only line the columns up. They do not enclose an empty column.
			if separator == '\t' && len(h.missing) == 0 && strings.Contains(strings.TrimSpace(line), "\t\t") {
				best = f.parseHeader(strings.ReplaceAll(line, "\t", " "))
				if len(best.missing) > 0 && f.mode == lenient {
					best = f.newHeader(f.splitLine(line, tabletext.TabRuns), tabletext.TabRuns)
				}
				break
			}
		}
	}
	best.text = line
	return best
}

// joinPhrases makes one heading of "Execution Time" in a header that is divided at blanks. A word that says nothing
// by itself goes with the cell before it.
func (f *Format) joinPhrases(cells []string) (joined []string) {
	for _, cell := range cells {
		word, _, _ := strings.Cut(strings.ToLower(cell), " ")
		last := len(joined) - 1
		canJoin := last >= 0 && last < source.MaxHeadings
		if canJoin && (word == "time" || word == "power" && f.isHalfPhrase(joined[last], cell)) {
			joined[last] += " " + cell
		} else {
			joined = append(joined, cell)
		}
	}
	return joined
}

// isHalfPhrase reports whether two cells name the same column, alone and together, as "Active" and "Power" do.
func (f *Format) isHalfPhrase(first, second string) bool {
	column := f.parseHeading(first + " " + second).column
	return column >= 0 && column == f.parseHeading(first).column && column == f.parseHeading(second).column
}

// The search for a header reads only the first SearchBytes closely, so that a huge file cannot make it slow.
const (
	SearchBytes  = 1 << 17
	maxLineBytes = 1 << 16
)

// findHeader returns the last line before the data that names the required columns. Titles and comments may have
// those words too, so the first such line is not good enough:
//
//	Period and WCET of our tasks    has both columns, so it is the header for now
//	# period wcet                   has both, but a comment does not replace a plain line
//	name period wcet                has both, and replaces the first line
//	fuel 10 2                       is no header, so the rows start here
//
// A comment can be the header if there is no other, because NumPy writes its header so. If no line has all the
// columns, the error is about the line that has the most.
func (f *Format) findHeader(path string, lines []string) (header, error) {
	var found, nearest header
	foundInComment := false
	budget := SearchBytes
	for i, line := range lines {
		if tabletext.IsRuler(line) {
			continue
		}
		if len(line) > maxLineBytes {
			return found, noHeader(path, i+1, "this line is too long for a table")
		}
		h, commented := f.headerOf(line, budget > 0)
		h.line = i + 1
		budget -= len(line) + 16
		switch {
		case h.isWhole() && found.givesWayTo(&h, foundInComment, commented):
			found, foundInComment = h, commented
		case commented:
		case found.line > 0 && found.mayHaveRow(line, foundInComment):
			return found, found.check(path)
		case found.line == 0 && nearest.line == 0 && budget > 0 && tabletext.LineOfNumbers.MatchString(line) &&
			!f.headerFollows(lines[i+1:]):
			return found, noHeader(path, i+1,
				"there is no header above these numbers, so it is unclear which column is which; %s", f.advice(line))
		case h.known > nearest.known:
			nearest = h
		}
	}
	switch {
	case found.line > 0:
		return found, found.check(path)
	case nearest.line > 0:
		return found, headerError{nearest.missingError(path)}
	}
	return found, noHeader(path, 1, "there is no header; %s", f.advice(""))
}

func (h *header) missingError(path string) error {
	return syntax.Errorf(path, h.line, "the header has no %s column; %s", strings.Join(h.missing, " or "),
		h.format.advice(""))
}

// headerOf reads a line as a header. Unless closely is set, it only tells whether the line is a comment.
func (f *Format) headerOf(line string, closely bool) (h header, commented bool) {
	trimmed := strings.TrimSpace(line)
	numbered := strings.HasPrefix(trimmed, "#,") // Here # heads a column that numbers the rows.
	commented = tabletext.IsComment(line) && !numbered && !tabletext.StartsWithSpreadsheetError(line)
	switch {
	case !closely:
		return h, commented
	case numbered:
		return f.parseHeader(line), false
	case commented:
		line = strings.TrimLeft(strings.TrimPrefix(trimmed, `"`), "#/%")
	}
	return f.parseHeader(tabletext.Remark.ReplaceAllString(line, "")), commented
}

// isWhole reports whether the line has all the required columns. A line that needs guesses for that, and has a
// number in it, does not count: it is a row or a sentence.
func (h *header) isWhole() bool {
	isData := func(a heading) bool { return tabletext.Quantity.MatchString(a.text) }
	return h.format != nil && len(h.missing) == 0 && (!h.guessed || !slices.ContainsFunc(h.headings, isData))
}

// givesWayTo reports whether a later header replaces the one found so far.
func (h *header) givesWayTo(later *header, inComment, laterInComment bool) bool {
	if h.line == 0 || inComment && !laterInComment {
		return true
	}
	return (inComment || !laterInComment) && (h.guessed || !later.guessed)
}

// mayHaveRow reports whether a line that is no header starts the rows of this header. A comment may have the words
// of a header by chance, so under a comment the line must also look like a row.
func (h *header) mayHaveRow(line string, inComment bool) bool {
	return !inComment || strings.ContainsAny(line, "0123456789") && len(h.format.splitLine(line, h.separator)) > 1
}

// headerFollows reports whether the next line is a header. If it is, the line of numbers above it was a title, such
// as one that ends in a date.
func (f *Format) headerFollows(lines []string) bool {
	next := slices.IndexFunc(lines, func(line string) bool { return !tabletext.IsRuler(line) })
	if next < 0 || len(lines[next]) > maxLineBytes {
		return false
	}
	h := f.parseHeader(lines[next])
	return h.isWhole()
}

// advice tells the user how to name the columns. Its example has the separator of the given row, if there is one.
func (f *Format) advice(row string) string {
	example := f.Example
	if row != "" && !strings.Contains(row, ",") {
		example = strings.ReplaceAll(example, ",", " ")
	}
	if f.NamesParam == "" {
		return fmt.Sprintf("a header looks like %q", example)
	}
	var labels []string
	for _, c := range f.Columns {
		labels = append(labels, c.Label)
	}
	return fmt.Sprintf(
		`name every column in a header such as %q, or with --set %s="..." (in order, from %s; - skips one)`, example,
		f.NamesParam, strings.Join(labels, ", "))
}

// takeUnits reports whether cells are a row of units under the header. If they are, the headings get those units.
func (h *header) takeUnits(cells []string) bool {
	// Between blanks, a cell left out would shift the units to other columns.
	if !h.hasUnitsOnly(cells) || h.separator == tabletext.Blanks && len(cells) != len(h.headings) {
		return false
	}
	for i, cell := range cells {
		if unit := strings.Trim(cell, aroundUnit); h.unitsOf(i) != nil && unit != "" {
			h.headings[i].unit = unit
		}
	}
	return true
}

// aroundUnit has what may stand around a unit in a row of units, or in place of one.
const aroundUnit = "()[]-"

// hasUnitsOnly reports whether cells are a row of units, such as "-,us,ms".
func (h *header) hasUnitsOnly(cells []string) bool {
	found := false
	for i, cell := range cells {
		if unit := strings.Trim(cell, aroundUnit); h.unitsOf(i) != nil && unit != "" {
			if !h.format.Columns[h.headings[i].column].accepts(unit) {
				return false
			}
			found = true
		}
	}
	return found
}

// unitsOf returns the units of the column in which a cell of a row stands. It returns nil for a column of text, and
// for one that is not read.
func (h *header) unitsOf(cell int) Units {
	if cell >= len(h.headings) || h.headings[cell].column < 0 {
		return nil
	}
	return h.format.Columns[h.headings[cell].column].Units
}

// check refuses a header that would be misread: it has a column of units, an unknown unit, or two headings for one
// column.
func (h *header) check(path string) error {
	first := map[int]string{}
	for i, a := range h.headings {
		if name := tabletext.Squash(a.text); name == "unit" || name == "units" || name == "timeunit" {
			return syntax.Errorf(path, h.line, "the column %q is not read, and numbers would get the wrong unit; "+
				"put units in the header or in the cells", a.text)
		}
		if a.column < 0 {
			continue
		}
		c := h.format.Columns[a.column]
		if err := h.checkMinutes(a); err != nil {
			return syntax.Errorf(path, h.line, "%w", err)
		}
		if a.unit != "" && c.Units != nil && !c.accepts(a.unit) {
			return syntax.Errorf(path, h.line, "the column %q has the unknown unit %q; use one of %s",
				a.text, a.unit, c.unitChoices())
		}
		other, twice := first[a.column]
		switch {
		case !twice:
			first[a.column] = a.text
		case c.Units == nil && a.rank > byName:
			h.headings[i].column = -1
		default:
			return syntax.Errorf(path, h.line, "the columns %q and %q both give the %s; remove or rename one",
				other, a.text, c.Label)
		}
	}
	return nil
}
