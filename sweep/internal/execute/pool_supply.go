package execute

import (
	"context"
	"iter"
	"math"
	"sync"
	"sync/atomic"
	"time"

	"github.com/rtsweep/rtsweep/sweep/internal/plan"
)

// A worker gets about blockTime of work at once, so that it holds few finished rows and all workers end together.
const (
	blockTime    = 20 * time.Millisecond
	maxBlockRuns = 4096
)

// A supply hands out blocks to the workers, cut to size.
type supply struct {
	plan *plan.Plan
	// pace is the ratio of the real time of the latest blocks to the model's guess, as the bits of a float64.
	pace atomic.Uint64
	// idle counts the workers that have found no block, and wait in case another worker gives some back.
	idle atomic.Int32

	mutex   sync.Mutex
	changed sync.Cond
	next    func() (Block, bool)
	// returned holds the blocks that were given back, the first one last.
	returned []Block
	busy     int
}

// newSupply returns a supply, and a function to call when it is no longer needed.
func newSupply(p *plan.Plan, blocks iter.Seq[Block]) (s *supply, stop func()) {
	s = &supply{plan: p}
	s.changed.L = &s.mutex
	s.pace.Store(math.Float64bits(1))
	s.next, stop = iter.Pull(s.cut(blocks))
	return s, stop
}

// seconds returns the time that a block is expected to take.
func (s *supply) seconds(b *Block) float64 {
	return b.Seconds(s.plan) * math.Float64frombits(s.pace.Load())
}

// take appends at most the given number of blocks to a list, and fewer if they would take longer than blockTime. It
// appends none if all work is done, or ctx has ended. Otherwise the worker must call finish.
func (s *supply) take(ctx context.Context, blocks []Block, most int) []Block {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	for ctx.Err() == nil {
		if blocks = s.gather(blocks, most); len(blocks) > 0 {
			s.busy++
			break
		}
		if s.busy == 0 {
			break
		}
		s.idle.Add(1)
		s.changed.Wait()
		s.idle.Add(-1)
	}
	return blocks
}

func (s *supply) gather(blocks []Block, most int) []Block {
	seconds, runs := 0.0, int64(0)
	for len(blocks) < most && seconds < blockTime.Seconds() && runs < maxBlockRuns {
		var b Block
		var found bool
		if last := len(s.returned) - 1; last >= 0 {
			b, s.returned = s.returned[last], s.returned[:last]
		} else if b, found = s.next(); !found {
			break
		}
		blocks = append(blocks, b)
		seconds += float64(s.seconds(&b))
		runs += b.Runs()
	}
	return blocks
}

// finish says how long a worker took for the blocks that it did, and gives back those that it left.
func (s *supply) finish(done, left []Block, took time.Duration) {
	guessed := 0.0
	for i := range done {
		guessed += float64(done[i].Seconds(s.plan))
	}
	if guessed > 0 {
		s.pace.Store(math.Float64bits(took.Seconds() / guessed))
	}
	s.mutex.Lock()
	defer s.mutex.Unlock()
	for i := len(left) - 1; i >= 0; i-- {
		s.returned = append(s.returned, left[i])
	}
	s.busy--
	s.changed.Broadcast()
}

// cut divides blocks into pieces of about blockTime.
func (s *supply) cut(blocks iter.Seq[Block]) iter.Seq[Block] {
	return func(yield func(Block) bool) {
		for rest := range blocks {
			// The model's guess may be far off for a new point, so its pieces start small and then grow.
			for most := int64(8); rest.Reps > 0; most = min(4*most, maxBlockRuns/int64(len(rest.Points()))) {
				piece := rest
				piece.Reps = 1
				fit := blockTime.Seconds() / s.seconds(&piece)
				piece.Reps = max(1, int64(min(fit, float64(min(most, rest.Reps)))))
				rest.FirstRep += piece.Reps
				rest.Reps -= piece.Reps
				if fit > 0.1 {
					if !yield(piece) {
						return
					}
					continue
				}
				// These runs are so long that it is better to give each its own worker than to share their
				// workload.
				for _, index := range piece.Points() {
					if !yield(NewBlock(int(index), piece.FirstRep, 1)) {
						return
					}
				}
			}
		}
	}
}
