package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// A studyTable is the table of one study, before it is printed. This one has a line for each utilization, and a stack
// of two columns for each policy, one column for each measure:
//
//	              la-dvs             la-realloc
//	utilization   energy   wakeups   energy   wakeups
//	0.2           ...
//
// table_layout.go chooses the lines and the stacks. This file prints them for a terminal or the page, and
// table_paper.go for a paper.
type studyTable struct {
	*view
	// A line has the summary's rows that share their levels in down, and a stack has those that do in across.
	down, across  []*dimension
	lines, stacks [][]int
	measures      []measure
	// unplaced names the parameters that the user put on neither side, while naming some for both.
	unplaced []string
}

// table returns the study's usual table, cut off after some rows.
func (v *view) table(maxRows int) Finding { return v.usualTable().finding(maxRows) }

func (t *studyTable) finding(maxRows int) Finding {
	f := Finding{Title: t.title(), Intro: t.intro(), Header: headerOf(t.down)}
	for _, stack := range t.stacks {
		for _, m := range t.measures {
			f.Header = append(f.Header, strings.Join(t.namesOver(stack, &m), ", "))
		}
	}
	if len(t.across) == 0 && len(t.measures) == 1 && t.y.halfWidth != nil {
		// The line above the table has the whole label.
		f.Header[len(t.down)] = t.labelOf(t.y.metric.Name, words(t.y.metric.Column))
	}
	showsCeiling := t.showsCeiling()
	if showsCeiling {
		f.Header = append(f.Header, t.boundLabel)
	}
	shown := min(len(t.lines), maxRows)
	var marks markTally
	stackOf := t.stackOfEachRow()
	for _, line := range t.lines[:shown] {
		cells := make([]string, len(f.Header))
		copy(cells, labelsOf(t.down, line[0]))
		for _, row := range line {
			for i := range t.measures {
				cells[len(t.down)+stackOf[row]*len(t.measures)+i] = marks.format(&t.measures[i], row) + t.troubleMark(row)
			}
		}
		if showsCeiling {
			cells[len(cells)-1] = marks.format(t.bound, t.bound.soundest(line))
		}
		f.Rows = append(f.Rows, cells)
	}
	notShown := slices.DeleteFunc(slices.Concat(t.lines[shown:]...), func(row int) bool { return t.isRepeat[row] })
	f.Footnotes = slices.Concat(t.repeatNotes(), marks.footnotes(t.study.Pooled != ""), t.y.cutOffFootnote(notShown))
	if len(t.lines) > maxRows {
		f.Intro += fmt.Sprintf("; the first %d of %d rows, all in summary.parquet", maxRows, len(t.lines))
	}
	return f
}

func (t *studyTable) title() string { return printable(cmp.Or(t.study.Title, t.study.Name)) }

// intro says what the cells hold.
func (t *studyTable) intro() string {
	if len(t.measures) == 1 {
		intro := t.y.label + ", " + t.basis()
		if t.trouble != nil {
			intro += "; [mean " + t.trouble.label + "]"
		}
		return intro
	}
	var hasMean, hasShare bool
	for _, m := range t.measures {
		if m.halfWidth != nil {
			hasShare = hasShare || t.hasValues(m.low)
			hasMean = hasMean || !t.hasValues(m.low)
		}
	}
	return t.basisFor(hasMean, hasShare)
}

// namesOver returns the names over one column of values, the outermost first.
func (t *studyTable) namesOver(stack []int, m *measure) (names []string) {
	for _, d := range t.across {
		names = append(names, d.curveName(d.levelOf[stack[0]]))
	}
	if len(t.across) == 0 || len(t.measures) > 1 {
		names = append(names, m.label)
	}
	return names
}

// stackOfEachRow maps each row of the summary to its place in stacks.
func (t *studyTable) stackOfEachRow() []int {
	stackOf := make([]int, t.Summary.Rows())
	for i, stack := range t.stacks {
		for _, row := range stack {
			stackOf[row] = i
		}
	}
	return stackOf
}

// showsCeiling reports whether a last column has the measure's upper bound. All of a line must share that.
func (t *studyTable) showsCeiling() bool {
	if len(t.measures) > 1 || t.bound == nil || t.bound.metric.CeilingOf == "" {
		return false
	}
	byLine := *t.view
	byLine.axes = t.down
	return byLine.sharesBound(t.rows)
}

// troubleMark returns a mark such as " [6.12]" for a point's mean number of missed deadlines.
func (t *studyTable) troubleMark(row int) string {
	if len(t.measures) > 1 || t.trouble == nil || !(t.trouble.mean[row] > 0) {
		return ""
	}
	return fmt.Sprintf(" [%.3g]", t.trouble.mean[row])
}

func headerOf(dimensions []*dimension) (names []string) {
	for _, d := range dimensions {
		name := d.shownName()
		if len(d.params) > 2 {
			name = "variation"
		}
		names = append(names, name)
	}
	return names
}

func labelsOf(dimensions []*dimension, row int) []string {
	return convertAll(dimensions, func(d *dimension) string { return d.levels[d.levelOf[row]].label })
}

// basis says what a cell or a dot stands for, as in "mean ± 95% interval, 10
// reps".
func (v *view) basis() string {
	isShare := v.hasValues(v.y.low)
	return v.basisFor(v.y.halfWidth != nil && !isShare, isShare)
}

// basisFor is the basis of a table with plain means, with shares, with both, or
// with only such values as the greatest.
func (v *view) basisFor(hasMean, hasShare bool) string {
	switch {
	case !hasMean && !hasShare:
		return v.basisOf("of the runs")
	case v.study.Pooled != "" && v.Weight != "":
		return fmt.Sprintf("mean over %s weighted by %s, 95%% interval across reps", v.study.Pooled, printable(v.Weight))
	case !hasMean:
		return v.basisOf("with Wilson's 95% interval")
	case hasShare:
		return v.basisOf("mean ± 95% interval, and shares with Wilson's")
	}
	return v.basisOf("mean ± 95% interval")
}

// basisOf adds the number of runs to the name of a statistic.
func (v *view) basisOf(what string) string {
	counts := convertAll(v.rows, func(row int) float64 { return valueAt(v.y.runs, row) })
	switch {
	case v.study.Pooled != "":
		return fmt.Sprintf("%s over %s", what, v.study.Pooled)
	case v.study.Precision != nil && slices.Min(counts) < slices.Max(counts):
		return fmt.Sprintf("%s, %.0f to %.0f reps", what, slices.Min(counts), slices.Max(counts))
	case v.study.Precision != nil:
		return fmt.Sprintf("%s, %.0f reps", what, counts[0])
	case v.study.Reps == 1:
		return "1 rep"
	case v.Done < v.Total:
		return fmt.Sprintf("%s, up to %d reps", what, v.study.Reps)
	}
	return fmt.Sprintf("%s, %d reps", what, v.study.Reps)
}
