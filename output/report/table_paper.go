package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/output/report/internal/typeset"
)

// forPaper returns the table for LaTeX and Markdown. Unlike the terminal's, it has words and units in its head, and
// digits that follow the intervals.
func (t *studyTable) forPaper(options *TableOptions) *typeset.Table {
	paper := &typeset.Table{Caption: t.title() + ": " + t.intro(), LabelHeads: convertAll(t.down, headInPaper)}
	if options.Format == "markdown" && t.study.Title == "" {
		paper.Caption = "Study " + paper.Caption
	}
	for _, stack := range t.stacks {
		for _, m := range t.measures {
			paper.Heads = append(paper.Heads, t.namesOver(stack, &m))
		}
	}
	showsCeiling := t.showsCeiling()
	if showsCeiling {
		paper.Heads = append(paper.Heads, append(make([]string, len(paper.Heads[0])-1), t.boundLabel))
	}
	var marks paperMarks
	stackOf := t.stackOfEachRow()
	for _, line := range t.lines {
		cells := make([]typeset.Cell, len(paper.Heads))
		for i := range t.measures {
			m := &t.measures[i]
			cellOf := func(row int) *typeset.Cell { return &cells[stackOf[row]*len(t.measures)+i] }
			for _, row := range line {
				*cellOf(row) = marks.cell(m, row, t.troubleMark(row))
			}
			if options.BoldBest && len(t.stacks) > 1 {
				markBest(m, line, cellOf, options.Highest)
			}
		}
		if showsCeiling {
			cells[len(cells)-1] = marks.cell(t.bound, t.bound.soundest(line), "")
		}
		paper.Rows = append(paper.Rows, typeset.Row{Labels: labelsOf(t.down, line[0]), Cells: cells})
	}
	paper.Footnotes = slices.Concat(t.repeatNotes(), baseNotesOf(slices.Concat(t.down, t.across)), marks.footnotesOf(t))
	return paper
}

func headInPaper(d *dimension) string {
	if len(d.params) > 2 {
		return "variation"
	}
	head := func(p *output.Param) string {
		label, _ := d.labels.OfName(p.Name)
		return cmp.Or(printable(label), quantity(p.Column))
	}
	return strings.Join(convertAll(d.params, head), ", ")
}

// paperMarks makes the cells of one table, and remembers which marks they got.
type paperMarks struct {
	markTally
	hasTrouble, hasCount bool
	caveatLines          []string
}

func (p *paperMarks) cell(m *measure, row int, trouble string) typeset.Cell {
	p.count(m, row)
	p.caveatLines = m.withCaveatFootnotes(p.caveatLines, row)
	p.hasTrouble = p.hasTrouble || trouble != ""
	mean, caveats := valueAt(m.mean, row), m.caveatMarks(row)
	if math.IsNaN(mean) {
		return typeset.Cell{Marks: m.marked("–"+caveats, row) + trouble}
	}
	p.hasCount = p.hasCount || m.countMark(row) != ""
	cell := typeset.Cell{Marks: m.marked(m.countMark(row)+caveats, row) + trouble}
	if math.IsNaN(valueAt(m.low, row)) {
		cell.Number = typeset.Mean(mean, valueAt(m.halfWidth, row))
	} else {
		cell.Number = typeset.Share(mean, m.low[row], m.high[row])
	}
	return cell
}

// footnotesOf explains the marks. The readers of a paper see neither the manual nor the table's first line.
func (p *paperMarks) footnotesOf(t *studyTable) (lines []string) {
	if p.hasTrouble {
		lines = append(lines, "In brackets: mean "+t.trouble.label+".")
	}
	if p.hasCount {
		lines = append(lines, "n counts the runs that have a value.")
	}
	return slices.Concat(lines, p.caveatLines, p.footnotes(t.study.Pooled != ""))
}

// markBest makes the best of some rows bold, and with it each that looks as good once both are rounded.
func markBest(m *measure, rows []int, cellOf func(row int) *typeset.Cell, isHighest bool) {
	sign := 1.0
	if isHighest {
		sign = -1
	}
	best := math.Inf(1)
	for _, row := range rows {
		if mean := sign * valueAt(m.mean, row); mean < best {
			best = mean
		}
	}
	// Equal means can be printed with different digits, and then the worst-looking sets the bar.
	bar := math.Inf(-1)
	for _, row := range rows {
		if sign*valueAt(m.mean, row) == best {
			bar = max(bar, sign*cellOf(row).Printed())
		}
	}
	for _, row := range rows {
		cellOf(row).IsBold = sign*cellOf(row).Printed() <= bar
	}
}

// checkBest refuses to mark the best of each row if no table has columns to compare. It names those that have none.
func checkBest(tables []*studyTable) (notes []string, err error) {
	for _, t := range tables {
		if len(t.stacks) < 2 {
			notes = append(notes, fmt.Sprintf("study %s has no columns to compare, so nothing in it is bold", t.study.Name))
		}
	}
	if len(notes) == len(tables) {
		return nil, optionErrorf("--bold-best: each row has only one value of a metric; " +
			"name the parameter to compare with --columns")
	}
	return notes, nil
}

// boldNotes tells of each measure whose worst value is in bold, as far as it is known which end is better.
func (s *Sweep) boldNotes(tables []*studyTable, isHighest bool) (notes []string) {
	for _, t := range tables {
		for _, m := range t.measures {
			note := fmt.Sprintf("the lowest %s is in bold, though more is better; you may mean --highest", m.metric.Name)
			if !isHighest && len(t.stacks) > 1 && s.Manifest.TrueIsBetter(*m.metric) && !slices.Contains(notes, note) {
				notes = append(notes, note)
			}
		}
	}
	return notes
}
