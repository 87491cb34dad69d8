package pointtable

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/internal/tabletext"
)

// tableOf turns the cells as they were written into values.
func (r *reader) tableOf(g *grid) (*Table, error) {
	columns, err := r.columnsOf(g)
	if err != nil {
		return nil, err
	}
	if err := r.takeUnits(g, columns); err != nil {
		return nil, err
	}
	if len(g.rows) == 0 {
		return nil, r.errorf(g.headerLine, "there are no rows under the header")
	}
	if err := r.refuseTotals(g, columns); err != nil {
		return nil, err
	}
	if g.view != nil {
		if err := r.showCells(g, columns); err != nil {
			return nil, err
		}
	}
	if err := r.readCells(g, columns); err != nil {
		return nil, err
	}
	t := &Table{HeaderLine: g.headerLine, Rows: make([]Row, len(g.rows))}
	for _, c := range columns {
		t.Names = append(t.Names, c.name)
	}
	var blankLines []int
	for i, row := range g.rows {
		cells := make([]string, len(columns))
		for j, c := range columns {
			cells[j] = row.cells[c.index]
		}
		t.Rows[i] = Row{g.lineOf(row), cells}
		if len(tabletext.WithoutBlankEnd(cells)) == 0 {
			blankLines = append(blankLines, g.lineOf(row))
		}
	}
	r.noteLines("taken as points, though they give no parameter a value", blankLines)
	t.Notes = r.notes
	return t, nil
}

// columnsOf returns the columns of the parameters, and notes the others.
func (r *reader) columnsOf(g *grid) (columns []*column, err error) {
	var labels []string
	for i, heading := range g.headings {
		heading, _ = unquoted(strings.Join(strings.Fields(heading), " "))
		if isUnnamed(heading) || r.params.isLabel(heading) {
			if !slices.ContainsFunc(g.rows, func(row gridRow) bool { return row.cells[i] != "" }) {
				continue
			}
			if err := r.checkLeftOut(g, i, columns); err != nil {
				return nil, err
			}
			labels = append(labels, cmp.Or(heading, fmt.Sprintf("column %d (no heading)", i+1)))
			continue
		}
		c := &column{index: i, heading: heading, name: heading}
		if c.match, err = r.params.match(heading); err != nil {
			return nil, r.errorf(g.lineOfHeading(i), "%w", err)
		}
		if c.param != nil {
			c.name = c.param.Name
		}
		if twin := slices.IndexFunc(columns, func(other *column) bool { return other.name == c.name }); twin >= 0 {
			return nil, r.errorf(g.lineOfHeading(i),
				"the columns %.60q and %.60q both give %.60s; remove or rename one",
				columns[twin].heading, heading, c.name)
		}
		columns = append(columns, c)
	}
	if columns == nil {
		return nil, r.errorf(g.headerLine, "no column names a parameter; the header has only %s",
			cmp.Or(tabletext.Join(tabletext.WithoutBlankEnd(g.headings)), "blanks"))
	}
	if labels != nil {
		r.notef("left out, as they only label the rows: %s", tabletext.Join(labels))
	}
	return columns, nil
}

// checkLeftOut refuses to leave out a column that seems to have values. Those may belong to a parameter whose heading
// was forgotten, or be the decimals of the column before: under "load,note", the row "0,5" has a load of 0.
func (r *reader) checkLeftOut(g *grid, index int, before []*column) error {
	if before == nil {
		return nil
	}
	heading := g.headings[index]
	isRemark := slices.Contains(remarkWords, tabletext.Squash(heading))
	for _, row := range g.rows {
		cell := row.cells[index]
		switch {
		case heading == "" && isValue(cell):
			return r.errorf(g.placeOf(row, index).Line, "%.60q is in a column with no heading; name that column, "+
				"or delete it, and write numbers without commas", cell)
		case isRemark && g.hasCommas && isDigits(cell) && isDigits(row.cells[index-1]):
			return r.errorf(row.at, "%s,%s may be one number, or a number and the %s; write decimals with a point, "+
				"and give the %[3]s a word", row.cells[index-1], cell, heading)
		}
	}
	return nil
}

// takeUnits gives the columns the units of a first row such as "-,ms,%", and removes that row.
func (r *reader) takeUnits(g *grid, columns []*column) error {
	if len(g.rows) == 0 || !g.startsWithUnits(columns) {
		return nil
	}
	row := g.rows[0]
	g.rows = g.rows[1:]
	for _, c := range columns {
		unit := withoutBrackets(row.cells[c.index])
		if isMissing(unit) {
			continue
		}
		if c.param == nil {
			r.notef("the unit %s of %.60s is not applied: its numbers are read as they stand", unit, c.name)
			continue
		}
		line := g.placeOf(row, c.index).Line
		shift, converts := shiftFrom(unit, c.param)
		if !converts {
			return r.errorf(line, "%s has the unknown unit %q; %s", c.name, unit, unitAdvice(c.param))
		}
		headingShift, _ := shiftFrom(c.unit, c.param)
		if hasUnit := c.unit != "" || stemOf(c.param) != "" && !c.lacksUnit; hasUnit && shift != headingShift {
			return r.errorf(line, "the unit %s is not that of the heading %q", unit, c.heading)
		}
		c.unit, c.lacksUnit = unit, false
	}
	return nil
}

// startsWithUnits reports whether the first row has only units and blanks, and each unit stands above numbers.
func (g *grid) startsWithUnits(columns []*column) bool {
	found := false
	for _, c := range columns {
		unit := withoutBrackets(g.rows[0].cells[c.index])
		if isMissing(unit) {
			continue
		}
		if c.param == nil {
			if !isUnit(unit) || len(g.rows) < 2 || !isValue(g.rows[1].cells[c.index]) {
				return false
			}
		} else if !c.param.hasNumbers() || !isUnit(unit) && unit != c.param.Unit || wordOf(c.param, unit) != "" {
			return false
		}
		found = true
	}
	return found
}

var (
	totalWords = strings.Fields("total totals subtotal grandtotal")
	// summaryWords may also be values, as of a parameter that says how to combine numbers.
	summaryWords = strings.Fields("sum summe gesamt somme totale totaal average avg mean median")
)

// refuseTotals looks for a row that sums up the others. Such a row starts with its name, and comes last unless that
// name is in a column of labels.
func (r *reader) refuseTotals(g *grid, columns []*column) error {
	const longest = len("Grand total:")
	for i, row := range g.rows {
		first := slices.IndexFunc(row.cells, func(cell string) bool { return cell != "" })
		if i == 0 || first < 0 || len(row.cells[first]) > longest || row.cells[first][0] <= '9' {
			continue
		}
		cell := row.cells[first]
		word := strings.ToLower(strings.ReplaceAll(strings.TrimSuffix(cell, ":"), " ", ""))
		isTotal, isSummary := slices.Contains(totalWords, word), slices.Contains(summaryWords, word)
		if !isTotal && !isSummary {
			continue
		}
		own := slices.IndexFunc(columns, func(c *column) bool { return c.index == first })
		isLast := i == len(g.rows)-1
		switch {
		case own < 0 && (isTotal || isLast):
			return r.errorf(g.lineOf(row), "the row %q looks like one of totals; delete it, or rename it if it is "+
				"a point", cell)
		case own < 0 || !isLast || columns[own].param != nil && wordOf(columns[own].param, cell) != "":
		case isTotal || cell != word:
			return r.errorf(g.lineOf(row), "the last row, %q, looks like one of totals; delete it, or move it up "+
				"if it is a point", cell)
		}
	}
	return nil
}
