package sweep

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/rng"
	"github.com/rtsweep/rtsweep/sweep/internal/words"
)

// A value is one value of one parameter. It never changes once made.
type value struct {
	// Cell has a number's keyword in Text, until Resolve replaces it.
	output.Cell
	// loaded is the []float64 of a FloatList, or the *inputFile of a File.
	loaded any
	// at is empty unless the user gave the value.
	at   place
	hash hashes
}

// hashes add up to a point's id, and to the part of its seed that independent
// seeding adds. A default hashes to zero, so that a parameter added by a later
// release changes neither.
type hashes struct{ idHigh, idLow, workload uint64 }

func (v *value) null() bool { return v.Text == "" && math.IsNaN(v.Number) }

func sameCell(a, b output.Cell) bool {
	if a.Text != "" || b.Text != "" {
		return a.Text == b.Text
	}
	return math.Float64bits(a.Number) == math.Float64bits(b.Number) || math.IsNaN(a.Number) && math.IsNaN(b.Number)
}

func (c *catalog) newValue(param int, cell output.Cell, at place) *value {
	if cell.Number == 0 {
		cell.Number = 0 // not -0
	}
	v := &value{Cell: cell, at: at}
	if param < len(c.defaults) && sameCell(cell, c.defaults[param].Cell) {
		return v
	}
	for lane, hash := range []*uint64{&v.hash.idHigh, &v.hash.idLow, &v.hash.workload} {
		if *hash = rng.DeriveText(c.salts[param]+uint64(lane), cell.Text); cell.Text == "" && !v.null() {
			*hash = rng.Derive(*hash, math.Float64bits(cell.Number))
		}
	}
	if c.params[param].Treatment {
		v.hash.workload = 0
	}
	return v
}

// format writes a value as a spec would.
func (c *catalog) format(param int, v *value) string {
	if v.Text != "" {
		return v.Text
	}
	if v.null() {
		return "null"
	}
	return c.params[param].Type.column().Format(v.Cell)
}

// parse reads any value but a file's name.
func (c *catalog) parse(param int, text string, at place) (*value, error) {
	p := &c.params[param]
	text = strings.TrimSpace(text)
	switch {
	case text == "":
		return nil, at.errorf("%s has no value", p.Name)
	case slices.Contains(p.Words, text) || p.Type == Text && len(p.Words) == 0:
		return c.newValue(param, output.Cell{Text: text}, at), nil
	case p.Type == Text || p.Type == File:
		return nil, at.errorf("%s", words.Unknown(p.Name, text, p.Words))
	case p.Type == Bool:
		truth := slices.Index([]string{"false", "true"}, strings.ToLower(text))
		if truth < 0 {
			return nil, at.errorf("%s is %q; it must be true or false", p.Name, text)
		}
		return c.newValue(param, output.Cell{Number: float64(truth)}, at), nil
	case p.Type == FloatList:
		return c.parseList(param, text, at)
	}
	number, err := p.parseNumber(text, at)
	if err != nil {
		return nil, err
	}
	return c.newValue(param, output.Cell{Number: number}, at), nil
}

func (c *catalog) parseList(param int, text string, at place) (*value, error) {
	var numbers []float64
	var texts []string
	for field := range strings.FieldsFuncSeq(text, func(r rune) bool { return strings.ContainsRune(", []", r) }) {
		number, err := c.params[param].parseNumber(field, at)
		if err != nil {
			return nil, err
		}
		numbers, texts = append(numbers, number), append(texts, formatNumber(number))
	}
	if len(numbers) == 0 {
		return nil, at.errorf("%s is an empty list", c.names[param])
	}
	v := c.newValue(param, output.Cell{Text: strings.Join(texts, ",")}, at)
	v.loaded = numbers
	return v, nil
}

var decimal = regexp.MustCompile(`^[-+]?(\d+(_\d+)*\.?\d*|\.\d+)([eE][-+]?\d+)?$`)

// parseDecimal refuses what strconv would also take: NaN, Inf and hexadecimal.
func parseDecimal(text string) (float64, bool) {
	number, err := strconv.ParseFloat(strings.ReplaceAll(text, "_", ""), 64)
	return number, err == nil && decimal.MatchString(text)
}

func formatNumber(number float64) string { return output.Float.Format(output.Cell{Number: number}) }

func (p *Param) parseNumber(text string, at place) (float64, error) {
	number, ok := parseDecimal(text)
	switch {
	case ok:
		return number, p.checkNumber(number, at)
	case strings.Contains(text, ","):
		return 0, at.errorf("%s is %q, not a number; write decimals with a point, and lists as [a, b]", p.Name, text)
	}
	return 0, at.errorf("%s is %q; it must be %s", p.Name, text, strings.Join(append([]string{"a number"}, p.Words...), " or "))
}

func (p *Param) checkNumber(number float64, at place) error {
	if p.bounded() && (number < p.Min || number > p.Max || number == p.Min && p.AboveMin) {
		return at.errorf("%s is %s, out of range: its limits are %s", p.Name, formatNumber(number), p.Range())
	}
	if p.Type == Int && (number != math.Trunc(number) || math.Abs(number) > maxSeed) {
		return at.errorf("%s is %s; it must be a whole number below 2^53", p.Name, formatNumber(number))
	}
	return nil
}

func (p *Param) bounded() bool { return p.Min != 0 || p.Max != 0 }

// Range describes the values that the parameter takes, such as "(0, 1], auto".
func (p *Param) Range() string {
	short := func(number float64) string {
		if math.Abs(number) >= 1e6 {
			return strings.NewReplacer("e+0", "e", "e+", "e").Replace(strconv.FormatFloat(number, 'e', -1, 64))
		}
		return strconv.FormatFloat(number, 'f', -1, 64)
	}
	kind := [...]string{"a number", "a whole number", "true, false", "any text", "a file", "a list of numbers"}[p.Type]
	if p.bounded() {
		interval := fmt.Sprintf("[%s, %s]", short(p.Min), short(p.Max))
		if p.AboveMin {
			interval = "(" + interval[1:]
		}
		if kind = interval; p.Type == FloatList {
			kind = "a list in " + interval
		}
	}
	if p.Type == Text && len(p.Words) > 0 {
		return strings.Join(p.Words, ", ")
	}
	return strings.Join(append([]string{kind}, p.Words...), ", ")
}
