package analysis

// This file says how much rounding the tests allow for. They must allow some, or 0.1 + 0.2 ms
// of work would not fit in 0.3 ms. They must not allow more than the simulator does, or it
// would see a miss in a set that has passed.

const (
	// toleranceMs is the least time by which the simulator tells two moments apart.
	toleranceMs = 1e-9
	// loadTolerance is the most by which a sum of loads may exceed its limit.
	loadTolerance = 1e-12
	// sumRounding is the share of a sum of times that may be due to rounding.
	sumRounding = 1e-15
)

// slackMs returns how much of a sum of times may be due to rounding.
func slackMs(sumMs float64) float64 { return toleranceMs/2 + float64(sumRounding*sumMs) }

// tieMs returns the distance within which the simulator treats the end of a job
// and a release as simultaneous.
func (a *Analyzer) tieMs() float64 {
	longestMs := 0.0
	for i := range a.tasks {
		longestMs = max(longestMs, a.tasks[i].wcetMs)
	}
	// The simulator's tolerance is an amount of work, which takes longer on a
	// slow core.
	return max(toleranceMs/min(1, a.system.Speed), 1e-12*longestMs)
}

// isWithin reports whether a sum of loads is at most its limit, apart from a
// harmless excess.
func (a *Analyzer) isWithin(sum, limit float64) bool {
	return sum <= limit || sum <= limit+loadTolerance && a.isHarmless(float64(sum/limit)-1)
}

// isHarmless reports whether cores may have a tiny share more work than they can do. A load of
// 1 + 10^-12 is harmless if all periods are 10 ms: jobs end 10^-11 ms late, which the simulator
// takes for a tie. If the periods are an hour, they end 3.6 ns late, and that is a miss.
func (a *Analyzer) isHarmless(excess float64) bool {
	isRounding := excess <= float64(len(a.tasks)+2)*0x1p-52
	// A speed other than 1 comes from a policy that searches for a lower speed.
	// Such a policy adds a far larger margin to the speed that it finds.
	if isRounding || a.system.Speed != 1 {
		return true
	}
	span := hyperperiod(a.tasks)
	for i := range a.tasks {
		span = max(span, a.tasks[i].deadline)
	}
	return excess*span.Ms() <= a.tieMs()/2
}
