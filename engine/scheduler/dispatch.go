package scheduler

import (
	"slices"

	"github.com/rtsweep/rtsweep/engine"
)

// This file has what the dispatchers of llf, pd2 and run share.

// An answer is the memory in which a dispatcher lists the jobs that start and stop.
type answer struct{ start, stop []*engine.Job }

// reset makes room for any answer on a chip.
func (a *answer) reset(chip *engine.Chip) {
	a.start = slices.Grow(a.start[:0], chip.CoreCount())
	a.stop = slices.Grow(a.stop[:0], chip.CoreCount())
}

func (a *answer) clear() { a.start, a.stop = a.start[:0], a.stop[:0] }

// resized returns a list of some length. It keeps the old elements, so that their memory serves the next run too.
func resized[T any](list []T, length int) []T {
	list = list[:cap(list)]
	return slices.Grow(list, max(0, length-len(list)))[:length]
}

// roomPerGroup is room for the jobs of a group with over twice an even share of the tasks, so that a queue seldom
// has to grow.
func roomPerGroup(chip *engine.Chip) int {
	return min(chip.TaskCount(), 2*chip.TaskCount()/chip.GroupCount()+64)
}
