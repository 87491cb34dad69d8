package table

import (
	"slices"
	"strconv"

	"github.com/rtsweep/rtsweep/internal/tabletext"
)

// Where the user names the columns, nothing marks the start of the rows. With the names "name period wcet":
//
//	Engine tasks        a title
//	Task,T (us),C (%)   the file's own header, which gives the units
//	a,10                a row that lacks a cell, and must not pass for a title
//	b,20,4              the first full row
//
// This file tells these lines apart, once the first full row has settled the separator.

// readAbove decides what each line above the first full row is. It is given the indexes of those lines.
func (r *reader) readAbove(lines []string, above []int, userUnit string) {
	h := &r.header
	cellsOf := func(i int) []string {
		return tabletext.WithoutBlankEnd(h.withoutRemark(h.format.splitLine(lines[i], h.separator)))
	}
	ownHeader := -1
	for _, i := range above {
		if h.isOwnHeader(cellsOf(i)) {
			ownHeader = i
		}
	}
	var skipped []string
	for _, i := range above {
		cells := cellsOf(i)
		// Whatever stands above the file's own header is a title.
		if i > ownHeader && h.looksLikeRow(lines[i], cells) && !isCountOf(cells, lines[i+1:]) {
			h.line = i
			r.meets(NamedColumns)
			break
		}
		isUnits := h.hasUnitsOnly(cells)
		if i == ownHeader || i > ownHeader && isUnits {
			r.takeOwnUnits(cells, userUnit)
		}
		if !isUnits && !h.hasColumnNames(cells) {
			skipped = append(skipped, strconv.Itoa(i+1))
		}
	}
	if skipped != nil {
		r.Notef("taken as a title or a header, and not as a row: line %s", tabletext.Join(skipped))
	}
}

// isOwnHeader reports whether cells have no number, and either fill the columns or name some of them.
func (h *header) isOwnHeader(cells []string) bool {
	if slices.ContainsFunc(cells, tabletext.IsNumber) || h.hasUnitsOnly(cells) {
		return false
	}
	return len(cells) == len(h.headings) || h.hasColumnNames(cells)
}

// hasColumnNames reports whether at least two cells name the same columns as the user does.
func (h *header) hasColumnNames(cells []string) bool {
	named := 0
	for i, a := range h.headings[:min(len(cells), len(h.headings))] {
		if a.column >= 0 && h.format.parseHeading(cells[i]).column == a.column {
			named++
		}
	}
	return named >= 2
}

// takeOwnUnits takes units from the file's own header, or from its row of units, for the columns that have none
// yet. Ticks and cycles count as units too, so that the check of the header refuses them. They are let through only
// if the user has given a unit, and so has said how long they are.
func (r *reader) takeOwnUnits(cells []string, userUnit string) {
	h := &r.header
	before := slices.Clone(h.headings)
	h.takeOwnHeader(cells)
	for i := range min(len(cells), len(h.headings)) {
		a := &h.headings[i]
		if a.column < 0 && h.format.TopicOf(cells[i], []string{"1"}) != "" {
			a.text = cells[i] // The review of the ignored columns warns of it.
		}
		if h.unitsOf(i) == nil || a.unit != "" || len(cells[i]) > maxHeadingBytes {
			continue
		}
		c := &h.format.Columns[a.column]
		unit, _ := h.format.unitAndWords(cells[i], c)
		if c.Rates.Has(unit) || unitSign.MatchString(unit) || slices.Contains(foreignUnits, unit) && userUnit == "" {
			a.text, a.unit = cells[i], unit
		}
	}
	if !slices.Equal(before, h.headings) {
		r.meets(NamedColumns)
	}
}

// looksLikeRow tells a row with too few or too many cells from a title that has a number in it.
func (h *header) looksLikeRow(line string, cells []string) bool {
	amounts, words := 0, 0
	for i, cell := range cells {
		switch {
		case h.unitsOf(i) == nil || tabletext.IsBlank(cell):
		case tabletext.IsNumber(cell):
			amounts++
		default:
			words++
		}
	}
	return amounts > words || tabletext.LineOfNumbers.MatchString(line)
}

// isCountOf reports whether a line has only the number of the rows below it. Some generators start their files so.
func isCountOf(cells []string, below []string) bool {
	if len(cells) != 1 || !tabletext.IsQuantity(cells[0]) {
		return false
	}
	rows := 0
	for _, line := range below {
		if !tabletext.IsRuler(line) && !tabletext.IsComment(line) {
			rows++
		}
	}
	return cells[0] == strconv.Itoa(rows)
}
