package pointtable

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/rtsweep/rtsweep/internal/tabletext"
)

// A written is a number as a cell has it. The cell "-1,5e3 ms" has the digits "1,5", the exponent 3 and the unit ms.
type written struct {
	isNegative bool
	digits     string
	exponent   int
	unit       string
}

// cutNumber reports false for a text that is surely no number. Whether its marks make sense is found out later.
func cutNumber(text string) (w written, ok bool) {
	text, hasPercent := tabletext.CutPercent(text)
	// The sign is cut off here, so that -1,500 is as ambiguous as 1,500.
	text, w.isNegative = strings.CutPrefix(text, "-")
	if !w.isNegative {
		text = strings.TrimPrefix(text, "+")
	}
	var exponent string
	if w.digits, exponent, w.unit, ok = tabletext.CutQuantity(text); !ok || hasPercent && w.unit != "" {
		return w, false
	}
	if exponent != "" {
		w.exponent, _ = strconv.Atoi(exponent) // It has at most three digits.
	}
	if hasPercent {
		w.unit = "%"
	}
	return w, true
}

var errNoNumber = errors.New("is not a number")

// plain returns the number times a power of ten, as a spec would write it. It moves the decimal point in the text, so
// 0,07 s is exactly 70 ms, and a long whole number keeps every digit.
func (w written) plain(style tabletext.Style, shift int) (string, error) {
	digits, err := style.Plain(w.digits)
	if err != nil {
		return "", err
	}
	whole, decimals, _ := strings.Cut(digits, ".")
	all := whole + decimals
	if !isDigits(all) {
		return "", errNoNumber
	}
	// The number is 0.significant × 10^point.
	significant := strings.TrimLeft(all, "0")
	point := len(significant) - len(decimals) + w.exponent + shift
	significant = strings.TrimRight(significant, "0")
	const mostPoint, leastPoint = 308, -307 // of a float64
	switch {
	case significant == "":
		return "0", nil
	case point > mostPoint || point < leastPoint:
		return "", errors.New("is too large or too small")
	case w.isNegative:
		return "-" + placePoint(significant, point, w.exponent != 0), nil
	}
	return placePoint(significant, point, w.exponent != 0), nil
}

// placePoint writes the number 0.significant × 10^point. It keeps an exponent only in place of many zeros.
func placePoint(significant string, point int, hadExponent bool) string {
	const mostDigits, mostZeros = 15, 6
	switch {
	case hadExponent && (point > mostDigits || -point > mostZeros):
		return fmt.Sprintf("%se%d", placePoint(significant, 1, false), point-1)
	case point <= 0:
		return "0." + strings.Repeat("0", -point) + significant
	case point >= len(significant):
		return significant + strings.Repeat("0", point-len(significant))
	}
	return significant[:point] + "." + significant[point:]
}

func isDigits(text string) bool {
	return text != "" && !strings.ContainsFunc(text, func(r rune) bool { return r < '0' || r > '9' })
}

// isPadded reports whether digits start with a zero that says nothing, as in 007.
func isPadded(digits string) bool {
	return len(digits) > 1 && digits[0] == '0' && isDigits(digits[1:2])
}

// numberOf reads a number of a known parameter. A unit in the text wins over that of the column.
func (c *column) numberOf(text string, style tabletext.Style) (string, error) {
	w, ok := cutNumber(text)
	if !ok {
		return "", errNoNumber
	}
	unit := c.unit
	if w.unit != "" {
		unit = w.unit
	}
	shift, converts := shiftFrom(unit, c.param)
	if !converts {
		return "", fmt.Errorf("has the unknown unit %q; %s", unit, unitAdvice(c.param))
	}
	return w.plain(style, shift)
}

var errAmbiguousList = errors.New("is ambiguous: a comma may part the numbers of the list, or be inside one; " +
	"put spaces between the numbers, and write decimals with a point")

// listOf reads a list such as "1,2,5", "[1, 2, 5]", "0,5; 1,5" or "500 us 2 ms".
func (c *column) listOf(text string, style tabletext.Style) (string, error) {
	items, err := itemsOf(text, style)
	if err != nil {
		return "", err
	}
	if len(items) == 0 {
		return "", errors.New("is an empty list")
	}
	var units []string
	for i, item := range items {
		w, _ := cutNumber(item)
		units = append(units, w.unit)
		if items[i], err = c.numberOf(item, style); errors.Is(err, errNoNumber) {
			return "", errors.New("is not a list of numbers")
		} else if err != nil {
			return "", err
		}
	}
	if last := len(units) - 1; last > 0 && units[last] != "" && units[0] == "" {
		shift, _ := shiftFrom(units[last], c.param)
		if usual, _ := shiftFrom(c.unit, c.param); shift != usual {
			return "", errors.New("has a unit on only some of its numbers; give it to each, or put it in the heading")
		}
	}
	return strings.Join(items, ","), nil
}

// itemsOf divides a list at its semicolons, or else at its blanks, or else at its commas.
func itemsOf(text string, style tabletext.Style) (items []string, err error) {
	inner := withoutBrackets(strings.Trim(text, "{}"))
	if strings.Contains(inner, ";") {
		return tabletext.WithoutBlankEnd(divider{separator: ';'}.split(inner)), nil
	}
	items = tabletext.SplitBlanks(strings.ReplaceAll(inner, ", ", " "), isUnitAfterNumber)
	if len(items) == 1 {
		items = strings.Split(strings.TrimSuffix(items[0], ","), ",")
		mayBeDecimal := len(items) == 2 && inner == text && !strings.Contains(inner, ".")
		if mayBeDecimal && (style.Comma || items[0] == "0") {
			return nil, errAmbiguousList
		}
	}
	for i, item := range items {
		// In "1,000" and "1 000", the zeros show that the mark parts thousands.
		if i > 0 && isPadded(item) || strings.Contains(item, ",") && !style.Comma && !style.Semicolons {
			return nil, errAmbiguousList
		}
	}
	return items, nil
}
