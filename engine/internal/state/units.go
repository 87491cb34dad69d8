// Package state holds what a policy sees of a run, whichever loop performs it.
//
// Each loop embeds a [Task] and a [Core] in its own types, and keeps their sums right by calling Admit and
// Finish. Questions about time depend on how a loop keeps it, so each loop answers those itself, as a [Loop].
// Package engine gives users these same values under its own types.
package state

import (
	"github.com/rtsweep/rtsweep/engine/taskset"
)

// Tolerance is allowed in every comparison of times, work or utilizations.
const Tolerance = 1e-9

// ToleranceMs returns the work that may be left of a finished job, given the longest WCET of the run. If that
// is over 1 s, the last bits of a float are no longer small beside Tolerance.
func ToleranceMs(longestMs float64) float64 { return max(Tolerance, 1e-12*longestMs) }

// Limits of a run.
const (
	MaxCores   = 1024
	MaxHorizon = 1_000_000_000_000 * taskset.Millisecond
)

// Never is later than any release or deadline.
const Never = taskset.Never

// ToMs converts a time to ms. It is quicker than Time.Ms, and may differ from it in the last bit.
func ToMs(t taskset.Time) float64 { return float64(float64(t) * 1e-6) }

// A Share is a utilization or a speed, in units of 2^-52. It is a whole number, so that sums of shares are
// exact.
type Share int64

// WholeShare is a full core.
const WholeShare = 1 << 52

// ToleranceShare is the tolerance as a share.
var ToleranceShare = ShareOf(Tolerance)

// ShareOf converts a fraction to a share. It rounds up, so that a speed never falls short of the work it is
// for.
func ShareOf(fraction float64) Share { return Share(fraction*WholeShare) + 1 }

// Fraction returns the share as a number.
func (s Share) Fraction() float64 { return float64(float64(s) * (1.0 / WholeShare)) }

// SleepAfterMs returns the shortest gap that a core sleeps through, given its threshold. The result is capped,
// so that a core with no task sleeps even if the threshold is infinite.
func SleepAfterMs(thresholdMs float64) float64 { return min(thresholdMs-Tolerance, 2*ToMs(MaxHorizon)) }

// RewindAtMs is the reading after which a work clock is set back to 0. Small readings keep the rounding error
// in the ends of jobs small.
const RewindAtMs = 128

// RoundingMs returns the most error that one job adds to a work clock and to the ends of other jobs, if those
// lie at most aheadMs ahead of the clock.
func RoundingMs(aheadMs float64) float64 { return float64((RewindAtMs + aheadMs) * 0x1p-51) }

// One returns 1 if a condition holds, and otherwise 0. It compiles to no branch.
func One(condition bool) int {
	if condition {
		return 1
	}
	return 0
}

// Resize returns a slice of length n, which may still hold old elements. If it has to allocate, it leaves room
// to spare, so that later runs of a similar size do not.
func Resize[T any](s []T, n int) []T {
	if n > cap(s) {
		return make([]T, n, n+n/2+16)
	}
	return s[:n]
}
