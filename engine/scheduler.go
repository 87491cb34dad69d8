package engine

import (
	"math"

	"github.com/rtsweep/rtsweep/engine/analysis"
)

// A Scheduler puts the ready jobs in order. In a group of m cores, the first m jobs run. To do more, a scheduler also
// implements any of [Expirer], [Assigner], [Dispatcher] and [Planner].
//
// Like a [Policy], a scheduler never sees the future, and one value of it serves one simulator for run after run.
// Groups that cannot affect each other may be simulated one after the other, so time may go back between groups.
type Scheduler interface {
	// Rank is called when a job becomes ready, which is when it becomes the oldest pending job of its task.
	Rank(job *Job) Rank
}

// A Rank is a job's place in line, and the job with the least rank goes first. Ranks are compared by First, and then
// by Second. Of two jobs with equal ranks, the job whose task has the lower index goes first.
type Rank struct{ First, Second int64 }

// Key turns a float into an integer for a [Rank]. The integers are in the same order as the floats.
func Key(number float64) int64 {
	magnitude := int64(math.Float64bits(math.Abs(number)))
	if number < 0 {
		return -magnitude
	}
	return magnitude
}

// An Expirer is a scheduler whose ranks change. A job is ranked again whenever it starts or stops running, and when
// its rank expires.
type Expirer interface {
	// ExpiryNs is called after Rank. It returns the time at which that rank expires, or [NeverNs].
	ExpiryNs(job *Job) int64
}

// NeverNs is later than any horizon.
const NeverNs = int64(1) << 62

// An Assigner is a scheduler that chooses the jobs of a group itself.
type Assigner interface {
	// Assign is called at each event of a group, and when the forMs of its last answer has passed. It is given the
	// ready jobs, newly ranked and in order. It returns the jobs that may run, the most urgent first, and it may reuse
	// the memory of ready for them.
	Assign(group *Group, ready []*Job) (chosen []*Job, forMs float64)
}

// An Idler is an [Assigner] that is not work-conserving: it may leave a core idle while a job waits, and start that
// job later. A core that takes time to wake cannot foresee such a start.
type Idler interface {
	// MayIdle reports whether the scheduler may leave a core of this group idle while a job waits.
	MayIdle(group *Group) bool
}

// A Planner is a scheduler that has state to set up before a run.
type Planner interface {
	// Plan is called before each run, once every task has been placed on a core or a group.
	Plan(chip *Chip)
}

// Analyzable is a scheduler for which there are schedulability tests.
type Analyzable interface {
	// Order tells the tests in which order the scheduler runs jobs.
	Order() analysis.Order
}
