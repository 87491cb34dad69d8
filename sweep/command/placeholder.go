package command

import (
	"regexp"
	"slices"
	"strings"
)

// These placeholders are not parameters.
const (
	dirName    = "dir"
	seedName   = "seed"
	seed32Name = "seed32"
	repName    = "rep"
)

var reservedNames = []string{dirName, seedName, seed32Name, repName}

func isReserved(name string) bool { return slices.Contains(reservedNames, name) }

// A text is a word of the command or a template, cut at its placeholders. It has one more literal than names:
//
//	written    --in={dir}/{{raw}}-${HOME}-{load}.csv
//	literals   "--in=",  "/{raw}-${HOME}-",  ".csv"
//	names      dir,  load
type text struct {
	literals, names []string
	// lines has the line of each name.
	lines []int
}

// braces matches an escaped placeholder, a shell's variable, or a placeholder. Only the first and the last have a
// group.
var braces = regexp.MustCompile(`\{(\{[A-Za-z_]\w*\})\}|\$\{[A-Za-z_]\w*\}|\{([A-Za-z_]\w*)\}`)

func parseText(written string) (t text) {
	var literal strings.Builder
	passed, line := 0, 1
	for _, match := range braces.FindAllStringSubmatchIndex(written, -1) {
		before := written[passed:match[0]]
		literal.WriteString(before)
		line += strings.Count(before, "\n")
		passed = match[1]
		switch escaped, name := match[2:4], match[4:6]; {
		case escaped[0] >= 0:
			literal.WriteString(written[escaped[0]:escaped[1]])
		case name[0] < 0:
			literal.WriteString(written[match[0]:match[1]])
		default:
			t.literals = append(t.literals, literal.String())
			t.names = append(t.names, written[name[0]:name[1]])
			t.lines = append(t.lines, line)
			literal.Reset()
		}
	}
	t.literals = append(t.literals, literal.String()+written[passed:])
	return t
}

// fill puts a value in the place of each placeholder. A value is never searched for placeholders of its own.
func (t text) fill(values map[string]string) string {
	if len(t.names) == 0 {
		return t.literals[0]
	}
	var filled strings.Builder
	for i, name := range t.names {
		filled.WriteString(t.literals[i])
		filled.WriteString(values[name])
	}
	return filled.String() + t.literals[len(t.names)]
}

// namesIn returns the names of the placeholders in some texts, each once.
func namesIn(texts []text) (names []string) {
	for _, t := range texts {
		for _, name := range t.names {
			if !slices.Contains(names, name) {
				names = append(names, name)
			}
		}
	}
	return names
}
