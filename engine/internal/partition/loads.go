package partition

import (
	"math"
	"math/bits"

	"github.com/rtsweep/rtsweep/engine/internal/state"
)

// A loadTree finds a bin by its load without looking at every bin. The loads are the leaves, and each other node
// holds the lesser of its two children. So the first load of at most 4 is found by going right, and then left:
//
//	      2
//	  5       2
//	7   5   4   2
type loadTree struct {
	// nodes has the root at index 1, and the children of node i at 2i and 2i + 1.
	nodes        []state.Share
	leaves, bins int
}

// suitsLoadTree reports whether there are enough bins to repay a tree, and all are single cores of one speed. A
// task then adds the same load to each.
func suitsLoadTree(bins []bin) bool {
	const leastBins = 32
	if len(bins) < leastBins {
		return false
	}
	speed := bins[0].home.Island().Cluster.TopSpeed
	for i := range bins {
		if bins[i].cores != 1 || bins[i].home.Island().Cluster.TopSpeed != speed {
			return false
		}
	}
	return true
}

func (t *loadTree) reset(bins []bin) {
	t.bins = len(bins)
	t.leaves = 1 << bits.Len(uint(len(bins)-1))
	t.nodes = state.Resize(t.nodes, 2*t.leaves)
	for i := range t.leaves {
		t.nodes[t.leaves+i] = math.MaxInt64
	}
	for i := range bins {
		t.nodes[t.leaves+i] = bins[i].home.Utilization()
	}
	for node := t.leaves - 1; node > 0; node-- {
		t.nodes[node] = min(t.nodes[2*node], t.nodes[2*node+1])
	}
}

func (t *loadTree) set(bin int, load state.Share) {
	t.nodes[t.leaves+bin] = load
	for node := (t.leaves + bin) / 2; node > 0; node /= 2 {
		t.nodes[node] = min(t.nodes[2*node], t.nodes[2*node+1])
	}
}

func (t *loadTree) least() state.Share { return t.nodes[1] }

// firstUpTo returns the first bin whose load is at most a limit. If there is none, it returns the number of bins.
func (t *loadTree) firstUpTo(limit state.Share) int {
	if t.least() > limit {
		return t.bins
	}
	node := 1
	for node < t.leaves {
		node = 2*node + state.One(t.nodes[2*node] > limit)
	}
	return node - t.leaves
}
