package output

import "slices"

// The causes of a failed run.
const (
	// CauseExit is a process that ended by itself, with an exit code above 0 or with no answer.
	CauseExit = "exit"
	// CauseSignal is a process that crashed or was killed.
	CauseSignal = "signal"
	// CauseTimeout is a run that took longer than it may.
	CauseTimeout = "timeout"
	// CauseBadAnswer is output that does not give the metrics.
	CauseBadAnswer = "bad-answer"
	// CauseError is an error that the model itself reported, or a panic.
	CauseError = "error"
)

// FailureColumns returns the columns of failures/. They are those of runs/ up to the metrics, and then cause,
// message and attempts.
func (m *Manifest) FailureColumns() []Column {
	return m.annexColumns(
		Column{Name: "cause", Type: Text, Repeats: true},
		Column{Name: "message", Type: Text},
		Column{Name: "attempts", Type: Int, Repeats: true},
	)
}

// CostColumns returns the columns of costs/. They are those of runs/ up to the metrics, and then wall_s, cpu_s,
// peak_memory_mb and host.
func (m *Manifest) CostColumns() []Column {
	return m.annexColumns(
		Column{Name: "wall_s", Type: Float, Unit: "s"},
		Column{Name: "cpu_s", Type: Float, Unit: "s"},
		Column{Name: "peak_memory_mb", Type: Float, Unit: "MB"},
		Column{Name: "host", Type: Text, Repeats: true},
	)
}

func (m *Manifest) annexColumns(own ...Column) []Column {
	columns := m.RunColumns()
	columns = columns[:len(columns)-len(m.Metrics)]
	for _, column := range own {
		// Derived metrics do not count. They come and go, and all files of an annex must have the same columns.
		column.Name = m.freeName(column.Name, m.Metrics)
		columns = append(columns, column)
	}
	return columns
}

// FailedCountColumn returns the name of the summary's column that counts the failed runs of a point.
func (m *Manifest) FailedCountColumn() string { return m.freeName("n_failed", m.AllMetrics()) }

// freeName returns the name for a column that the sweep adds. A parameter or a metric keeps its own name, so ours
// gets a _ at its end for as long as it is taken.
func (m *Manifest) freeName(name string, metrics []Metric) string {
	isParam := func(p Param) bool { return p.Name == name }
	isMetric := func(metric Metric) bool { return metric.Name == name }
	for slices.ContainsFunc(m.Params, isParam) || slices.ContainsFunc(metrics, isMetric) {
		name += "_"
	}
	return name
}
