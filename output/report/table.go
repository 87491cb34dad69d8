package report

import (
	"fmt"
	"slices"
)

// table returns a table with a row for each combination of the axes, and a
// column for each series.
func (v *view) table(maxRows int) Finding {
	t := Finding{Title: printable(v.study.Name), Intro: v.y.label + ", " + v.basis(), Header: headerOf(v.axes)}
	for _, s := range groupBy(v.rows, v.series) {
		t.Header = append(t.Header, v.seriesName(s.level))
	}
	showsCeiling := v.bound != nil && v.bound.metric.CeilingOf != "" && v.sharesBound(v.rows)
	if showsCeiling {
		t.Header = append(t.Header, v.boundLabel)
	}
	groups := groupBy(v.rows, v.axes...)
	shown := min(len(groups), maxRows)
	var marks markTally
	for _, g := range groups[:shown] {
		cells := make([]string, len(t.Header))
		copy(cells, labelsOf(v.axes, g.rows[0]))
		for _, s := range groupBy(g.rows, v.series) {
			cells[len(v.axes)+s.level] = marks.format(&v.y, s.rows[0])
			if v.trouble != nil && v.trouble.mean[s.rows[0]] > 0 {
				cells[len(v.axes)+s.level] += fmt.Sprintf(" [%.3g]", v.trouble.mean[s.rows[0]])
			}
		}
		if showsCeiling {
			cells[len(cells)-1] = marks.format(v.bound, v.bound.soundest(g.rows))
		}
		t.Rows = append(t.Rows, cells)
	}
	notShown := slices.DeleteFunc(rowsOf(groups[shown:]), func(row int) bool { return v.isRepeat[row] })
	cutOff := v.y.cutOffFootnote(notShown)
	t.Footnotes = slices.Concat(v.repeatNotes(), marks.footnotes(v.study.Pooled != ""), cutOff)
	if v.trouble != nil {
		t.Intro += "; [mean " + v.trouble.label + "]"
	}
	if len(groups) > maxRows {
		t.Intro += fmt.Sprintf("; the first %d of %d rows, all in summary.parquet", maxRows, len(groups))
	}
	return t
}

// longTable returns a table with a row for each point, and a column for each
// named measure.
func (v *view) longTable(names []string) (Finding, error) {
	dimensions := v.dimensions()
	t := Finding{Title: printable(v.study.Name), Header: headerOf(dimensions)}
	rows := rowsOf(groupBy(v.rows, v.axes...))
	for _, row := range rows {
		cells := make([]string, 0, len(dimensions)+len(names))
		t.Rows = append(t.Rows, append(cells, labelsOf(dimensions, row)...))
	}
	var marks markTally
	var hasMean, hasShare bool
	for _, name := range names {
		m, err := v.findMeasure(name)
		if err != nil {
			return t, err
		}
		if m.halfWidth != nil {
			hasShare = hasShare || v.hasValues(m.low)
			hasMean = hasMean || !v.hasValues(m.low)
		}
		t.Header = append(t.Header, m.label)
		for i, row := range rows {
			t.Rows[i] = append(t.Rows[i], marks.format(&m, row))
		}
	}
	t.Intro = v.basisFor(hasMean, hasShare)
	t.Footnotes = marks.footnotes(v.study.Pooled != "")
	return t, nil
}

func headerOf(dimensions []*dimension) (names []string) {
	for _, d := range dimensions {
		name := d.name()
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
