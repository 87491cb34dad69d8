package engine

import (
	"cmp"
	"slices"

	"github.com/rtsweep/rtsweep/engine/internal/state"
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

// A sized is a task's index and its density.
type sized struct {
	density state.Share
	index   int
}

// largestFirst lists the tasks in the order in which they are placed, in the memory of order.
func largestFirst(order []sized, tasks []taskset.Task) []sized {
	order = state.Resize(order, len(tasks))
	for i := range tasks {
		order[i] = sized{state.ShareOf(tasks[i].Density()), i}
	}
	slices.SortFunc(order, func(a, b sized) int { return cmp.Compare(b.density, a.density) })
	for rest := order; len(rest) > 0; {
		ties := 1
		for ties < len(rest) && rest[0].density-rest[ties].density <= state.ToleranceShare {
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
		ch.homeFor(t.density).Adopt(ch.state.Tasks[t.index])
	}
}

func (ch *Chip) homeFor(density state.Share) *state.Core {
	room := state.ShareOf(ch.platform.PartitionCapacity) + state.ToleranceShare - density
	emptiest := ch.state.Cores[0]
	var fullest *state.Core
	for _, c := range ch.state.Cores {
		if c.Utilization() < emptiest.Utilization()-state.ToleranceShare {
			emptiest = c
		}
		if ch.platform.Partition == WorstFit || c.Utilization() > room {
			continue
		}
		if ch.platform.Partition == FirstFit {
			return c
		}
		if fullest == nil || c.Utilization() > fullest.Utilization()+state.ToleranceShare {
			fullest = c
		}
	}
	return cmp.Or(fullest, emptiest)
}
