package table

import (
	"cmp"
	"slices"

	"github.com/rtsweep/rtsweep/internal/tabletext"
)

// ParseNumbers gives a value to each cell in the columns of numbers. A number's unit is the first that there is of
// these: its own, its heading's, the user's, and that of the column with SetsUnit.
func (r *reader) ParseNumbers(userUnit string) error {
	format := r.header.format
	isText := func(a heading) bool { return a.column < 0 || format.Columns[a.column].Units == nil }
	numeric := slices.DeleteFunc(slices.Clone(r.header.headings), isText)
	style := tabletext.Style{Semicolons: r.header.separator == ';'}
	for _, row := range r.Rows {
		for _, a := range numeric {
			if !format.Columns[a.column].List {
				digits, _ := tabletext.CutPercent(row.Cells[a.column].Text)
				style.Observe(digits)
			}
		}
	}
	shared, setter := r.sharedUnit(numeric)
	var bare []string
	for _, a := range numeric {
		c := &format.Columns[a.column]
		unit := a.unit
		if unit == "" && c.Units.Has(cmp.Or(userUnit, shared)) {
			unit = cmp.Or(userUnit, shared)
		}
		if err := r.checkPercents(a); err != nil {
			return err
		}
		hasBare := false
		for _, row := range r.Rows {
			cell := &row.Cells[a.column]
			if cell.Text == "" {
				continue
			}
			parsed, err := format.parseCell(style, c, cell.Text, unit)
			if err != nil {
				return r.Errorf(row.Line, "the %s %w", c.Label, err)
			}
			*cell = parsed
			if r.cells += 4 * len(parsed.Numbers); r.cells > MaxCells {
				return r.Errorf(row.Line, "the lists are past the limit of %d numbers", MaxCells/4)
			}
			hasBare = hasBare || parsed.Number != 0 && !parsed.IsShare && tabletext.OwnUnit(parsed.Text) == ""
		}
		if hasBare && a.unit == "" && format.isQuantity(c) {
			bare = append(bare, a.text)
		}
	}
	if userUnit == "" && bare != nil {
		r.noteBare(bare, shared, setter)
	}
	return nil
}

// baseUnit returns the shortest name of the unit of the format's quantity.
func (f *Format) baseUnit() (base string) {
	for name, power := range f.Units {
		if power == 0 && (base == "" || len(name) < len(base)) {
			base = name
		}
	}
	return base
}

// sharedUnit returns the unit of the column with SetsUnit, and that column's heading. The unit is the one in the
// heading, or else the one that all the column's cells have.
func (r *reader) sharedUnit(numeric []heading) (unit, setter string) {
	i := slices.IndexFunc(numeric, func(a heading) bool { return r.header.format.Columns[a.column].SetsUnit })
	if i < 0 {
		return "", ""
	}
	a := numeric[i]
	if a.unit != "" {
		return a.unit, a.text
	}
	unit = tabletext.OwnUnit(r.Rows[0].Cells[a.column].Text)
	differs := func(row Row) bool {
		text := row.Cells[a.column].Text
		return !tabletext.IsQuantity(text) || tabletext.OwnUnit(text) != unit
	}
	if unit == "" || slices.ContainsFunc(r.Rows, differs) {
		return "", ""
	}
	return unit, a.text
}

// noteBare says how the numbers with no unit were read. That needs saying only if the table has a unit other than
// the base unit, since the user may then have meant that one.
func (r *reader) noteBare(bare []string, shared, setter string) {
	units := r.header.format.Units
	if power, _ := units.Find(shared); power != 0 {
		r.Notef("numbers with no unit under %s are read in %s, as under %s", tabletext.Join(bare), shared, setter)
		return
	}
	for _, row := range r.Rows {
		for column, cell := range row.Cells {
			power, _ := units.Find(cell.Unit)
			if power != 0 || r.header.format.Columns[column].Rates.Has(cell.Unit) {
				r.Notef("numbers with no unit under %s are read in %s, though others are in %s",
					tabletext.Join(bare), r.header.format.baseUnit(), cell.Unit)
				return
			}
		}
	}
}
