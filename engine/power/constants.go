package power

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/engine/internal/format/table"
	"github.com/rtsweep/rtsweep/internal/syntax"
)

var constantNames = []string{
	"k1", "k2", "k3", "k4", "k5", "k6", "vth1_v", "ij_a", "vbs_v", "ceff_f", "ld", "lg", "exponent", "vdd_min_v", "vdd_max_v",
}

// fields is in the order of constantNames.
func (c *CMOS) fields() []*float64 {
	return []*float64{&c.K1, &c.K2, &c.K3, &c.K4, &c.K5, &c.K6, &c.Vth1V, &c.IjA, &c.VbsV, &c.CeffF, &c.Ld, &c.Lg, &c.Exponent, &c.VddMinV, &c.VddMaxV}
}

// findConstant takes a name in any case, with or without its unit.
func findConstant(name string) int {
	return slices.IndexFunc(constantNames, func(constant string) bool {
		return strings.EqualFold(name, constant) || constant[len(constant)-2] == '_' && strings.EqualFold(name, constant[:len(constant)-2])
	})
}

type setting struct {
	line        int
	name, value string
}

var (
	settingLine = regexp.MustCompile(`^\s*"?([^\s:=,;"]+)"?\s*[:=,;\s]\s*"?([^#"]*?)"?[\s,;]*(#.*)?$`)
	skippedLine = regexp.MustCompile(`(?i)^[-\s,;]*(#.*|//.*)?$|^\W*(name|constant|key)\W+value\W*$`)
)

func findSettings(path, text string) (settings []setting, err error) {
	if syntax.IsJSON(text) {
		root, err := syntax.ReadJSON(path, text)
		for _, m := range root.Members {
			value := fmt.Sprint(m.Value)
			if number, ok := m.Value.(float64); ok {
				value = fmt.Sprintf("%.17e", number)
			}
			settings = append(settings, setting{m.Line, m.Key, value})
		}
		return settings, err
	}
	// A file of constants is short.
	for i, line := range strings.Split(text[:min(len(text), maxConstantsBytes)], "\n") {
		if skippedLine.MatchString(line) {
			continue
		}
		s := setting{line: i + 1, name: strings.TrimSpace(line)}
		if parts := settingLine.FindStringSubmatch(line); parts != nil {
			s.name, s.value = parts[1], parts[2]
		}
		settings = append(settings, s)
		if len(settings) > 100 {
			break
		}
	}
	return settings, nil
}

func parseConstants(path string, settings []setting) (*Model, error) {
	constants, lines := CMOS70nm(), map[int]int{}
	var style table.Style
	for _, s := range settings {
		style.Observe(s.value)
	}
	for _, s := range settings {
		i := findConstant(s.name)
		if i < 0 {
			return nil, syntax.Errorf(path, s.line, "unknown constant %.40q (valid: %s)", s.name, strings.Join(constantNames, ", "))
		}
		if lines[i] != 0 {
			return nil, syntax.Errorf(path, s.line, "%s is also on line %d", s.name, lines[i])
		}
		units := table.Units{}
		if name := constantNames[i]; name[len(name)-2] == '_' {
			unit := name[len(name)-1:]
			units = table.Units{unit: 0, "m" + unit: -3, "u" + unit: -6, "n" + unit: -9, "p" + unit: -12}
		}
		cell, err := style.Parse(s.value, units, "")
		if err != nil {
			return nil, syntax.Errorf(path, s.line, "%s: %w", s.name, err)
		}
		*constants.fields()[i], lines[i] = cell.Number, s.line
	}
	model, err := FromCMOS(constants)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return model, nil
}
