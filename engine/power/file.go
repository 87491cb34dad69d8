package power

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/engine/internal/table"
)

// Parse reads a file of CMOS constants or a table of operating points, whichever
// the content is, and returns notes on what it ignored. The path is for messages.
// docs/inputs.md describes the formats.
func Parse(path string, data []byte) (model *Model, notes []string, err error) {
	text, err := table.Decode(path, data)
	if err != nil {
		return nil, nil, err
	}
	settings, err := findSettings(path, text)
	if err != nil {
		return nil, nil, err
	}
	if !slices.ContainsFunc(settings, func(s setting) bool { return findConstant(s.name) >= 0 }) {
		return parseTable(path, text)
	}
	model, err = parseConstants(path, settings)
	return model, nil, err
}

var (
	frequencyUnits = table.Units{"hz": -6, "khz": -3, "mhz": 0, "ghz": 3}
	powerUnits     = table.Units{"uw": -6, "mw": -3, "w": 0}
	pointColumns   = []table.Column{
		{Label: "frequency", Names: []string{"frequency", "freq", "f", "speed"}, Units: frequencyUnits, Required: true},
		{Label: "active power", Names: []string{"active", "activepower", "poweractive", "pactive", "power", "busy", "busypower"}, Units: powerUnits, Required: true},
		{Label: "idle power", Names: []string{"idle", "idlepower", "poweridle", "pidle"}, Units: powerUnits},
	}
)

func parseTable(path, text string) (*Model, []string, error) {
	t, err := table.Read(path, text, pointColumns, "frequency_mhz,active_w,idle_w", 10_000)
	if err != nil {
		return nil, nil, err
	}
	var points []OperatingPoint
	lines := map[float64]int{}
	for _, row := range t.Rows {
		frequency, active, idle := row.Cells[0], row.Cells[1], row.Cells[2]
		point := OperatingPoint{frequency.Number, active.Number, idle.Number, idle.Text != ""}
		switch first := t.Rows[0]; {
		case frequency.HasUnit != first.Cells[0].HasUnit:
			err = fmt.Errorf("only some frequencies have a unit; give it in the header")
		case point.HasIdle != (first.Cells[2].Text != ""):
			err = fmt.Errorf("only some rows have an idle power; give it in all or none")
		case lines[point.Frequency] != 0:
			err = fmt.Errorf("the frequency %s is also on line %d", frequency.Text, lines[point.Frequency])
		}
		if err := cmp.Or(err, point.check()); err != nil {
			return nil, nil, table.Errorf(path, row.Line, "%w", err)
		}
		points, lines[point.Frequency] = append(points, point), row.Line
	}
	model, err := FromTable(points)
	return model, t.Notes, err
}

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
	if strings.HasPrefix(strings.TrimSpace(text), "{") {
		root, err := table.ReadJSON(path, text)
		for _, m := range root.Members {
			value := fmt.Sprint(m.Value)
			if number, ok := m.Value.(float64); ok {
				value = fmt.Sprintf("%.17e", number)
			}
			settings = append(settings, setting{m.Line, m.Key, value})
		}
		return settings, err
	}
	for i, line := range strings.Split(text, "\n") {
		if skippedLine.MatchString(line) {
			continue
		}
		s := setting{line: i + 1, name: strings.TrimSpace(line)}
		if parts := settingLine.FindStringSubmatch(line); parts != nil {
			s.name, s.value = parts[1], parts[2]
		}
		if settings = append(settings, s); len(settings) > 100 {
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
			return nil, table.Errorf(path, s.line, "unknown constant %q (valid: %s)", s.name, strings.Join(constantNames, ", "))
		}
		if lines[i] != 0 {
			return nil, table.Errorf(path, s.line, "%s is also on line %d", s.name, lines[i])
		}
		units := table.Units{}
		if name := constantNames[i]; name[len(name)-2] == '_' {
			unit := name[len(name)-1:]
			units = table.Units{unit: 0, "m" + unit: -3, "u" + unit: -6, "n" + unit: -9, "p" + unit: -12}
		}
		cell, err := style.Parse(s.value, units, "")
		if err != nil {
			return nil, table.Errorf(path, s.line, "%s: %w", s.name, err)
		}
		*constants.fields()[i], lines[i] = cell.Number, s.line
	}
	model, err := FromCMOS(constants)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return model, nil
}
