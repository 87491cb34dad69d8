package table

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/rtsweep/rtsweep/internal/source"
)

var (
	// quantity matches a number with its unit. Its groups are the digits, the exponent and the unit.
	quantity = regexp.MustCompile(`^([-+]?[.,]?\d(?:[\d.,'’_ ]*[\d.,])?)(?:[eE]([-+]?\d{1,3}))?\s*(\pL*)$`)
	// grouped matches digits whose marks surely part thousands, as in 1 000, 1,000.5 and 1.000.000. Its groups have
	// the decimals, if there are any.
	grouped = regexp.MustCompile(`^[1-9]\d{0,2}(?:(?:[ '’_]\d{3})+([.,]\d+)?|` +
		`(?:,\d{3})+(\.\d+)|(?:\.\d{3})+(,\d+)|(?:,\d{3}){2,}|(?:\.\d{3}){2,})$`)
	groupMarks = strings.NewReplacer(",", "", ".", "", " ", "", "'", "", "’", "", "_", "")
	oneMark    = regexp.MustCompile(`^[-+]?\d*([.,])\d*$`)
)

// maxNumberBytes is longer than any number with its unit.
const maxNumberBytes = 100

// IsQuantity reports whether a text is a number, with or without a unit.
func IsQuantity(text string) bool { return len(text) <= maxNumberBytes && quantity.MatchString(text) }

// isNumber reports whether a text is a quantity or a percentage.
func isNumber(text string) bool {
	digits, _ := cutPercent(text)
	return IsQuantity(digits)
}

func countNumbers(cells []string) int {
	return len(slices.DeleteFunc(slices.Clone(cells), func(cell string) bool { return !isNumber(cell) }))
}

// A Style is what a file has shown of how it writes decimals. It is needed for a number such as 1,500, which is 1.5
// to some people and 1500 to others:
//
//	if the file's other decimals are all like 2,5    it is 1.5
//	otherwise                                        it is refused as ambiguous
//
// Likewise, 1.500 is 1.5 unless the file has decimal commas, or has semicolons between its cells and no other
// decimal point.
type Style struct {
	comma, point bool
	// semicolons says that they separate the cells, which is usual where the comma is the decimal mark.
	semicolons bool
}

// Observe learns from a number whose mark can only be a decimal one.
func (s *Style) Observe(text string) {
	if len(text) > maxNumberBytes {
		return
	}
	parts := quantity.FindStringSubmatch(text)
	if parts == nil || source.ThreeDecimals.MatchString(parts[1]) && parts[2] == "" {
		return
	}
	if mark := oneMark.FindStringSubmatch(parts[1]); mark != nil {
		s.comma = s.comma || mark[1] == ","
		s.point = s.point || mark[1] == "."
	}
}

// plain returns digits with a decimal point and no other marks.
func (s Style) plain(digits string) (string, error) {
	if parts := grouped.FindStringSubmatch(digits); parts != nil {
		decimals := parts[1] + parts[2] + parts[3]
		digits = groupMarks.Replace(strings.TrimSuffix(digits, decimals)) + decimals
	} else if source.ThreeDecimals.MatchString(digits) {
		sure := s.comma && !s.point
		if strings.Contains(digits, ".") {
			sure = !s.comma && (s.point || !s.semicolons)
		}
		if !sure {
			whole, rest := digits[:len(digits)-4], digits[len(digits)-3:]
			return "", fmt.Errorf("is ambiguous: the mark may part thousands or decimals; write %s%s or %[1]s.%[2]s0",
				whole, rest)
		}
	}
	return strings.Replace(digits, ",", ".", 1), nil
}

// Parse reads a number in the base unit. If the text ends in a unit, that replaces the given one. The conversion
// moves the decimal point, so 600us is exactly 0.6 ms.
func (s Style) Parse(text string, units Units, unit string) (Cell, error) {
	if !IsQuantity(text) {
		return Cell{}, fmt.Errorf("%.60q is not a number", text)
	}
	parts := quantity.FindStringSubmatch(text)
	digits, err := s.plain(parts[1])
	if err != nil {
		return Cell{}, fmt.Errorf("%q %w", text, err)
	}
	unit = cmp.Or(parts[3], unit)
	shift, known := units.Find(unit)
	if unit != "" && !known {
		return Cell{}, fmt.Errorf("%q has the unknown unit %q; use %s", text, unit, cmp.Or(units.String(), "none"))
	}
	exponent, _ := strconv.Atoi(parts[2]) // No exponent gives 0.
	number, err := strconv.ParseFloat(fmt.Sprintf("%se%d", digits, exponent+shift), 64)
	if err != nil {
		return Cell{}, fmt.Errorf("%q is not a number", text)
	}
	return Cell{Text: text, Number: number, Unit: unit}, nil
}

// parseList reads numbers between spaces, perhaps in brackets.
func (s Style) parseList(text string, units Units, unit string) (Cell, error) {
	cell := Cell{Text: text, Unit: unit}
	for item := range strings.FieldsSeq(strings.Trim(text, "[]")) {
		one, err := s.Parse(strings.TrimRight(item, ",;"), units, unit)
		if err != nil {
			return cell, fmt.Errorf("%w; put spaces between the numbers of a list", err)
		}
		if strings.Contains(one.Text, ",") && !s.comma && !s.semicolons {
			return cell, fmt.Errorf(
				"%q is ambiguous; put spaces between the numbers of a list, and write decimals with a point", one.Text)
		}
		cell.Numbers = append(cell.Numbers, one.Number)
	}
	return cell, nil
}
