package engine

import (
	"errors"
	"fmt"
	"math"
)

// These errors end a run whose plug-in keeps asking to be called again at once. The engine
// would call it every nanosecond or more often, and a simulated second would take minutes.
var (
	ErrPolicyStalls    = errors.New("the policy keeps asking to be called again at once")
	ErrSchedulerStalls = errors.New("the scheduler keeps asking to be called again at once")
)

// A stallGuard watches for how long a plug-in's answers hold. A few answers that hold for no time are normal,
// as when a job is about to end. So the guard objects only if nearly all are like that.
type stallGuard struct {
	// debt rises by one for each answer that holds for no time, and falls for each other answer.
	debt int64
	// culprit is the method that went too far, and empty if none did.
	culprit string
}

const (
	// noTimeMs is just under a nanosecond, which is the shortest quantum.
	noTimeMs = 0.99e-6
	// A run may have mostStalls answers that hold for no time. Each answer that holds for longer earns it
	// stallsForEachAnswer more.
	mostStalls, stallsForEachAnswer = 2_000_000, 1000
)

// allow returns for how long an answer holds. Once the plug-in has gone too far, an answer for no time holds
// until the next event instead, so that the run comes to its end.
func (g *stallGuard) allow(method string, forMs float64) float64 {
	if !(forMs < noTimeMs) {
		g.debt -= stallsForEachAnswer
		return forMs
	}
	g.debt++
	if g.debt > mostStalls && g.culprit == "" {
		g.culprit = method
	}
	if g.culprit != "" {
		return math.Inf(1)
	}
	return forMs
}

// err returns nil unless the plug-in went too far.
func (g *stallGuard) err(stalls error) error {
	if g.culprit == "" {
		return nil
	}
	return fmt.Errorf("%w: its %s answered millions of times with a time less than a nanosecond ahead; "+
		"to be called only at the next event, answer with an infinite time", stalls, g.culprit)
}
