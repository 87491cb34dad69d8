package shrink

import (
	"errors"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

// A Problem is a run of which a formula holds.
type Problem struct {
	Workload engine.Workload
	// Verdict is that of this run.
	Verdict Verdict
	// Capacity is the sum of the top speeds of the cores, and Fastest is the largest of them.
	Capacity, Fastest float64
	// IgnoresJobs says that the formula reads nothing that a simulation finds, so that any horizon gives its value.
	IgnoresJobs bool
	// Judge performs another run. If that run is refused or fails, the formula does not hold.
	Judge func(Trial) Verdict
	// MostSeconds bounds the search. It is compared with the sum of the verdicts' Seconds, and never with a clock.
	MostSeconds float64
}

// A Trial is all that the search changes about a run.
type Trial struct {
	Tasks                    []taskset.Task
	HorizonMs, ArrivalSpread float64
}

// A Verdict is what a run shows.
type Verdict struct {
	// Feasible is the run's column of that name.
	Holds, Feasible bool
	// FirstMissMs is the first missed deadline, or 0 if there is none. It is needed only if the formula holds.
	FirstMissMs float64
	// Seconds is a guess at the run's time, which is the same on every machine.
	Seconds float64
}

// A Result is the smallest run that was found.
type Result struct {
	Trial
	// Runs counts the calls of the judge. IsCutShort says that MostSeconds ended the search.
	Runs       int
	IsCutShort bool
	// WasOverloaded says that the original was overloaded, and so the result may be too.
	WasOverloaded bool
	// IsDrawn says that the work, the arrivals or the releases of some jobs still depend on random numbers.
	IsDrawn bool
}

// ErrNotRepeated says that the judge does not find the formula to hold even of the problem's own tasks.
var ErrNotRepeated = errors.New("the formula does not hold of the same tasks in a file")
