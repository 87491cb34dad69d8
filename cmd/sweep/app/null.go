package app

import (
	"slices"

	"github.com/rtsweep/rtsweep/experiments"
	"github.com/rtsweep/rtsweep/output"
)

// noValueNote says that a measure is null in every run, and what would give it values.
func noValueNote(m *output.Manifest, measure string) string {
	note := "no run has a value of " + measure
	metric, _, _ := m.FindMeasure(measure)
	if advice := experiments.AdviceOnNull(m, metric.Name); advice != "" {
		note += "; " + advice
	}
	return note
}

// noValueNotes explains each of some measures of which a table shows only dashes, although it has runs.
func noValueNotes(m *output.Manifest, summary *output.Batch, measures []string) (notes []string) {
	countsAny := func(name string) bool {
		column := summary.Index(name)
		return column < 0 || slices.ContainsFunc(summary.Numbers[column], func(count float64) bool { return count > 0 })
	}
	for _, name := range measures {
		name, _ = m.CutStatistic(name)
		metric, _, _ := m.FindMeasure(name)
		note := noValueNote(m, metric.Name)
		if countsAny(output.RunCountColumn) && !countsAny(metric.Name+output.CountSuffix) && !slices.Contains(notes, note) {
			notes = append(notes, note)
		}
	}
	return notes
}
