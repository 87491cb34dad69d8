// Package typeset prints a table of numbers for a paper, in LaTeX or in Markdown. It knows nothing of sweeps.
//
// A table takes these steps:
//
//  1. Each value is rounded to the digits that its interval supports (digits.go).
//  2. The cells of a column are padded, so that their decimal points and their ± line up (align.go).
//  3. markdown.go or latex.go prints them. escape.go keeps users' text from being read as markup.
//
// For LaTeX, width.go estimates how wide the table will be, and fit.go picks a form of it that fits a column.
package typeset

import "slices"

// A Table has some columns of labels, and then some columns of values. All its text is plain, and has no control
// characters.
type Table struct {
	Caption string
	// LabelHeads names each column of labels.
	LabelHeads []string
	// Heads has the names of each column of values, from the outermost to the innermost, as in {"edf", "cores=2"}.
	// All columns have equally many. An outer name may be empty.
	Heads     [][]string
	Rows      []Row
	Footnotes []string
}

// A Row has an entry for each column of its table.
type Row struct {
	Labels []string
	Cells  []Cell
}

// A Cell is a number with its marks. The zero Cell is an empty one.
type Cell struct {
	Number
	// Marks follows the number, as in " n=17". If there is no number, it is the whole cell.
	Marks  string
	IsBold bool
}

func (t *Table) hasBold() bool {
	return slices.ContainsFunc(t.Rows, func(row Row) bool {
		return slices.ContainsFunc(row.Cells, func(c Cell) bool { return c.IsBold })
	})
}
