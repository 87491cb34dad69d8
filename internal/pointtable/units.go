package pointtable

import (
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/internal/tabletext"
)

// families has the units that convert into each other.
var families = []tabletext.Units{
	tabletext.TimeUnits,
	withPrefixes("j", "joule"),
	withPrefixes("w", "watt"),
	withPrefixes("v", "volt"),
	{"hz": 0, "hertz": 0, "khz": 3, "mhz": 6, "ghz": 9},
}

func withPrefixes(symbol, word string) tabletext.Units {
	units := tabletext.Units{}
	for _, prefix := range []struct {
		symbol, word string
		power        int
	}{{"p", "pico", -12}, {"n", "nano", -9}, {"u", "micro", -6}, {"m", "milli", -3}, {"", "", 0}, {"k", "kilo", 3}} {
		units[prefix.symbol+symbol] = prefix.power
		units[prefix.word+word] = prefix.power
		units[prefix.word+word+"s"] = prefix.power
	}
	return units
}

var (
	// The families ignore case, and would take each of these for the unit with the other M: milli for mega.
	otherMagnitudes = []string{"MJ", "MW", "MV", "mHz"}
	percentWords    = []string{"%", "percent", "percentage", "pct"}
	// plainWords say, in place of a unit, that a number has none.
	plainWords = []string{"-", "1", "#", "count", "number", "ratio", "fraction", "share"}
)

func isPercent(unit string) bool { return slices.Contains(percentWords, strings.ToLower(unit)) }

// isUnit reports whether a word is a unit of any quantity.
func isUnit(word string) bool {
	return isPercent(word) || slices.ContainsFunc(families, func(units tabletext.Units) bool { return units.Has(word) })
}

// familyOf returns the units that convert into a parameter's own, or nil if there are none.
func familyOf(p *Param) tabletext.Units {
	i := slices.IndexFunc(families, func(units tabletext.Units) bool { return units.Has(p.Unit) })
	if i < 0 || slices.Contains(otherMagnitudes, p.Unit) {
		return nil
	}
	return families[i]
}

// heatSpellings has the other ways to write units of heat, in lower case. Datasheets give K/W as °C/W.
var heatSpellings = map[string][]string{
	"°C":  {"°c", "c", "degc", "deg c", "℃"},
	"K/W": {"k/w", "°c/w", "c/w", "k per w"},
}

func isSameHeatUnit(unit string, p *Param) bool {
	return slices.Contains(heatSpellings[p.Unit], strings.ToLower(unit))
}

// shiftFrom returns the power of ten that turns a number in some unit into one in the parameter's own.
func shiftFrom(unit string, p *Param) (shift int, ok bool) {
	switch {
	case unit == "" || unit == p.Unit || isPercent(unit) && isPercent(p.Unit) || isSameHeatUnit(unit, p):
		return 0, true
	case p.Unit == "" && isPercent(unit):
		return -2, true
	case p.Unit == "":
		return 0, slices.Contains(plainWords, strings.ToLower(unit))
	}
	units := familyOf(p)
	from, ok := units.Find(unit)
	to, _ := units.Find(p.Unit)
	return from - to, ok && !slices.Contains(otherMagnitudes, unit)
}

// unitAdvice says which units a parameter takes.
func unitAdvice(p *Param) string {
	if p.Unit == "" {
		return "it takes plain numbers and percentages"
	}
	if units := familyOf(p); units != nil {
		return "use one of " + units.String()
	}
	return "use " + p.Unit
}

func withoutBrackets(text string) string { return strings.Trim(text, "()[] ") }

func (p *Param) hasNumbers() bool { return p.Kind == Number || p.Kind == NumberList }
