package lazy

import (
	"math"

	"github.com/rtsweep/rtsweep/engine/internal/state"
)

// A backlog is the unfinished work of a core. Time passes without touching it. How much work is left follows
// from the work clock, and which jobs are done follows from how much is left.
//
// Its jobs are a stack with the most urgent on top, and each job knows the work that waits behind it. Here c is
// the most urgent, and the clock reads 10:
//
//	        job   work   behindMs
//	top     c     1      5
//	        b     2      3
//	        a     3      0           emptyAt = 10 + 1 + 5 = 16
//	bottom               -∞
//
// When the clock reads 14, 2 is left. That is no more than what is behind c and b, so they are done, and a
// runs.
//
// Suppose instead that a job of work 4 had come at 10, more urgent than a but less than b. It would have gone
// in above a, with 3 behind it. That adds 4 to the behindMs of b and c, and to emptyAt.
type backlog struct {
	// emptyAt is the reading of the work clock at which the last job ends.
	emptyAt float64
	// These are places in the stacks. A sentinel lies at bottom, and the jobs lie above it up to top. Some of
	// them may be done already. The next core's backlog starts at end.
	bottom, top, end place
	// doneDemand is what the core's demand will be once all these jobs are done.
	doneDemand state.Share
	// If the core has no job for at least sleepAfterMs, it turns out to have slept. When the answer is known
	// already, this holds the constant asleep or awake.
	sleepAfterMs float64
}

const asleep, awake = -math.MaxFloat64, math.MaxFloat64

// leftMs returns the work that is left at a reading of the clock. It uses min, because max would cost the
// compiler two more changes of sign.
func (b *backlog) leftMs(clockMs float64) float64 { return -min(clockMs-b.emptyAt, 0) }

// A place is an index into the stacks. Its type is so small that it needs no check of the bounds.
type place uint16

// stacks holds the jobs of all backlogs, by place.
type stacks struct {
	key [places]state.JobKey
	// behindMs is the work of the less urgent jobs, so a job is done when its backlog is down to that. The
	// place just above the top holds what was left when the top job started.
	behindMs [places]float64
	// unused is the demand that a job and the less urgent ones give up when they end.
	unused [places]state.Share
}

// places is a little more than is needed, so that the three arrays do not compete for the same cache lines.
const places = math.MaxUint16 + 1 + 168

// newBacklog returns an empty backlog that starts at a free place. It has room for two jobs of each task. A
// task has a second one only if rounding makes the first end just after its deadline, and Suits rules out a
// third.
func (s *stacks) newBacklog(free place, tasks int) backlog {
	s.behindMs[free], s.unused[free] = math.Inf(-1), 0
	return backlog{bottom: free, top: free, end: free + place(2*tasks+2)}
}

// demand returns the sum of u' over a core's tasks. The job at the top must not be done.
func (s *stacks) demand(b *backlog) state.Share { return b.doneDemand + s.unused[b.top] }

// running returns the place of the most urgent job that is not done when leftMs of work remains.
func (s *stacks) running(b *backlog, leftMs float64) place {
	top := b.top
	for doneMs := leftMs - state.Tolerance; s.behindMs[top] >= doneMs; {
		top--
	}
	return top
}

// restart empties a backlog whose jobs are all done, and puts a new job into it.
func (s *stacks) restart(b *backlog, key state.JobKey, workMs float64, unused state.Share) {
	top := b.bottom + 1
	b.top = top
	s.put(int(top), key, 0, unused)
	s.behindMs[int(top)+1] = workMs
}

func (s *stacks) put(at int, key state.JobKey, behindMs float64, unused state.Share) {
	s.key[at] = key
	s.behindMs[at] = behindMs
	s.unused[at] = unused
}

// add puts a job into a backlog that has leftMs of work left. It returns 1 if the job preempts another.
func (s *stacks) add(b *backlog, leftMs float64, key state.JobKey, workMs float64, unused state.Share) (preempts int) {
	p := s.running(b, leftMs)
	b.top = p + 1
	if b.top+1 == b.end {
		panic("engine: a feasible core has fallen a whole period behind")
	}
	startMs := s.behindMs[int(p)+1]
	if key.Before(s.key[p]) {
		// A job started at this very instant has not run, so it is not preempted.
		preempts = state.One(startMs-state.Tolerance > leftMs)
		startMs = leftMs
	} else {
		s.key[b.bottom] = key // stops the loop
		for ; s.key[p].Before(key); p-- {
			leftMs = s.behindMs[p]
			s.put(int(p)+1, s.key[p], leftMs+workMs, s.unused[p]+unused)
		}
	}
	s.put(int(p)+1, key, leftMs, s.unused[p]+unused)
	s.behindMs[int(b.top)+1] = startMs + workMs
	return preempts
}
