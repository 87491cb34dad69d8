package powerfile

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/engine/internal/format/table"
	"github.com/rtsweep/rtsweep/internal/source"
	"github.com/rtsweep/rtsweep/internal/syntax"
	"github.com/rtsweep/rtsweep/internal/tabletext"
)

// Constants is a file that sets some constants of the CMOS equations. The others keep their usual values.
var Constants = Format{
	Name:       "constants as lines of name: value or as a JSON object",
	Recognises: setsConstants,
	Read:       readConstants,
}

// maxConstantsBytes bounds a file of constants.
const maxConstantsBytes = 1 << 18

// A Constant is a number that a file may set. Its name may end in its unit, as "vdd_max_v" does.
type Constant struct {
	Name  string
	Value *float64
}

// split returns a constant's name without its unit, and that unit, which is one letter or "".
func (c Constant) split() (stem, unit string) {
	if end := len(c.Name) - 2; c.Name[end] == '_' {
		return c.Name[:end], c.Name[end+1:]
	}
	return c.Name, ""
}

// findConstant returns the index of a constant, or -1. It takes the name in any case, with or without its unit.
func (f *File) findConstant(name string) int {
	return slices.IndexFunc(f.Constants, func(c Constant) bool {
		stem, _ := c.split()
		return strings.EqualFold(name, c.Name) || strings.EqualFold(name, stem)
	})
}

// A setting is a name and a value in a file, which may or may not be those of a constant.
type setting struct {
	line        int
	name, value string
}

var (
	settingLine = regexp.MustCompile(`^\s*"?([^\s:=,;"]+)"?\s*[:=,;\s]\s*"?([^#"]*?)"?[\s,;]*(#.*)?$`)
	skippedLine = regexp.MustCompile(`(?i)^[-\s,;]*(#.*|//.*)?$|^\W*(name|constant|key)\W+value\W*$`)
)

// findSettings returns the members of a JSON object, or the lines of a text, as names and values.
func findSettings(s *source.Source) (settings []setting, err error) {
	if s.IsJSON() {
		root, err := s.JSON()
		for _, m := range root.Members {
			value := fmt.Sprint(m.Value)
			if number, ok := m.Value.(float64); ok {
				value = fmt.Sprintf("%.17e", number)
			}
			settings = append(settings, setting{m.Line, m.Key, value})
		}
		return settings, err
	}
	// A file of constants is short, so the start of a long file is enough to tell that it is none.
	for i, line := range strings.Split(s.Text[:min(len(s.Text), maxConstantsBytes)], "\n") {
		if skippedLine.MatchString(line) {
			continue
		}
		own := setting{line: i + 1, name: strings.TrimSpace(line)}
		if parts := settingLine.FindStringSubmatch(line); parts != nil {
			own.name, own.value = parts[1], parts[2]
		}
		settings = append(settings, own)
		if len(settings) > 100 {
			break
		}
	}
	return settings, nil
}

// setsConstants also takes broken JSON, so that the user hears what is wrong with it.
func setsConstants(f *File) bool {
	settings, err := findSettings(f.Source)
	return err != nil || slices.ContainsFunc(settings, func(s setting) bool { return f.findConstant(s.name) >= 0 })
}

func readConstants(f *File) error {
	path := f.Source.Path
	settings, err := findSettings(f.Source)
	switch {
	case err != nil:
		return err
	case len(f.Source.Text) > maxConstantsBytes:
		return fmt.Errorf("%s is past the limit of 256 KiB for constants", path)
	case f.Rows != "":
		f.note("power_rows is for tables, and does not apply to constants")
	}
	var style tabletext.Style
	for _, s := range settings {
		style.Observe(s.value)
	}
	lines := map[int]int{}
	for _, s := range settings {
		i := f.findConstant(s.name)
		if i < 0 {
			var names []string
			for _, c := range f.Constants {
				names = append(names, c.Name)
			}
			return syntax.Errorf(path, s.line, "unknown constant %.40q (valid: %s)", s.name, strings.Join(names, ", "))
		}
		if lines[i] != 0 {
			return syntax.Errorf(path, s.line, "%s is also on line %d", s.name, lines[i])
		}
		lines[i] = s.line
		var units table.Units
		if _, unit := f.Constants[i].split(); unit != "" {
			units = table.Units{unit: 0, "m" + unit: -3, "u" + unit: -6, "n" + unit: -9, "p" + unit: -12}
		}
		cell, err := table.ParseNumber(style, s.value, units, "")
		if err != nil {
			return syntax.Errorf(path, s.line, "%s: %w", s.name, err)
		}
		*f.Constants[i].Value = cell.Number
	}
	return nil
}
