package table

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"unicode"
)

// Units maps the lower-case name of a unit to its power of ten over the base unit.
type Units map[string]int

func (u Units) String() string { return strings.Join(slices.Sorted(maps.Keys(u)), ", ") }

// find takes the micro sign and the Greek mu for u.
func (u Units) find(name string) (power int, ok bool) {
	power, ok = u[strings.NewReplacer("µ", "u", "μ", "u").Replace(strings.ToLower(strings.TrimSpace(name)))]
	return power, ok
}

// A Column is one that the reader knows.
type Column struct {
	// Label is for messages.
	Label string
	// Names are what a header may call it: lower-case letters and digits only.
	Names    []string
	Required bool
	// Units is nil for a column of text.
	Units Units
}

// A heading is a cell of the header.
type heading struct {
	text string
	// column is -1 if the reader does not know it.
	column int
	unit   string
}

var (
	bracketedUnit = regexp.MustCompile(`^(.*?)\s*[(\[]\s*(?:in )?([^()\[\]]*)[)\]]$`)
	trailingUnit  = regexp.MustCompile(`^(.*?)(?: in |[\s_/.-]+)(\pL+)$`)
)

func findColumn(columns []Column, name string) int {
	name = strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, name)
	return slices.IndexFunc(columns, func(c Column) bool { return slices.Contains(c.Names, name) })
}

func parseHeading(columns []Column, text string) heading {
	h := heading{text: text, column: findColumn(columns, text)}
	if h.column >= 0 {
		return h
	}
	if match := bracketedUnit.FindStringSubmatch(text); match != nil {
		h = parseHeading(columns, match[1])
		// In "Period (T)" the brackets hold another name.
		if h.text = text; findColumn(columns, match[2]) != h.column {
			h.unit = match[2]
		}
	} else if match := trailingUnit.FindStringSubmatch(text); match != nil {
		if column := findColumn(columns, match[1]); column >= 0 {
			if _, ok := columns[column].Units.find(match[2]); ok || slices.Contains(foreignUnits, strings.ToLower(match[2])) {
				h.column, h.unit = column, match[2]
			}
		}
	}
	return h
}

// foreignUnits make a heading an error, where another word makes it unknown.
var foreignUnits = []string{"cycles", "ticks"}

// A header is a line that names the columns.
type header struct {
	line      int
	separator rune
	headings  []heading
	// missing lists the required columns that it lacks.
	missing []string
	known   int
}

// blanks stands for runs of spaces and tabs.
const blanks = ' '

// parseHeader reads a line with the separator that finds the most columns.
func parseHeader(columns []Column, line string) (best header) {
	for _, separator := range []rune{'\t', ';', ',', '|', blanks} {
		h := header{separator: separator}
		if separator != blanks && !strings.ContainsRune(line, separator) {
			continue
		}
		for _, cell := range splitLine(line, separator, columns) {
			h.headings = append(h.headings, parseHeading(columns, cell))
		}
		for i, c := range columns {
			if slices.ContainsFunc(h.headings, func(h heading) bool { return h.column == i }) {
				h.known++
			} else if c.Required {
				h.missing = append(h.missing, c.Label)
			}
		}
		// Two tabs in a row line columns up; they do not enclose an empty one.
		aligned := separator == '\t' && strings.Contains(strings.TrimSpace(line), "\t\t")
		if best.headings == nil || h.known > best.known && (separator != blanks || len(best.missing) > 0) {
			if best = h; aligned && len(h.missing) == 0 {
				return parseHeader(columns, strings.ReplaceAll(line, "\t", " "))
			}
		}
	}
	return best
}

// takeUnits reports whether a line is a second header with only units, and takes them.
func (h *header) takeUnits(columns []Column, line string) bool {
	cells, headings, found := splitLine(line, h.separator, nil), slices.Clone(h.headings), false
	for i, cell := range cells[:min(len(cells), len(headings))] {
		unit := strings.Trim(cell, "()[]-")
		if headings[i].column < 0 || columns[headings[i].column].Units == nil || unit == "" {
			continue
		}
		if _, ok := columns[headings[i].column].Units.find(unit); !ok {
			return false
		}
		headings[i].unit, found = unit, true
	}
	// Between blanks, a cell left out would shift the units to other columns.
	if found = found && (h.separator != blanks || len(cells) == len(headings)); found {
		h.headings = headings
	}
	return found
}

func (h *header) check(columns []Column) error {
	for i, a := range h.headings {
		if strings.EqualFold(strings.TrimSuffix(a.text, "s"), "unit") {
			return fmt.Errorf("the column %q is not read, and numbers would get the wrong unit; put units in the header or in the cells", a.text)
		}
		if a.column < 0 {
			continue
		}
		c := columns[a.column]
		if _, ok := c.Units.find(a.unit); a.unit != "" && c.Units != nil && !ok {
			return fmt.Errorf("the column %q has the unknown unit %q; use one of %s", a.text, a.unit, c.Units)
		}
		for _, b := range h.headings[:i] {
			if b.column == a.column {
				return fmt.Errorf("the columns %q and %q both give the %s; remove or rename one", b.text, a.text, c.Label)
			}
		}
	}
	return nil
}
