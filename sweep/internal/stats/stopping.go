package stats

import "math"

// Stopping as soon as an interval is narrow favours the samples that have missed the tail.
// These say how much a sample must have seen before its interval counts.
const (
	leastReps = 30
	// Student's interval needs so many reps for each unit of squared skewness.
	repsPerSkew = 100
	// So many reps show an outcome that comes once in 70 runs, 99 times of 100.
	scoutingReps = 320
	// A share needs none, or so many runs, of each kind.
	leastEvents = 8
	// A sample that spreads by less than this share of its mean has only been rounded.
	rounding = 1e-9
)

// A round has at least this many times the reps of the last, and at most that.
const leastGrowth, mostGrowth = 1.2, 4

// A StoppingRule says how many reps a point needs.
type StoppingRule struct {
	CI95               float64
	FirstReps, MaxReps int64
	IsShare            bool
}

// Follow goes through the rounds that some values, by rep, are enough for. It returns the
// reps of the last round or else of the next, and whether the last has met the rule.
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

// Rounds returns about the most that a point takes.
func (r *StoppingRule) Rounds() (rounds int) {
	for reps := r.FirstReps; reps < r.MaxReps; reps *= mostGrowth {
		rounds++
	}
	return rounds + 2
}

// needed estimates the reps from those so far.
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
		over := HalfWidth(squares/(n-1), int64(n)) / r.CI95
		skew := cubes / n / variance / math.Sqrt(variance)
		count = max(n*over*over, leastReps+float64(repsPerSkew*skew*skew), min(r.neededForSurprise(mean), scoutingReps))
	}
	return max(count, leastReps) / n * float64(len(values))
}

// neededForSurprise allows for a run unlike all so far. One may still come once in n/3, and be off by the whole mean.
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
