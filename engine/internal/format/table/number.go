package table

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"github.com/rtsweep/rtsweep/internal/tabletext"
)

// ParseNumber reads a number in the base unit. If the text ends in a unit, that replaces the given one. The conversion
// moves the decimal point, so 600us is exactly 0.6 ms.
func ParseNumber(s tabletext.Style, text string, units Units, unit string) (Cell, error) {
	if !tabletext.IsQuantity(text) {
		return Cell{}, fmt.Errorf("%.60q is not a number", text)
	}
	parts := tabletext.Quantity.FindStringSubmatch(text)
	digits, err := s.Plain(parts[1])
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
func parseList(s tabletext.Style, text string, units Units, unit string) (Cell, error) {
	cell := Cell{Text: text, Unit: unit}
	for item := range strings.FieldsSeq(strings.Trim(text, "[]")) {
		one, err := ParseNumber(s, strings.TrimRight(item, ",;"), units, unit)
		if err != nil {
			return cell, fmt.Errorf("%w; put spaces between the numbers of a list", err)
		}
		if strings.Contains(one.Text, ",") && !s.Comma && !s.Semicolons {
			return cell, fmt.Errorf(
				"%q is ambiguous; put spaces between the numbers of a list, and write decimals with a point", one.Text)
		}
		cell.Numbers = append(cell.Numbers, one.Number)
	}
	return cell, nil
}
