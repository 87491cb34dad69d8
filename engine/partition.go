package engine

import (
	"cmp"
	"slices"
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

// partition gives each task a home. order is scratch space, one entry a task.
func (ch *Chip) partition(order []int) {
	for i := range order {
		order[i] = i
	}
	density := func(i int) share { return ch.byIndex[i].density }
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(density(b), density(a)) })
	for len(order) > 0 {
		ties := 1
		for ties < len(order) && density(order[0])-density(order[ties]) <= toleranceShare {
			ties++
		}
		slices.Sort(order[:ties])
		for _, i := range order[:ties] {
			ch.homeFor(density(i)).adopt(ch.byIndex[i])
		}
		order = order[ties:]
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
