package model

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/usererr"
)

// MaxInt is the largest whole number that a value may be. Pandas rounds larger ones when they stand beside floats.
const MaxInt = 1<<53 - 1

// Parse reads the text of a value, and checks it against the parameter's type and limits. Of a File it takes only
// the keywords, because package spec opens the files.
func (c *Catalog) Parse(param int, text string, at usererr.Place) (*Value, error) {
	p := &c.Params[param]
	text = strings.TrimSpace(text)
	switch {
	case text == "":
		return nil, at.Errorf("%s has no value", p.Name)
	case slices.Contains(p.Words, text) || p.Type == Text && len(p.Words) == 0:
		return c.NewValue(param, output.Cell{Text: text}, at), nil
	case p.Extension != "" && strings.ContainsAny(text, "./"):
		return nil, at.Errorf("%s is %q; the name of a file of your own must end in %s", p.Name, text, p.Extension)
	case p.Type == Text || p.Type == File:
		return nil, at.Errorf("%s", usererr.Unknown(p.Name, text, p.Words))
	case p.Type == Bool:
		truth := slices.Index([]string{"false", "true"}, strings.ToLower(text))
		if truth < 0 {
			return nil, at.Errorf("%s is %q; it must be true or false", p.Name, text)
		}
		return c.NewValue(param, output.Cell{Number: float64(truth)}, at), nil
	case p.Type == FloatList:
		return c.parseList(param, text, at)
	}
	number, err := p.ParseNumber(text, at)
	if err != nil {
		return nil, err
	}
	return c.NewValue(param, output.Cell{Number: number}, at), nil
}

func (c *Catalog) parseList(param int, text string, at usererr.Place) (*Value, error) {
	var numbers []float64
	var texts []string
	for field := range strings.FieldsFuncSeq(text, func(r rune) bool { return strings.ContainsRune(", []", r) }) {
		number, err := c.Params[param].ParseNumber(field, at)
		if err != nil {
			return nil, err
		}
		numbers = append(numbers, number)
		texts = append(texts, FormatNumber(number))
	}
	if len(numbers) == 0 {
		return nil, at.Errorf("%s is an empty list", c.Names[param])
	}
	v := c.NewValue(param, output.Cell{Text: strings.Join(texts, ",")}, at)
	v.Numbers = numbers
	return v, nil
}

var decimal = regexp.MustCompile(`^[-+]?(\d+(_\d+)*\.?\d*|\.\d+)([eE][-+]?\d+)?$`)

// ParseDecimal reads a decimal number. Unlike strconv, it refuses NaN, Inf and hexadecimal numbers.
func ParseDecimal(text string) (float64, bool) {
	number, err := strconv.ParseFloat(strings.ReplaceAll(text, "_", ""), 64)
	return number, err == nil && decimal.MatchString(text)
}

// FormatNumber returns the shortest text that reads back as the number.
func FormatNumber(number float64) string { return output.Float.Format(output.Cell{Number: number}) }

// ParseNumber reads a number within the parameter's limits.
func (p *Param) ParseNumber(text string, at usererr.Place) (float64, error) {
	number, ok := ParseDecimal(text)
	switch {
	case ok:
		return number, p.CheckNumber(number, at)
	case strings.Contains(text, ","):
		return 0, at.Errorf("%s is %q, not a number; write decimals with a point, and lists as [a, b]", p.Name, text)
	}
	return 0, at.Errorf("%s is %q; it must be %s",
		p.Name, text, strings.Join(append([]string{"a number"}, p.Words...), " or "))
}

// CheckNumber returns an error unless a number is within the parameter's limits, and of its type.
func (p *Param) CheckNumber(number float64, at usererr.Place) error {
	if p.bounded() && (number < p.Min || number > p.Max || number == p.Min && p.AboveMin) {
		return at.Errorf("%s is %s, out of range: its limits are %s", p.Name, FormatNumber(number), p.Range())
	}
	if p.Type == Int && (number != math.Trunc(number) || math.Abs(number) > MaxInt) {
		return at.Errorf("%s is %s; it must be a whole number below 2^53", p.Name, FormatNumber(number))
	}
	return nil
}

func (p *Param) bounded() bool { return p.Min != 0 || p.Max != 0 }

// Range describes the values that the parameter takes, such as "(0, 1], auto".
func (p *Param) Range() string {
	if p.Type == Text && len(p.Words) > 0 {
		if p.Extension != "" {
			return strings.Join(p.Words, ", ") + ", a " + p.Extension + " file"
		}
		return strings.Join(p.Words, ", ")
	}
	kind := [...]string{"a number", "a whole number", "true, false", "any text", "a file", "a list of numbers"}[p.Type]
	if p.bounded() {
		kind = fmt.Sprintf("[%s, %s]", formatLimit(p.Min), formatLimit(p.Max))
		if p.AboveMin {
			kind = "(" + kind[1:]
		}
		if p.Type == FloatList {
			kind = "a list in " + kind
		}
	}
	return strings.Join(append([]string{kind}, p.Words...), ", ")
}

func formatLimit(number float64) string {
	if math.Abs(number) >= 1e6 {
		return strings.NewReplacer("e+0", "e", "e+", "e").Replace(strconv.FormatFloat(number, 'e', -1, 64))
	}
	return strconv.FormatFloat(number, 'f', -1, 64)
}
