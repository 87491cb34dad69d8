package engine

import (
	"cmp"
	"slices"

	"github.com/rtsweep/rtsweep/engine/taskset"
)

// A Partition places tasks, largest utilization first, before a run.
type Partition int

// The heuristics. A task that fits no core goes where WorstFit would put it.
const (
	// WorstFit takes the core with the least utilization.
	WorstFit Partition = iota
	// FirstFit takes the first core with room.
	FirstFit
	// BestFit takes the fullest core with room.
	BestFit
)

var toleranceShare = shareOf(Tolerance)

// A sized is a task's index and its density.
type sized struct {
	density share
	index   int
}

// largestFirst lists the tasks in the order in which they are placed, in the memory of order.
func largestFirst(order []sized, tasks []taskset.Task) []sized {
	order = resize(order, len(tasks))
	for i := range tasks {
		order[i] = sized{shareOf(tasks[i].Density()), i}
	}
	slices.SortFunc(order, func(a, b sized) int { return cmp.Compare(b.density, a.density) })
	for rest := order; len(rest) > 0; {
		ties := 1
		for ties < len(rest) && rest[0].density-rest[ties].density <= toleranceShare {
			ties++
		}
		if ties > 1 {
			slices.SortFunc(rest[:ties], func(a, b sized) int { return a.index - b.index })
		}
		rest = rest[ties:]
	}
	return order
}

// partition gives each task a home.
func (ch *Chip) partition(order []sized) {
	for _, t := range order {
		ch.homeFor(t.density).adopt(ch.byIndex[t.index])
	}
}

func (ch *Chip) homeFor(density share) *Core {
	room := shareOf(ch.platform.PartitionCapacity) + toleranceShare - density
	emptiest := &ch.cores[0]
	var fullest *Core
	for i := range ch.cores {
		c := &ch.cores[i]
		if c.utilization < emptiest.utilization-toleranceShare {
			emptiest = c
		}
		if ch.platform.Partition == WorstFit || c.utilization > room {
			continue
		}
		if ch.platform.Partition == FirstFit {
			return c
		}
		if fullest == nil || c.utilization > fullest.utilization+toleranceShare {
			fullest = c
		}
	}
	return cmp.Or(fullest, emptiest)
}
