package kernel

import (
	"math"
	"math/bits"
	"slices"

	"github.com/rtsweep/rtsweep/engine/internal/state"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

// An agenda gives the first of the tasks' next releases, and of equal ones the lowest leaf's.
// It is a tournament whose nodes are single words: the time since a base, and then the leaf.
// Times over three days ahead all look alike, so the base moves up when one of those wins.
type agenda struct {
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

// reset returns the times, to be filled in before rebuild.
func (a *agenda) reset(count int) []taskset.Time {
	a.nodes = state.Resize(a.nodes, 2<<bits.Len(uint(max(count, 1)-1)))
	a.times = state.Resize(a.times, count)
	return a.times
}

func (a *agenda) rebuild() {
	a.firstAt, a.firstLeaf = state.Never, 0
	if len(a.times) == 0 {
		return
	}
	a.base = slices.Min(a.times)
	leaves := a.nodes[len(a.nodes)/2:]
	for leaf := range leaves {
		leaves[leaf] = math.MaxInt64
	}
	for leaf, at := range a.times {
		leaves[leaf] = a.nodeOf(leaf, at)
	}
	for i := len(leaves) - 1; i > 0; i-- {
		a.nodes[i] = min(a.nodes[2*i], a.nodes[2*i+1])
	}
	a.firstAt, a.firstLeaf = a.base, int(a.nodes[1]&(1<<leafBits-1))
}

func (a *agenda) nodeOf(leaf int, at taskset.Time) int64 {
	return int64(min(at-a.base, farAhead))<<leafBits | int64(leaf)
}

// postpone gives the first leaf a time that is no earlier.
func (a *agenda) postpone(at taskset.Time) {
	a.times[a.firstLeaf] = at
	nodes, winner := a.nodes, a.nodeOf(a.firstLeaf, at)
	mask := uint(len(nodes) - 1)
	_ = nodes[mask] // one check of the bounds for all
	for i := uint(len(nodes))/2 + uint(a.firstLeaf); i > 1; i >>= 1 {
		nodes[i&mask] = winner
		winner = min(winner, nodes[(i^1)&mask])
	}
	a.firstAt, a.firstLeaf = a.base+taskset.Time(winner>>leafBits), int(winner&(1<<leafBits-1))
	if winner>>leafBits == farAhead {
		a.rebuild()
	}
}
