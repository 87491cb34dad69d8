package powerfile

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/engine/internal/format/table"
	"github.com/rtsweep/rtsweep/internal/tabletext"
)

// This file looks for signs that a table has the points of several kinds of core. If two kinds share a frequency,
// the table is refused. If they share none, it reads as one odd core, and only these warnings tell the user.

const useAChip = "unequal cores need a chip file"

// warnOfMerging writes those warnings. The table's rows must have passed their checks.
func (f *File) warnOfMerging(t *table.Table) {
	const ifSeveral = "All rows are read as the points of one core; if they are of several, " + useAChip
	notesBefore := len(f.Notes)
	for column := range t.Others[:min(len(t.Others), maxChoices)] {
		if kinds := kindsIn(t, column); len(kinds) > 1 {
			name := strings.ReplaceAll(t.Others[column], " ", "_")
			choice := fmt.Sprintf(`choose one with --set power_rows="%.60s=%.60s"`, name, kinds[0])
			if name == "" {
				choice = "give each a file of its own"
			}
			f.note("WARNING: the column %.60q names %.300s, and all their rows are read "+
				"as the points of one core; %s, and note that %s",
				t.Others[column], strings.Join(kinds, " | "), choice, useAChip)
		}
	}
	rate := frequencyColumn
	if slices.ContainsFunc(t.Rows, func(row table.Row) bool { return row.Cells[frequencyColumn].Text == "" }) {
		rate = speedColumn
	}
	for _, column := range []int{speedColumn, activeColumn} {
		if lower, higher, found := firstFall(t.Rows, rate, column); found {
			f.note("WARNING: the %s falls from %s on line %d to %s on line %d, though the %s rises. %s",
				tableFormat.Columns[column].Label, lower.Cells[column].Text, lower.Line,
				higher.Cells[column].Text, higher.Line, tableFormat.Columns[rate].Label, ifSeveral)
		}
	}
	if row, found := restart(t.Rows, rate); found && len(f.Notes) == notesBefore {
		f.note("WARNING: the %s starts anew on line %d. %s", tableFormat.Columns[rate].Label, row.Line, ifSeveral)
	}
}

// restart looks for two sorted lists of two or more rows, one after the other, as in 400, 800, 600, 900. It returns
// the first row of the second list.
func restart(rows []table.Row, rate int) (first table.Row, found bool) {
	rises := func(i int) bool { return rows[i].Cells[rate].Number > rows[i-1].Cells[rate].Number }
	var turns []int
	for i := 2; i < len(rows); i++ {
		if rises(i) != rises(1) {
			turns = append(turns, i)
		}
	}
	if len(turns) != 1 || turns[0] == len(rows)-1 {
		return first, false
	}
	return rows[turns[0]], true
}

// coreHeading matches the squashed heading of a column that says which CPU a row is of.
var coreHeading = regexp.MustCompile(
	`^(cpu|core|cluster|processor|policy|domain|chip|soc)+s?(id|name|type|kind|index|no)?$`)

// kindsIn returns the texts of an unread column, if they may name kinds of CPU or separate tables. Under an unknown
// heading they must repeat, and must not be numbers. That keeps out voltages and the names of single points.
func kindsIn(t *table.Table, column int) []string {
	names := slices.DeleteFunc(t.Values(column), tabletext.IsBlank)
	isNumber := func(name string) bool { return strings.ContainsAny(name[:1], "0123456789+-.") }
	areRepeatedWords := 2*len(names) <= len(t.Rows) && !slices.ContainsFunc(names, isNumber)
	if areRepeatedWords || coreHeading.MatchString(tabletext.Squash(t.Others[column])) {
		return names
	}
	return nil
}

// firstFall sorts the rows by the column rate, and returns the first two neighbours between which another column falls.
func firstFall(rows []table.Row, rate, column int) (lower, higher table.Row, found bool) {
	rows = slices.DeleteFunc(slices.Clone(rows), func(row table.Row) bool { return row.Cells[column].Text == "" })
	slices.SortFunc(rows, func(a, b table.Row) int { return cmp.Compare(a.Cells[rate].Number, b.Cells[rate].Number) })
	for i := 1; i < len(rows); i++ {
		if rows[i].Cells[column].Number < rows[i-1].Cells[column].Number {
			return rows[i-1], rows[i], true
		}
	}
	return lower, higher, false
}
