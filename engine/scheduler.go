package engine

import (
	"math"

	"github.com/rtsweep/rtsweep/engine/analysis"
)

// A Scheduler orders the jobs that are ready; in a group of m cores the first m run. To do
// more it also implements any of [Expirer], [Assigner] and [Planner].
//
// Like a [Policy], it never sees the future, and a value serves one simulator for run after
// run. Groups that cannot affect each other may be simulated one after the other.
type Scheduler interface {
	// Rank is called when a job becomes the oldest of its task.
	Rank(job *Job) Rank
}

// A Rank is a job's place in line: by First, then by Second, then by its task's index. The least goes first.
type Rank struct{ First, Second int64 }

// Key turns a number into a part of a [Rank], in the same order.
func Key(number float64) int64 {
	magnitude := int64(math.Float64bits(math.Abs(number)))
	if number < 0 {
		return -magnitude
	}
	return magnitude
}

// An Expirer is a scheduler whose ranks change. It ranks a job again whenever that starts or
// stops running, and when its rank expires.
type Expirer interface {
	// ExpiryNs is called after Rank. It returns a time, or [NeverNs].
	ExpiryNs(job *Job) int64
}

// NeverNs is later than any horizon.
const NeverNs = int64(1) << 62

// An Assigner is a scheduler that chooses the jobs of a group itself.
type Assigner interface {
	// Assign is called at each event of a group, and when the last answer's forMs has passed.
	// It is given the ready jobs, ranked anew and in order, and returns those that may run,
	// best first. It may use the memory of ready for them.
	Assign(group *Group, ready []*Job) (chosen []*Job, forMs float64)
}

// An Idler is an [Assigner] that is not work-conserving: it may leave a core idle while a job waits,
// and start that job later. A core that takes time to wake cannot foresee that.
type Idler interface {
	// MayIdle reports whether it does so in a group.
	MayIdle(group *Group) bool
}

// A Planner is a scheduler that keeps some state.
type Planner interface {
	// Plan is called before each run, when every task has its home.
	Plan(chip *Chip)
}

// Analyzable is a scheduler for which there are schedulability tests.
type Analyzable interface {
	Order() analysis.Order
}
