package taskset

import "github.com/rtsweep/rtsweep/rng"

// fixedSum sets the WCETMs of the tasks to utilizations that add up to total. They are drawn uniformly from all
// such vectors with no entry above 1.
//
// For example, take 4 tasks and a total of 2.5. What each lacks of 1 adds up to 1.5, so we draw that smaller sum.
// trySimplex cuts 1.5 into four random parts. If no part is above 1, we are done: 0.2, 0.7, 0.1 and 0.5 give 0.8,
// 0.3, 0.9 and 0.5. In a large, heavy set some part is nearly always above 1, so after four tries we turn to
// tryTilted.
//
// This is the distribution of Stafford's randfixedsum. His method needs a table of tasks × total entries, which
// underflows for large sets. The two rejection samplers here are each exact, and need no memory.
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
		accepted = !skipsHopelessTry(len(tasks), total, rate, stream) && tryTilted(tasks, total, rate, stream)
	}
}

// trySimplex draws uniformly from all vectors with the sum total, and reports whether no entry is above 1.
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

// tryTilted draws all entries but the last from the density exp(-rate*x) on [0, 1]. The last takes what is left,
// and the vector is accepted with the chance exp(-rate*last). The density of an accepted vector is then
// exp(-rate*total). That is the same for all vectors, so they are uniform, whatever the rate.
//
// The rate only decides how many tries it takes. With the one that makes the mean sum equal to total, about one try
// in sqrt(2πn) succeeds.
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

// skipsHopelessTry reports whether the next try of tryTilted would leave the last entry far outside [0, 1], as most
// tries do. If so, it takes that try's draws from the stream. It is quick because it takes one logarithm of a product
// in place of a sum of logarithms.
func skipsHopelessTry(count int, total, rate float64, stream *rng.Stream) bool {
	// The two ways round differently, but by less than 10^-7 in 10,000 entries if the rate is within its limits.
	const margin, leastRate, mostRate = 1e-3, 1e-3, 10
	if rate < leastRate || rate > mostRate {
		return false
	}
	mass, ahead := 1-rng.Exp(-rate), *stream
	product, logarithm := 1.0, 0.0
	for range count - 1 {
		product *= 1 - float64(mass*ahead.Float64())
		if product < 1e-200 {
			logarithm += rng.Log(product)
			product = 1
		}
	}
	last := total + (logarithm+rng.Log(product))/rate
	if last > -margin && last < 1+margin {
		return false
	}
	*stream = ahead
	return true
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
