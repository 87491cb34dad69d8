package output

import "math"

// Extremes has, for each row of a summary, the runs with the lowest and the greatest value of each measure. Its size
// does not depend on the number of runs.
type Extremes struct {
	// Measures names the metrics and the ratios.
	Measures []string
	Points   []PointExtremes
}

// PointExtremes has the extreme runs of one point.
type PointExtremes struct {
	// Arguments are those of the command sim that single the point out, quoted for a shell.
	Arguments string
	// Ranges has an entry for each of the measures.
	Ranges []RunRange
}

// A RunRange has the runs with the lowest and the greatest value of a measure. Of several such runs it has the one with
// the lowest rep, so the order in which they are added does not matter.
type RunRange struct{ Lowest, Greatest RunValue }

// A RunValue is the value of a measure in one rep.
type RunValue struct {
	Rep   int64
	Value float64
}

// EmptyRunRange returns the range of no runs.
func EmptyRunRange() RunRange {
	return RunRange{Lowest: RunValue{Value: math.Inf(1)}, Greatest: RunValue{Value: math.Inf(-1)}}
}

// IsEmpty reports whether no run has had a value.
func (r *RunRange) IsEmpty() bool { return r.Lowest.Value > r.Greatest.Value }

// Add takes the values of consecutive reps. It passes over a null, which is NaN.
func (r *RunRange) Add(values []float64, firstRep int64) {
	own := EmptyRunRange()
	for i, value := range values {
		// Adding 0 turns -0 into 0.
		if value > own.Greatest.Value {
			own.Greatest = RunValue{firstRep + int64(i), value + 0}
		}
		if value < own.Lowest.Value {
			own.Lowest = RunValue{firstRep + int64(i), value + 0}
		}
	}
	if a, b := own.Greatest, r.Greatest; a.Value > b.Value || a.Value == b.Value && a.Rep < b.Rep {
		r.Greatest = a
	}
	if a, b := own.Lowest, r.Lowest; a.Value < b.Value || a.Value == b.Value && a.Rep < b.Rep {
		r.Lowest = a
	}
}
