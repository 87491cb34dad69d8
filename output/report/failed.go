package report

import (
	"fmt"
	"math"
	"slices"
)

// This file says what failed runs have cost each value, and how a table marks
// that. failed_figures.go has the marks of the figures.
//
// Runs seldom fail at random. If the slowest ones time out, the mean of the
// others is too low, and its interval does not show it. So no such value is
// shown without a mark.

// These marks follow a value in a table, each with its count, as in "4.20 †3".
const (
	ownMark      = "†"
	baselineMark = "‡"
)

// A loss counts the failed runs that a value lacks.
type loss struct {
	// own counts those of the point itself. baseline counts those of the point
	// that a ratio divides by.
	own, baseline int
}

func (l loss) isNone() bool { return l == loss{} }

func (l loss) runs() int { return l.own + l.baseline }

// failedColumn returns the number of failed runs in each row of the summary. It
// returns nil if no run has failed, neither there nor in a baseline that is left out.
func (s *Sweep) failedColumn() []float64 {
	hasAny := func(name string) bool {
		column := s.Summary.Index(name)
		return column >= 0 && slices.ContainsFunc(s.Summary.Numbers[column], func(runs float64) bool { return runs > 0 })
	}
	if !hasAny(s.Manifest.FailedCountColumn()) && !hasAny(s.Manifest.FailedBaselineColumn()) {
		return nil
	}
	return s.Summary.Numbers[s.Summary.Index(s.Manifest.FailedCountColumn())]
}

// lossAt returns what a row's value lacks. A ratio pairs runs by their rep, so
// the baseline's failures count only if they left one of the row's own runs
// without a partner.
func (m *measure) lossAt(row int) (l loss) {
	if m.failed == nil {
		return l
	}
	l.own = int(m.failed[row])
	partner, isPaired := m.baselineOf[row]
	switch lacksRuns := valueAt(m.count, row) < valueAt(m.runs, row); {
	case lacksRuns && m.failedInBaseline != nil:
		l.baseline = int(m.failedInBaseline[row])
	case lacksRuns && isPaired && partner != row:
		l.baseline = int(m.failed[partner])
	}
	if l.baseline > 0 {
		// A rep in which both runs failed is lost only once.
		l.baseline = min(l.baseline, int(m.runs[row]-m.count[row]))
	}
	return l
}

// lossOver adds up the losses of some rows.
func (m *measure) lossOver(rows []int) (sum loss) {
	for _, row := range rows {
		l := m.lossAt(row)
		sum.own += l.own
		sum.baseline += l.baseline
	}
	return sum
}

// isLost reports whether a row has failed runs and no value.
func (m *measure) isLost(row int) bool {
	return !m.lossAt(row).isNone() && math.IsNaN(valueAt(m.mean, row))
}

// marked adds a row's marks to the text of its value. A point that has only
// failed runs reads "failed †5".
func (m *measure) marked(text string, row int) string {
	l := m.lossAt(row)
	if l.own > 0 && valueAt(m.runs, row) == 0 {
		text = "failed"
	}
	if l.own > 0 {
		text += fmt.Sprintf(" %s%d", ownMark, l.own)
	}
	if l.baseline > 0 {
		text += fmt.Sprintf(" %s%d", baselineMark, l.baseline)
	}
	return text
}

// soundest returns the row that best stands for several with about the same
// value. That is the first with no loss, or else the first with a value.
func (m *measure) soundest(rows []int) int {
	best := slices.IndexFunc(rows, func(row int) bool { return m.lossAt(row).isNone() })
	if best < 0 {
		best = slices.IndexFunc(rows, func(row int) bool { return !m.isLost(row) })
	}
	return rows[max(best, 0)]
}

// A markTally formats the cells of one table, and remembers which marks they
// got.
type markTally struct{ seen loss }

func (t *markTally) format(m *measure, row int) string {
	t.count(m, row)
	return m.format(row)
}

func (t *markTally) count(m *measure, row int) {
	l := m.lossAt(row)
	t.seen.own += l.own
	t.seen.baseline += l.baseline
}

// footnotes explains the marks that were used. Each line is short enough for
// one column of a paper.
func (t *markTally) footnotes(isPooled bool) (lines []string) {
	if t.seen.isNone() {
		return nil
	}
	if t.seen.own > 0 {
		lines = append(lines, ownMark+" counts the runs that failed.")
	}
	if t.seen.baseline > 0 {
		lines = append(lines, baselineMark+" counts the failed runs of the baseline.")
	}
	lines = append(lines, "A marked value is of the surviving runs, and may be biased.")
	if isPooled {
		lines = append(lines, "It leaves out any point at which no run survived.")
	}
	return lines
}

// cutOffFootnote counts the points with failed runs among the rows that a table
// has no room for. It returns nil if there are none.
func (m *measure) cutOffFootnote(rows []int) []string {
	points := 0
	for _, row := range rows {
		if m.lossAt(row).own > 0 {
			points++
		}
	}
	if points == 0 {
		return nil
	}
	return []string{fmt.Sprintf("Runs failed at %d of the points that are not shown.", points)}
}
