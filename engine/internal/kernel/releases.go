package kernel

import (
	"math"
	"math/bits"
	"slices"

	"github.com/rtsweep/rtsweep/engine/internal/state"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

// A releaseQueue holds the time of each task's next release, and gives the first. Of equal times, the lowest
// leaf's comes first.
//
// It is a tournament whose nodes are single words, so that a match is one min. A node's high bits are the time
// since a base, and its low 14 bits are the leaf. That leaves room for three days, and all later times look
// alike. When one of those wins, the base moves up and the tree is built again.
type releaseQueue struct {
	firstAt   taskset.Time
	firstLeaf int

	nodes []int64
	times []taskset.Time
	base  taskset.Time
}

const (
	leafBits = 14
	farAhead = 1<<(62-leafBits) - 1
)

// reset makes room for so many tasks. The caller must fill in the times that it returns, and then call rebuild.
func (q *releaseQueue) reset(count int) []taskset.Time {
	q.nodes = state.Resize(q.nodes, 2<<bits.Len(uint(max(count, 1)-1)))
	q.times = state.Resize(q.times, count)
	return q.times
}

func (q *releaseQueue) rebuild() {
	q.firstAt, q.firstLeaf = state.Never, 0
	if len(q.times) == 0 {
		return
	}
	q.base = slices.Min(q.times)
	leaves := q.nodes[len(q.nodes)/2:]
	for leaf := range leaves {
		leaves[leaf] = math.MaxInt64
	}
	for leaf, at := range q.times {
		leaves[leaf] = q.nodeOf(leaf, at)
	}
	for i := len(leaves) - 1; i > 0; i-- {
		q.nodes[i] = min(q.nodes[2*i], q.nodes[2*i+1])
	}
	q.firstAt, q.firstLeaf = q.base, int(q.nodes[1]&(1<<leafBits-1))
}

func (q *releaseQueue) nodeOf(leaf int, at taskset.Time) int64 {
	return int64(min(at-q.base, farAhead))<<leafBits | int64(leaf)
}

// postpone gives the first leaf a new time, which must not be earlier than its old one.
func (q *releaseQueue) postpone(at taskset.Time) {
	q.times[q.firstLeaf] = at
	nodes, winner := q.nodes, q.nodeOf(q.firstLeaf, at)
	mask := uint(len(nodes) - 1)
	_ = nodes[mask] // this one check of the bounds spares those in the loop
	for i := uint(len(nodes))/2 + uint(q.firstLeaf); i > 1; i >>= 1 {
		nodes[i&mask] = winner
		winner = min(winner, nodes[(i^1)&mask])
	}
	q.firstAt, q.firstLeaf = q.base+taskset.Time(winner>>leafBits), int(winner&(1<<leafBits-1))
	if winner>>leafBits == farAhead {
		q.rebuild()
	}
}
