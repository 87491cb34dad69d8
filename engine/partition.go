package engine

import "github.com/rtsweep/rtsweep/engine/internal/partition"

// A Partition places tasks on cores, or on groups of them, before a run.
type Partition int

// The heuristics. A task that fits no core goes where WorstFit would put it. A load is a
// share of the core's top speed, with the task on it.
const (
	// WorstFit takes the core with the least load.
	WorstFit = Partition(partition.WorstFit)
	// FirstFit takes the first core with room.
	FirstFit = Partition(partition.FirstFit)
	// BestFit takes the fullest core with room.
	BestFit = Partition(partition.BestFit)
	// AsGiven takes the task's own Core.
	AsGiven = Partition(partition.AsGiven)
	// Efficient takes the core with room on which the task adds the least power.
	Efficient = Partition(partition.Efficient)
)
