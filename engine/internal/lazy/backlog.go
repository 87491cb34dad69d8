package lazy

import (
	"math"

	"github.com/rtsweep/rtsweep/engine/internal/state"
)

// A backlog is the unfinished work of a core in a lazy run. Time passes without
// touching it: how much is left follows from the work clock, and which jobs are
// done from how much is left.
//
// Its jobs are a stack, the most urgent on top, each with the work behind it. Here c
// is the most urgent, and the clock reads 10:
//
//	        job   work   behindMs
//	top     c     1      5
//	        b     2      3
//	        a     3      0           emptyAt = 10 + 1 + 5 = 16
//	bottom               -∞
//
// When the clock reads 14, 2 is left. That is no more than what is behind c and b, so
// they are done, and a runs. A new job of work 4 between a and b would have gone in
// above a, with 3 behind it, and added 4 to the behindMs of b and c and to emptyAt.
type backlog struct {
	// emptyAt is the reading of the work clock at which the last job ends.
	emptyAt float64
	// The jobs are in the stacks, above a sentinel at bottom, the most urgent at top.
	// Some may be done already. The next backlog starts at end.
	bottom, top, end place
	// doneDemand is what the core's demand will be once all these jobs are done.
	doneDemand state.Share
	// sleepAfterMs is the rest after which the core turns out to have slept. It is
	// asleep or awake if that is known already.
	sleepAfterMs float64
}

const asleep, awake = -math.MaxFloat64, math.MaxFloat64

// leftMs takes min, as max costs the compiler two more changes of sign.
func (b *backlog) leftMs(clockMs float64) float64 { return -min(clockMs-b.emptyAt, 0) }

// A place is an index into the stacks that needs no bounds check.
type place uint16

// stacks holds the jobs of all backlogs, by place.
type stacks struct {
	key [places]state.JobKey
	// behindMs is the work of the less urgent jobs: a job is done when its backlog
	// is down to it. Just above the top, it is what was left when the top job started.
	behindMs [places]float64
	// unused is the demand that a job and the less urgent ones give up when they end.
	unused [places]state.Share
}

// places has some to spare, so that the arrays do not compete for cache lines.
const places = math.MaxUint16 + 1 + 168

// newBacklog returns an empty backlog at a free place. A task has one job at a
// time, or two if rounding makes the first end just after its deadline; Suits
// rules out more.
func (s *stacks) newBacklog(free place, tasks int) backlog {
	s.behindMs[free], s.unused[free] = math.Inf(-1), 0
	return backlog{bottom: free, top: free, end: free + place(2*tasks+2)}
}

// demand is the sum of u' over a core's tasks, if the job at the top is not done.
func (s *stacks) demand(b *backlog) state.Share { return b.doneDemand + s.unused[b.top] }

// running returns the place of the most urgent job not done when leftMs remains.
func (s *stacks) running(b *backlog, leftMs float64) place {
	top := b.top
	for doneMs := leftMs - state.Tolerance; s.behindMs[top] >= doneMs; {
		top--
	}
	return top
}

// restart replaces jobs that are all done by a new one.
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

// add puts a job among others of which leftMs remains. It returns 1 if the job preempts one.
func (s *stacks) add(b *backlog, leftMs float64, key state.JobKey, workMs float64, unused state.Share) (preemptions int) {
	p := s.running(b, leftMs)
	b.top = p + 1
	if b.top+1 == b.end {
		panic("engine: a feasible core has fallen a whole period behind")
	}
	startMs := s.behindMs[int(p)+1]
	if key.Before(s.key[p]) {
		// A job started at this very instant has not run, so it is not preempted.
		preemptions = state.One(startMs-state.Tolerance > leftMs)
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
	return preemptions
}
