package kernel

import (
	"math"
	"math/bits"

	"github.com/rtsweep/rtsweep/engine/internal/state"
)

// A tournament is a tree that gives the least of a fixed number of keys. Of equal keys, the lowest index wins.
// Each node holds the winner of its two children, so a new key replays only the matches above its leaf:
//
//	       3               first
//	  5         3          nodes 2 and 3
//	5   8     3   9        nodes 4 to 7, the leaves with the indexes 0 to 3
//
// The children of node i are 2i and 2i+1. Node 1 is not stored, since first holds the winner.
type tournament struct {
	nodes  []node
	leaves int
	first  node
}

type node struct {
	key   int64
	index int
}

// farMs is later than anything. Its key is also later than any time in nanoseconds.
const (
	farMs  = 0x1p1000
	farKey = (1000 + 1023) << 52
)

// keyOf turns a time that is not negative into a key, and keeps the order.
func keyOf(ms float64) int64 { return int64(math.Float64bits(ms)) }

// timeOf undoes keyOf.
func timeOf(key int64) float64 { return math.Float64frombits(uint64(key)) }

func (t *tournament) firstMs() float64 { return timeOf(t.first.key) }

// reset makes room for so many keys, and sets each to farKey.
func (t *tournament) reset(count int) {
	t.leaves = 1 << bits.Len(uint(max(count, 1)-1))
	t.nodes = state.Resize(t.nodes, 2*t.leaves)
	t.first = node{key: farKey}
	for i := range t.nodes {
		t.nodes[i] = t.first
	}
}

func (t *tournament) set(index int, key int64) {
	nodes := t.nodes
	for i := t.leaves + index; i > 1; i >>= 1 {
		nodes[i] = node{key, index}
		rival := nodes[i^1]
		// A rival on the left also wins a tie. This compiles to no branch.
		if rival.key < key+int64(i&1) {
			key, index = rival.key, rival.index
		}
	}
	t.first = node{key, index}
}
