package typeset

import (
	"math"
	"slices"
)

// The sizes of a two-column paper in IEEEtran. The height leaves room for a caption.
const (
	ColumnWidthPt = 252
	PageWidthPt   = 516
	PageHeightPt  = 640
)

// A column has this much space on each side: LaTeX's own \tabcolsep, or less in a table that would be too wide.
const (
	usualPaddingPt = 6
	tightPaddingPt = 3
)

// A tabular is one form of a table in LaTeX.
type tabular struct {
	*Table
	*ruler
	columns []column
	// widest has the parts that each column's numbers are padded to, and bodyPt the width of its cells.
	widest []parts
	bodyPt []float64
	// A name in the head is broken into lines if it is wider than both headPt and the cells under it.
	headPt    float64
	paddingPt float64
	// footnoteLines has the footnotes, broken so that they never make a table wider than a column.
	footnoteLines []string
}

// SizePt estimates how large the result of [Table.WriteLaTeX] is in a table of IEEEtran.
func (t *Table) SizePt() (widthPt, heightPt float64) {
	fitted := t.fitted()
	lines := len(t.Rows) + len(fitted.footnoteLines)
	for depth := range t.Heads[0] {
		most := 1
		for _, s := range fitted.spans(depth) {
			most = max(most, len(fitted.linesOf(s)))
		}
		lines += most
	}
	return fitted.totalPt(), float64(lines * linePt)
}

// fitted returns the roomiest form of the table that fits a column, or else the page. If none does, it returns the
// narrowest.
func (t *Table) fitted() *tabular {
	form := &tabular{Table: t, ruler: newRuler(), columns: t.columns()}
	for i := range form.columns {
		form.measure(&form.columns[i])
	}
	for _, footnote := range t.Footnotes {
		form.footnoteLines = append(form.footnoteLines, form.wrapped(footnote, ColumnWidthPt-1)...)
	}
	for _, roomPt := range []float64{ColumnWidthPt, PageWidthPt} {
		for _, form.paddingPt = range []float64{usualPaddingPt, tightPaddingPt} {
			for _, form.headPt = range []float64{math.Inf(1), 90, 70, 50, 0} {
				if form.totalPt() <= roomPt {
					return form
				}
			}
		}
	}
	return form
}

func (t *tabular) measure(c *column) {
	widest := c.widestParts((*Cell).parts, t.widthPt)
	bodyPt := 0.0
	for _, text := range widest {
		bodyPt += t.widthPt(text)
	}
	for _, cell := range c.cells {
		bodyPt = max(bodyPt, t.widthPt(cell.Marks))
	}
	t.widest = append(t.widest, widest)
	t.bodyPt = append(t.bodyPt, bodyPt)
}

// linesOf returns the lines of a name in the head.
func (t *tabular) linesOf(s span) []string {
	return t.wrapped(s.name, max(t.headPt, t.across(t.bodyPt[s.first:s.end])))
}

// across returns the width of some neighbouring columns, with the space between them.
func (t *tabular) across(widthsPt []float64) float64 {
	totalPt := float64(2 * t.paddingPt * float64(len(widthsPt)-1))
	for _, widthPt := range widthsPt {
		totalPt += widthPt
	}
	return totalPt
}

// totalPt returns the width of the form. As in TeX, a text that is wider than its columns widens the last of them.
func (t *tabular) totalPt() float64 {
	widthsPt := slices.Clone(t.bodyPt)
	makeRoom := func(s span, lines []string) {
		for _, line := range lines {
			widthsPt[s.end-1] += max(0, t.widthPt(line)-t.across(widthsPt[s.first:s.end]))
		}
	}
	for depth := range slices.Backward(t.Heads[0]) {
		for _, s := range t.spans(depth) {
			makeRoom(s, t.linesOf(s))
		}
	}
	makeRoom(span{end: len(widthsPt)}, t.footnoteLines)
	return t.across(widthsPt)
}

// ColumnsThatFit counts how many columns of values, from the left, fit a column of the paper beside the labels.
func (t *Table) ColumnsThatFit() (count int) {
	for count < len(t.Heads) {
		fewer := *t
		fewer.Heads = t.Heads[:count+1]
		if fewer.fitted().totalPt() > ColumnWidthPt {
			break
		}
		count++
	}
	return count
}

// FitsWithShortHeads reports whether the table would fit a column of the paper if each name in its head were short.
func (t *Table) FitsWithShortHeads() bool {
	const shortLetters = 4
	shortened := func(names []string) (short []string) {
		for _, name := range names {
			letters := []rune(name)
			short = append(short, string(letters[:min(len(letters), shortLetters)]))
		}
		return short
	}
	other := *t
	other.LabelHeads, other.Heads = shortened(t.LabelHeads), nil
	for _, names := range t.Heads {
		other.Heads = append(other.Heads, shortened(names))
	}
	return other.fitted().totalPt() <= ColumnWidthPt
}
