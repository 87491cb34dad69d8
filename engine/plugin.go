package engine

import (
	"github.com/rtsweep/rtsweep/engine/analysis"
	"github.com/rtsweep/rtsweep/engine/internal/state"
)

// A Tester is a schedulability test. Like a [Policy], one value of it serves one simulator for run after run.
type Tester interface {
	// Test reports whether some tasks meet all their deadlines on one core, or on one group of cores. It is asked for
	// the verdict of each group, and wherever a built-in test would be: when a partition looks for room, and when a
	// policy looks for the least speed. The system has at least one task, and is valid only during the call.
	Test(system *analysis.System) bool
}

// A Partitioner gives each task its first home. Like a [Policy], one value of it serves one simulator for run after
// run.
type Partitioner interface {
	// Place returns the group for a task, or nil to leave the task to [WorstFit]. Under partitioning, each core is a
	// group. The tasks come largest first, unless [Scheduling].InGivenOrder is set. A task that is not placed yet has
	// no core.
	Place(chip *Chip, task *Task) *Group
}

// A Resetter is a [Tester] or a [Partitioner] that has state.
type Resetter interface {
	// Reset is called before the first task of a run is placed. It may be called twice for one run.
	Reset()
}

// A Partial is a plug-in that learns only at run time which of its optional methods it has, as one does that wraps
// another. A method that it does not offer counts as missing.
type Partial interface {
	// Offers takes the name of a method, such as "Pace".
	Offers(method string) bool
}

// As returns a plug-in as one of the optional interfaces, given the name of that interface's method. It is a type
// assertion that respects [Partial]:
//
//	governor, governs := engine.As[engine.Governor](policy, "Pace")
func As[T any](plugin any, method string) (as T, is bool) {
	if partial, isPartial := plugin.(Partial); isPartial && !partial.Offers(method) {
		return as, false
	}
	as, is = plugin.(T)
	return as, is
}

// A partitionerAdapter lets the placer call a user's partitioner.
type partitionerAdapter struct{ chip *Chip }

func (a partitionerAdapter) GroupFor(task *state.Task) (index int) {
	group := a.chip.platform.Partitioner.Place(a.chip, (*Task)(task))
	if group == nil {
		return -1
	}
	return group.index
}

func reset(plugin any) {
	if resetter, hasState := plugin.(Resetter); hasState {
		resetter.Reset()
	}
}
