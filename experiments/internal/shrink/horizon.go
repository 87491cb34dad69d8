package shrink

// This file chooses how long a candidate is simulated. A short run is quick, but proves little: any set misses no
// deadline in its first nanosecond. So a short run only sifts the candidates, and a full run decides.

import (
	"math"

	"github.com/rtsweep/rtsweep/engine"
)

const (
	// A full run may always have this many jobs, however few the original had.
	ampleJobs = 20_000
	// A full run need not cover more of its longest periods than this.
	amplePeriods = 100
	// A short run covers at least this many.
	shortPeriods = 8
)

// fullHorizonMs returns the original's horizon, unless the set's times are now on quite another scale.
func (s *search) fullHorizonMs(tasks set) float64 {
	horizonMs := s.Workload.Horizon.Ms()
	periods := min(amplePeriods, horizonMs/s.original.longestPeriod())
	if wantedMs := periods * tasks.longestPeriod(); horizonMs < wantedMs/2 {
		horizonMs = roundUp(wantedMs)
	}
	mostJobs := max(ampleJobs, s.Workload.Horizon.Ms()*s.original.jobsPerMs())
	if mostMs := mostJobs / tasks.jobsPerMs(); horizonMs > 2*mostMs {
		horizonMs = roundUp(mostMs)
	}
	return min(horizonMs, engine.MaxHorizon.Ms())
}

func (s set) jobsPerMs() (rate float64) {
	for i := range s {
		rate += 1 / s[i].period
	}
	return rate
}

// roundUp rounds a time up to one significant digit.
func roundUp(ms float64) float64 { return roundAt(ms, magnitude(ms), math.Ceil) }

// shortHorizonMs returns the length of a run that sifts, or 0 if such a run would save little.
func (s *search) shortHorizonMs(tasks set) float64 {
	shortMs := float64(s.siftPeriods * tasks.longestPeriod())
	if shortMs > s.fullHorizonMs(tasks)/4 {
		return 0
	}
	return shortMs
}

// chooseSieve sets the length of short runs, after the best set has changed. They are of no use if the formula does
// not hold in a short run of that set, as one about the total energy may not.
func (s *search) chooseSieve() {
	s.siftPeriods = max(shortPeriods, 2*s.firstMissMs/s.best.longestPeriod())
	if shortMs := s.shortHorizonMs(s.best.set); shortMs > 0 && !s.judge(s.best, shortMs).Holds {
		s.siftPeriods = 0
	}
}

// shownHorizonMs returns the horizon for showing the best set. It ends at the first miss, if the formula holds by then.
func (s *search) shownHorizonMs() float64 {
	fullMs := s.fullHorizonMs(s.best.set)
	if s.firstMissMs == 0 || s.IgnoresJobs {
		return fullMs
	}
	// A formula about tardiness needs the late job to finish, so somewhat longer runs are tried too.
	for horizonMs := math.Ceil(s.firstMissMs); horizonMs < fullMs && s.ctx.Err() == nil; horizonMs *= 2 {
		if s.judge(s.best, horizonMs).Holds {
			return horizonMs
		}
	}
	return fullMs
}
