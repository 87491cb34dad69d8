// Package state holds what a policy sees of a run, whichever loop performs it.
//
// A loop embeds a [Task] and a [Core] in its own, and keeps their sums right by calling
// Admit and Finish. What depends on its way of keeping time, it answers as a [Loop].
// Package engine gives users these same values under its own types.
package state

import (
	"github.com/rtsweep/rtsweep/engine/taskset"
)

// Tolerance is allowed in every comparison of times, work or utilizations.
const Tolerance = 1e-9

// Limits of a run.
const (
	MaxCores   = 1024
	MaxHorizon = 1_000_000_000_000 * taskset.Millisecond
)

// Never is later than any release or deadline.
const Never = taskset.Never

// ToMs converts faster than Time.Ms, and may differ from it in the last bit.
func ToMs(t taskset.Time) float64 { return float64(float64(t) * 1e-6) }

// A Share is a utilization or a speed in units of 2^-52, so that sums of them are exact.
type Share int64

// WholeShare is a full core.
const WholeShare = 1 << 52

// ToleranceShare is the tolerance as a share.
var ToleranceShare = ShareOf(Tolerance)

// ShareOf rounds up, so that a speed never falls short of the work it is for.
func ShareOf(fraction float64) Share { return Share(fraction*WholeShare) + 1 }

// Fraction returns the share as a number.
func (s Share) Fraction() float64 { return float64(float64(s) * (1.0 / WholeShare)) }

// RewindAtMs bounds a work clock, and with it the rounding error in the ends of jobs.
const RewindAtMs = 128

// RoundingMs bounds the error that a job adds to a work clock and to the ends
// of jobs, if those are at most aheadMs ahead of it.
func RoundingMs(aheadMs float64) float64 { return float64((RewindAtMs + aheadMs) * 0x1p-51) }

// One returns 1 if a condition holds, and otherwise 0. It compiles to no branch.
func One(condition bool) int {
	if condition {
		return 1
	}
	return 0
}

// Resize returns a slice of length n, with room to spare so that runs of
// similar size do not allocate. Old elements may survive.
func Resize[T any](s []T, n int) []T {
	if n > cap(s) {
		return make([]T, n, n+n/2+16)
	}
	return s[:n]
}
