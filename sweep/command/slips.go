package command

// This file points out what looks like a slip in the command. Each of these would otherwise give rows that look right.

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/sweep/internal/usererr"
)

// shellOperators are words that mean something only to a shell.
var shellOperators = []string{"|", "||", "&&", ";", "&", "<", ">", ">>", "2>", "2>&1", "&>"}

func (d *declared) usageNotes() (notes []usererr.Note) {
	for param, p := range d.outline.Params {
		if !d.uses[param].isFilled && !d.mentions(variablePrefix+p.Name) && !d.outline.IsSource[param] {
			notes = append(notes, d.outline.ParamsAt[param].Notef("neither the command nor a template has {%s}, "+
				"so the parameter has no effect unless the command reads $%s%[1]s", p.Name, variablePrefix))
		}
		if d.mentions("{" + p.Name + ":") {
			notes = append(notes, flag.Notef("a placeholder takes no format, so {%s:...} is passed on as it is", p.Name))
		}
	}
	for _, word := range d.words {
		if len(word.names) == 0 && slices.Contains(shellOperators, word.literals[0]) {
			return append(notes, flag.Notef("the command is run with no shell, so %s is passed to it as an argument; "+
				"for a shell, write sh -c '...'", word.literals[0]))
		}
	}
	return notes
}

// mentions reports whether the command or a template has some text.
func (d *declared) mentions(part string) bool {
	has := func(literal string) bool { return strings.Contains(literal, part) }
	return has(d.record.Text) ||
		slices.ContainsFunc(d.templates, func(t template) bool { return slices.ContainsFunc(t.text.literals, has) })
}

// checkTemplatesAreRead catches a command that reads a template itself, and not its filled copy.
func (d *declared) checkTemplatesAreRead() (notes []usererr.Note, err error) {
	if len(d.templates) == 0 || d.options.InRunDir {
		return nil, nil
	}
	const advice = "write {dir}/%s for the filled copy, or add --in-run-dir"
	knowsDir := slices.Contains(namesIn(d.words), dirName) || strings.Contains(d.record.Text, variablePrefix+dirName)
	switch path := d.namedTemplate(); {
	case path != "" && !knowsDir:
		return nil, flag.Errorf("%s is a template, whose placeholders are not filled; "+advice, path, filepath.Base(path))
	case path != "":
		// A shell's script may have changed into {dir} by then.
		notes = append(notes, flag.Notef("%s may be the unfilled template; "+advice, path, filepath.Base(path)))
	case !knowsDir:
		notes = append(notes, flag.Notef("the templates have no effect unless the command reads $%s%s; "+advice,
			variablePrefix, dirName, d.templates[0].name))
	}
	return notes, nil
}

var pathInWord = regexp.MustCompile(`[^\s="'<>;|,@]+`)

// namedTemplate returns a path in the command that leads to a file with the name of a template, or "".
func (d *declared) namedTemplate() string {
	for _, word := range d.words {
		for _, path := range pathInWord.FindAllString(strings.Join(word.literals, "{}"), -1) {
			hasName := func(t template) bool { return t.name == filepath.Base(path) }
			if _, err := os.Stat(path); err == nil && slices.ContainsFunc(d.templates, hasName) {
				return path
			}
		}
	}
	return ""
}
