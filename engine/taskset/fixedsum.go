package taskset

import "github.com/rtsweep/rtsweep/rng"

// fixedSum sets the WCETMs of the tasks to a point drawn uniformly from the
// part of the unit cube whose coordinates add up to total.
//
// This is the distribution of Stafford's randfixedsum. His method needs a table
// of tasks × total entries that underflows for large sets; the two rejection
// samplers here are each exact and need no memory.
func fixedSum(tasks []Task, total float64, stream *rng.Stream) {
	count := float64(len(tasks))
	if total+total > count {
		// x and 1-x have mirrored distributions, and small sums are the easy ones.
		fixedSum(tasks, max(0, count-total), stream)
		for i := range tasks {
			tasks[i].WCETMs = 1 - tasks[i].WCETMs
		}
		return
	}
	for range 4 {
		if trySimplex(tasks, total, stream) {
			return
		}
	}
	mean := total / count
	rate, _ := rateForMean(mean, 1e-3, 1/mean, 24)
	for accepted := false; !accepted; {
		accepted = tryTilted(tasks, total, rate, stream)
	}
}

// trySimplex draws from the simplex, and reports whether no entry is above 1.
func trySimplex(tasks []Task, total float64, stream *rng.Stream) bool {
	sum := 0.0
	for i := range tasks {
		tasks[i].WCETMs = stream.Exponential()
		sum += tasks[i].WCETMs
	}
	fits := true
	for i := range tasks {
		tasks[i].WCETMs = tasks[i].WCETMs / sum * total
		fits = fits && tasks[i].WCETMs <= 1
	}
	return fits
}

// tryTilted draws all entries but the last from the density exp(-rate*x) on
// [0, 1]; the last takes what is left. Accepting it with chance exp(-rate*last)
// makes the joint density exp(-rate*total), a constant, whatever the rate.
// With the rate that centres the sum, about one try in sqrt(2πn) succeeds.
func tryTilted(tasks []Task, total, rate float64, stream *rng.Stream) bool {
	mass := 1 - rng.Exp(-rate)
	last := len(tasks) - 1
	for i := range last {
		tasks[i].WCETMs = min(1, -rng.Log(1-float64(mass*stream.Float64()))/rate)
		total -= tasks[i].WCETMs
	}
	tasks[last].WCETMs = total
	return total > 0 && total <= 1 && stream.Exponential() >= rate*total
}

// rateForMean bisects for the rate at which the density exp(-rate*x) on [0, 1] has a mean. It returns the lower end
// of the last interval, and the last rate that it tried.
func rateForMean(mean, low, high float64, steps int) (lower, last float64) {
	for range steps {
		last = float64((low + high) / 2)
		if 1/last-1/(rng.Exp(last)-1) > mean {
			low = last
		} else {
			high = last
		}
	}
	return low, last
}
