package query

// This file says what failed runs do to the indices.

// failedRuns returns the number of failed runs at each point.
func (d *StudyMeans) failedRuns() []float64 {
	column := d.Table.Numbers[d.Table.Index(d.Manifest.FailedCountColumn())]
	failed := make([]float64, len(d.Rows))
	for point, row := range d.Rows {
		failed[point] = column[row]
	}
	return failed
}

// failedBaselineRuns counts the failed runs that the measure would divide by. That is 0 unless it is a ratio.
func (f *effectFinder) failedBaselineRuns() (runs float64) {
	for i, p := range f.Points {
		if p.IsBaseline {
			runs += f.failed[i]
		}
	}
	return runs
}

// noteFailures counts the points that failed runs have taken away, and those whose means they may have biased.
func (f *effectFinder) noteFailures() {
	var lost, biased int
	for i, p := range f.Points {
		switch {
		case f.failed[i] == 0:
		case p.Runs == 0:
			lost++
		default:
			biased++
		}
	}
	if lost > 0 {
		f.note("%d of %d points are left out, as they have only failed runs", lost, len(f.Points))
	}
	if biased > 0 {
		f.note("at %d of %d points some runs failed; the means are of the surviving runs, "+
			"so they and the indices may be biased", biased, len(f.Points))
	}
	if runs := f.failedBaselineRuns(); runs > 0 {
		f.note("%.0f of the baseline's runs failed, so %s is null in the runs that pair with them", runs, f.Measure)
	}
}
