package table

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/internal/tabletext"
)

// This file reads numbers that are not in their column's own units: shares, such as 20%, and rates, such as 50 Hz.

// A heading has one of these in place of a unit if its numbers are shares.
const (
	percent  = "%"
	fraction = "fraction"
)

var shareUnits = Units{percent: -2, fraction: 0}

const percentWords = `(%|percent(age)?|pct)( of( the)? (period|t))?`

var (
	percentUnit = regexp.MustCompile(`(?i)^` + percentWords + `$`)
	// unitSign matches the signs that stand for a unit. They need a search of their own, as they are not words.
	unitSign = regexp.MustCompile(`[%‰‱°′″\p{Sc}]`)
	// inMinutes matches "Period (min)", but not "Inter-arrival time (min)", which is surely a minimum.
	inMinutes = regexp.MustCompile(`(?i)^(task.?)?(period|t)\s*[(\[]mins?\.?[)\]]$`)
)

// takeSign makes a sign such as % the unit of its heading. It reports whether that changes how the column is read.
func (f *Format) takeSign(a *heading) bool {
	if a.column < 0 {
		return false
	}
	c := &f.Columns[a.column]
	// LaTeX writes a symbol between dollar signs.
	sign := unitSign.FindString(strings.ReplaceAll(a.text, "$", ""))
	switch {
	case percentUnit.MatchString(a.unit):
		sign = percent
	case sign == "" || a.unit != "":
		return false
	}
	switch {
	case c.Units == nil && sign == percent:
		a.column = -1 // "CPU (%)" is a load, and not the number of a core.
	case f.isQuantity(c):
		a.unit = sign
		a.rank = byShare
	default:
		return false
	}
	return true
}

// isQuantity reports whether a column holds the format's quantity. In the other columns of numbers, such as the
// frequencies of a power table, only the ratios between the rows count.
func (f *Format) isQuantity(c *Column) bool {
	return c.Units.Has(f.baseUnit())
}

// accepts reports whether a column's numbers may be in a unit.
func (c *Column) accepts(unit string) bool {
	_, isShare := shareUnits[unit]
	return c.Units.Has(unit) || c.Rates.Has(unit) || isShare && (c.Shares || c.isRatio())
}

// unitChoices lists the units of a column for a message.
func (c *Column) unitChoices() string {
	if c.Rates == nil {
		return c.Units.String()
	}
	return fmt.Sprintf("%s for a rate, or %s for a time", rateNames.Replace(c.Rates.String()), c.Units)
}

// parseCell reads a cell of a column of numbers. The given unit applies if the text names none.
func (f *Format) parseCell(style tabletext.Style, c *Column, text, unit string) (Cell, error) {
	if c.List {
		return parseList(style, text, c.Units, unit)
	}
	if c.isRatio() {
		return parseRatio(style, text, unit)
	}
	if digits, isPercent := tabletext.CutPercent(text); isPercent {
		if !c.Shares && f.isQuantity(c) {
			return Cell{}, fmt.Errorf("%.60q is a percentage; give it in one of %s", text, c.Units)
		}
		cell, err := ParseNumber(style, digits, shareUnits, percent)
		return Cell{Text: text, Number: cell.Number, IsShare: c.Shares}, err
	}
	unit = cmp.Or(tabletext.OwnUnit(text), unit)
	if _, isShare := shareUnits[unit]; isShare && c.Shares {
		cell, err := ParseNumber(style, text, shareUnits, unit)
		if err == nil && unit == fraction && cell.Number > 1 {
			err = fmt.Errorf("%q is a share above 1; if it is a percentage, add (%%) to the heading", text)
		}
		return Cell{Text: text, Number: cell.Number, IsShare: true}, err
	}
	if c.Rates.Has(unit) {
		return parseRate(style, text, c.Rates, unit)
	}
	if c.Rates != nil && unit != "" && tabletext.IsQuantity(text) && !c.accepts(unit) {
		return Cell{}, fmt.Errorf("%q has the unknown unit %q; use one of %s", text, unit, c.unitChoices())
	}
	return ParseNumber(style, text, c.Units, unit)
}

// parseRate returns the milliseconds between two events that come at a rate.
func parseRate(s tabletext.Style, text string, rates Units, unit string) (Cell, error) {
	cell, err := ParseNumber(s, text, rates, unit)
	if err != nil {
		return cell, err
	}
	if cell.Number <= 0 {
		return cell, fmt.Errorf("is given by the rate %q, which must be above 0", text)
	}
	cell.Number = 1000 / cell.Number
	return cell, nil
}

// checkMinutes refuses "Period (min)", unless a "(max)" in the header shows that it is a minimum.
func (h *header) checkMinutes(a heading) error {
	isMaximum := func(other heading) bool { return strings.Contains(strings.ToLower(other.text), "max") }
	if h.format.mode == asReleased || !inMinutes.MatchString(a.text) || slices.ContainsFunc(h.headings, isMaximum) {
		return nil
	}
	return fmt.Errorf(`the column %q may be a minimum, or in minutes; call it "min period", or give it in one of %s`,
		a.text, h.format.Units)
}

// checkPercents refuses a column such as the speeds, if it has % in its heading, but in only some of its cells.
// There, 50% would be read as 0.5, while 100 would be read as 100.
func (r *reader) checkPercents(a heading) error {
	c := &r.header.format.Columns[a.column]
	if c.Shares || c.isRatio() || !strings.Contains(a.text, percent) {
		return nil
	}
	_, firstIsPercent := tabletext.CutPercent(r.Rows[0].Cells[a.column].Text)
	for _, row := range r.Rows {
		text := row.Cells[a.column].Text
		if _, isPercent := tabletext.CutPercent(text); text != "" && isPercent != firstIsPercent {
			return r.Errorf(row.Line, "only some cells under %q have the sign %%; give it to all or none", a.text)
		}
	}
	return nil
}
