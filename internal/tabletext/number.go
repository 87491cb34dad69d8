package tabletext

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/internal/source"
)

var (
	// Quantity matches a number with its unit. Its groups are the digits, the exponent and the unit.
	Quantity = regexp.MustCompile(`^([-+]?[.,]?\d(?:[\d.,'’_ ]*[\d.,])?)(?:[eE]([-+]?\d{1,3}))?\s*(\pL*)$`)
	// grouped matches digits whose marks surely part thousands, as in 1 000, 1,000.5 and 1.000.000. Its groups have
	// the decimals, if there are any.
	grouped = regexp.MustCompile(`^[1-9]\d{0,2}(?:(?:[ '’_]\d{3})+([.,]\d+)?|` +
		`(?:,\d{3})+(\.\d+)|(?:\.\d{3})+(,\d+)|(?:,\d{3}){2,}|(?:\.\d{3}){2,})$`)
	groupMarks = strings.NewReplacer(",", "", ".", "", " ", "", "'", "", "’", "", "_", "")
	oneMark    = regexp.MustCompile(`^[-+]?\d*[.,]\d*$`)
)

// maxNumberBytes is longer than any number with its unit.
const maxNumberBytes = 100

// IsQuantity reports whether a text is a number, with or without a unit.
func IsQuantity(text string) bool { return len(text) <= maxNumberBytes && Quantity.MatchString(text) }

// CutQuantity returns the parts of a number, such as "1,5", "3" and "ms" of "1,5e3 ms".
func CutQuantity(text string) (digits, exponent, unit string, ok bool) {
	if len(text) > maxNumberBytes {
		return "", "", "", false
	}
	if isSimple(text) {
		return text, "", "", true
	}
	parts := Quantity.FindStringSubmatch(text)
	if parts == nil {
		return "", "", "", false
	}
	return parts[1], parts[2], parts[3], true
}

// isSimple reports whether a text is digits with at most one mark after the first. Most numbers are, and this test
// spares them the patterns, which would take most of the time in a long table.
func isSimple(text string) bool {
	marks := 0
	for i, c := range []byte(text) {
		if (c == '.' || c == ',') && i > 0 {
			marks++
		} else if c < '0' || c > '9' {
			return false
		}
	}
	return text != "" && marks <= 1
}

// hasThreeDecimals reports whether digits are such as 1,500, in which the mark may as well part thousands.
func hasThreeDecimals(digits string) bool {
	return len(digits) >= len("1,000") && len(digits) <= len("100,000") && source.ThreeDecimals.MatchString(digits)
}

// IsNumber reports whether a text is a quantity or a percentage.
func IsNumber(text string) bool {
	digits, _ := CutPercent(text)
	return IsQuantity(digits)
}

// CountNumbers counts the cells for which [IsNumber] holds.
func CountNumbers(cells []string) int {
	return len(slices.DeleteFunc(slices.Clone(cells), func(cell string) bool { return !IsNumber(cell) }))
}

// CutPercent takes the sign % off the end of a text.
func CutPercent(text string) (digits string, isPercent bool) {
	digits, isPercent = strings.CutSuffix(text, "%")
	return strings.TrimSpace(digits), isPercent
}

// OwnUnit returns the unit that a number ends in, or "".
func OwnUnit(text string) string {
	if parts := Quantity.FindStringSubmatch(text); parts != nil {
		return parts[3]
	}
	return ""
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
	// Comma and Point say that some number has that mark before its decimals.
	Comma, Point bool
	// Semicolons says that they separate the cells, which is usual where the comma is the decimal mark.
	Semicolons bool
}

// Observe learns from a number whose mark can only be a decimal one.
func (s *Style) Observe(text string) {
	digits, exponent, _, ok := CutQuantity(text)
	if !ok || hasThreeDecimals(digits) && exponent == "" {
		return
	}
	if isSimple(digits) || oneMark.MatchString(digits) {
		s.Comma = s.Comma || strings.Contains(digits, ",")
		s.Point = s.Point || strings.Contains(digits, ".")
	}
}

// IsGrouped reports whether the marks among some digits surely part thousands.
func IsGrouped(digits string) bool { return !isSimple(digits) && grouped.MatchString(digits) }

// Plain returns digits with a decimal point and no other marks.
func (s Style) Plain(digits string) (string, error) {
	if IsGrouped(digits) {
		parts := grouped.FindStringSubmatch(digits)
		decimals := parts[1] + parts[2] + parts[3]
		digits = groupMarks.Replace(strings.TrimSuffix(digits, decimals)) + decimals
	} else if hasThreeDecimals(digits) {
		sure := s.Comma && !s.Point
		if strings.Contains(digits, ".") {
			sure = !s.Comma && (s.Point || !s.Semicolons)
		}
		if !sure {
			whole, rest := digits[:len(digits)-4], digits[len(digits)-3:]
			return "", fmt.Errorf("is ambiguous: the mark may part thousands or decimals; write %s%s or %[1]s.%[2]s0",
				whole, rest)
		}
	}
	return strings.Replace(digits, ",", ".", 1), nil
}
