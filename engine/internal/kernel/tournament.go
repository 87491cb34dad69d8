package kernel

import (
	"math"
	"math/bits"

	"github.com/rtsweep/rtsweep/engine/internal/state"
)

// A tournament gives the least of some keys, and of equal ones the lowest index.
// Match i is between nodes 2i and 2i+1, and its winner is node i.
type tournament struct {
	matches [][2]node
	first   node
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

// keyOf returns a key that orders like a number that is not negative.
func keyOf(ms float64) int64 { return int64(math.Float64bits(ms)) }

func (t *tournament) firstMs() float64 { return math.Float64frombits(uint64(t.first.key)) }

// reset makes all keys far.
func (t *tournament) reset(count int) {
	t.matches = state.Resize(t.matches, 1<<bits.Len(uint(max(count, 1)-1)))
	t.first = node{key: farKey}
	for i := range t.matches {
		t.matches[i] = [2]node{t.first, t.first}
	}
}

func (t *tournament) set(index int, key int64) {
	matches := t.matches
	for i := uint(len(matches) + index); i > 1; i >>= 1 {
		match, side := &matches[i>>1], i&1
		match[side] = node{key, index}
		rival := match[side^1]
		// A rival on the left also wins a tie. This compiles to no branch.
		if rival.key < key+int64(side) {
			key, index = rival.key, rival.index
		}
	}
	t.first = node{key, index}
}
