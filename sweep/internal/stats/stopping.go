package stats

import "math"

// To stop as soon as an interval is narrow would favour the samples that have not yet met a rare outcome. So these
// constants say how much a sample must have seen before its interval is trusted.
const (
	leastReps = 30
	// Student's interval needs this many more reps for each unit of squared skewness.
	repsPerSkew = 100
	// With this many reps, an outcome that comes once in 70 runs is seen 99 times out of 100.
	scoutingReps = 320
	// For a share, the rarer outcome must have been seen either never or this many times.
	leastEvents = 8
	// If a sample spreads by less than this fraction of its mean, its values differ only by rounding.
	rounding = 1e-9
)

// From one round to the next, the number of reps grows by a factor between these two.
const leastGrowth, mostGrowth = 1.2, 4

// A StoppingRule says how many reps a point needs for its interval to have a half-width of at most CI95. The reps
// grow in rounds, and each round is sized from the values so far:
//
//	reps  20 ──► 80 ──► 320 ──► 610 ──► met
//
// IsShare is true if the values are 0 or 1.
type StoppingRule struct {
	CI95               float64
	FirstReps, MaxReps int64
	IsShare            bool
}

// Follow takes a point's values in the order of their reps, and goes through the rounds as far as they reach. If a
// round meets the rule or reaches MaxReps, it returns the reps of that round, and whether the rule is met.
// Otherwise it returns the reps of the next round, which are more than there are values.
func (r *StoppingRule) Follow(values []float64) (reps int64, met bool) {
	for reps = r.FirstReps; reps <= int64(len(values)); {
		needed := r.needed(values[:reps])
		if needed <= float64(reps) || reps == r.MaxReps {
			return reps, needed <= float64(reps)
		}
		next := min(max(float64(1.05*needed), float64(leastGrowth*float64(reps))), float64(mostGrowth*float64(reps)))
		reps = min(r.MaxReps, int64(math.Ceil(next)))
	}
	return reps, false
}

// Rounds estimates the greatest number of rounds that a point takes.
func (r *StoppingRule) Rounds() (rounds int) {
	for reps := r.FirstReps; reps < r.MaxReps; reps *= mostGrowth {
		rounds++
	}
	return rounds + 2
}

// needed estimates how many reps the point needs in all, from the values so far. A null counts as a rep that gave
// no value.
func (r *StoppingRule) needed(values []float64) float64 {
	var n, mean, squares, cubes float64
	for _, value := range values {
		if !math.IsNaN(value) {
			n++
			mean += value
		}
	}
	mean /= n
	for _, value := range values {
		if gap := value - mean; !math.IsNaN(gap) {
			squares += float64(gap * gap)
			cubes += float64(gap * gap * gap)
		}
	}
	var count float64
	switch variance := squares / n; {
	case n < 2 || !r.IsShare && mean == 0 && squares == 0:
		return math.Inf(1) // nothing has happened yet
	case r.IsShare:
		count = r.neededForShare(mean, n)
	case math.Sqrt(variance) <= rounding*math.Abs(mean):
		count = r.neededForSurprise(mean)
	default:
		over := halfWidthOf(squares/(n-1), int64(n)) / r.CI95
		skew := cubes / n / variance / math.Sqrt(variance)
		count = max(n*over*over, leastReps+float64(repsPerSkew*skew*skew), min(r.neededForSurprise(mean), scoutingReps))
	}
	return max(count, leastReps) / n * float64(len(values))
}

// neededForSurprise allows for a run that is unlike all so far. After n runs, such a run may still have a chance of
// 3/n, and it is taken to be off by the whole mean.
func (r *StoppingRule) neededForSurprise(mean float64) float64 { return 3 * math.Abs(mean) / r.CI95 }

func (r *StoppingRule) neededForShare(share, n float64) float64 {
	low, high := Wilson(share, int64(n))
	over := (high - low) / 2 / r.CI95
	rarer := min(share, 1-share)
	if rarer == 0 {
		return n * 2 * over // all of the width is on one side
	}
	return max(n*over*over, leastEvents/rarer)
}
