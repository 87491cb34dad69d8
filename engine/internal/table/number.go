package table

import (
	"cmp"
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

var (
	// quantity has the digits, the exponent and the unit.
	quantity = regexp.MustCompile(`^([-+]?[.,]?\d(?:[\d.,'’_ ]*[\d.,])?)(?:[eE]([-+]?\d{1,3}))?\s*(\pL*)$`)
	// grouped has thousands that cannot be decimals, and perhaps decimals too.
	grouped = regexp.MustCompile(`^[1-9]\d{0,2}(?:(?:[ '’_]\d{3})+([.,]\d+)?|(?:,\d{3})+(\.\d+)|(?:\.\d{3})+(,\d+)|(?:,\d{3}){2,}|(?:\.\d{3}){2,})$`)
	// threeDecimals could as well be thousands.
	threeDecimals = regexp.MustCompile(`^[1-9]\d{0,2}[.,]\d{3}$`)
	oneMark       = regexp.MustCompile(`^[-+]?\d*([.,])\d*$`)
)

// A Style is what a file has shown of how it writes decimals.
type Style struct {
	comma, point bool
	// semicolons separate the cells, as where the comma is the decimal mark.
	semicolons bool
}

// Observe learns from a number whose mark can only be a decimal one.
func (s *Style) Observe(text string) {
	if parts := quantity.FindStringSubmatch(text); parts != nil && (!threeDecimals.MatchString(parts[1]) || parts[2] != "") {
		if mark := oneMark.FindStringSubmatch(parts[1]); mark != nil {
			s.comma, s.point = s.comma || mark[1] == ",", s.point || mark[1] == "."
		}
	}
}

// plain returns digits with a decimal point and no other marks.
func (s Style) plain(digits string) (string, error) {
	if parts := grouped.FindStringSubmatch(digits); parts != nil {
		decimals := parts[1] + parts[2] + parts[3]
		whole := strings.NewReplacer(",", "", ".", "", " ", "", "'", "", "’", "", "_", "").Replace(strings.TrimSuffix(digits, decimals))
		digits = whole + decimals
	} else if threeDecimals.MatchString(digits) {
		sure := s.comma && !s.point
		if strings.Contains(digits, ".") {
			sure = !s.comma && (s.point || !s.semicolons)
		}
		if !sure {
			whole, rest := digits[:len(digits)-4], digits[len(digits)-3:]
			return "", fmt.Errorf("is ambiguous: the mark may part thousands or decimals; write %s%s or %[1]s.%[2]s0", whole, rest)
		}
	}
	return strings.Replace(digits, ",", ".", 1), nil
}

// Parse reads a number that may end in a unit, which then replaces the given one.
// It shifts the decimal point, so 600us is exactly 0.6 ms.
func (s Style) Parse(text string, units Units, unit string) (Cell, error) {
	parts := quantity.FindStringSubmatch(text)
	if parts == nil {
		return Cell{}, fmt.Errorf("%q is not a number", text)
	}
	digits, err := s.plain(parts[1])
	if err != nil {
		return Cell{}, fmt.Errorf("%q %w", text, err)
	}
	unit = cmp.Or(parts[3], unit)
	shift, known := units.find(unit)
	if unit != "" && !known {
		return Cell{}, fmt.Errorf("%q has the unknown unit %q; use %s", text, unit, cmp.Or(units.String(), "none"))
	}
	exponent, _ := strconv.Atoi(parts[2]) // none is 0
	number, err := strconv.ParseFloat(fmt.Sprintf("%se%d", digits, exponent+shift), 64)
	if err != nil {
		return Cell{}, fmt.Errorf("%q is not a number", text)
	}
	return Cell{text, number, unit != ""}, nil
}

func (t *Table) parseNumbers(path string, h *header, columns []Column) error {
	style := Style{semicolons: h.separator == ';'}
	each := func(visit func(line int, cell *Cell, h heading) error) error {
		for _, row := range t.Rows {
			for _, heading := range h.headings {
				if heading.column < 0 || columns[heading.column].Units == nil || row.Cells[heading.column].Text == "" {
					continue
				}
				if err := visit(row.Line, &row.Cells[heading.column], heading); err != nil {
					return err
				}
			}
		}
		return nil
	}
	_ = each(func(_ int, cell *Cell, _ heading) error { style.Observe(cell.Text); return nil })
	return each(func(line int, cell *Cell, heading heading) (err error) {
		c := columns[heading.column]
		if *cell, err = style.Parse(cell.Text, c.Units, heading.unit); err != nil {
			return Errorf(path, line, "the %s %w", c.Label, err)
		}
		return nil
	})
}
