package output

// A Step is a corner of the empirical distribution of a measure over some runs.
type Step struct {
	Value float64
	// Runs counts the runs whose own value is at most Value.
	Runs int64
}
