package policy

import (
	"math"
	"math/bits"
	"slices"

	"github.com/rtsweep/rtsweep/engine"
)

// A fitter finds cores for tasks, by worst fit or by first fit. With many cores of one speed, it keeps their loads in
// a tree, in which each node has the least load below it. A search goes left wherever the left side has room:
//
//	          0.2                   A task of 0.3 is to fit within 0.7. The left side has room,
//	    0.4         0.2             but its first core does not. So the second core is the
//	0.6    0.4   0.2   0.5          first that fits.
type fitter struct {
	cores []*engine.Core
	// loads holds the load of each core. If hasTree is set, it is the second half of tree.
	loads, tree []float64
	hasTree     bool
}

// Up to scannedCores, it is quicker to look at each core.
const scannedCores = 12

// reset starts a packing onto some empty cores.
func (f *fitter) reset(cores []*engine.Core) {
	isUnlike := func(core *engine.Core) bool { return core.Cluster().TopSpeed != cores[0].Cluster().TopSpeed }
	f.cores, f.hasTree = cores, len(cores) > scannedCores && !slices.ContainsFunc(cores, isUnlike)
	leaves := 1 << bits.Len(uint(len(cores)-1))
	f.tree = zeroed(f.tree, 2*leaves)
	f.loads = f.tree[leaves : leaves+len(cores)]
	for place := len(cores); f.hasTree && place < leaves; place++ {
		f.setLoad(place, math.Inf(1))
	}
}

// setLoad takes a core by its place in the list.
func (f *fitter) setLoad(place int, load float64) {
	node := len(f.tree)/2 + place
	f.tree[node] = load
	for ; f.hasTree && node > 1; node /= 2 {
		f.tree[node/2] = smaller(f.tree[node], f.tree[node^1])
	}
}

// emptiest returns the place of the first core that would have the least load with a task on it.
func (f *fitter) emptiest(task *engine.Task) (best int) {
	if f.hasTree {
		return f.firstWithin(task, f.tree[1]+task.UtilizationOn(f.cores[0]))
	}
	least := math.Inf(1)
	for place, core := range f.cores {
		if load := f.loads[place] + task.UtilizationOn(core); load < least {
			best, least = place, load
		}
	}
	return best
}

// firstWithin returns the place of the first core whose load would be within a limit with a task on it, or -1.
func (f *fitter) firstWithin(task *engine.Task, limit float64) int {
	if !f.hasTree {
		for place, core := range f.cores {
			if f.loads[place]+task.UtilizationOn(core) <= limit {
				return place
			}
		}
		return -1
	}
	added, node, leaves := task.UtilizationOn(f.cores[0]), 1, len(f.tree)/2
	if f.tree[node]+added > limit {
		return -1
	}
	for node < leaves {
		node = 2*node + oneIf(f.tree[2*node]+added > limit)
	}
	return node - leaves
}
