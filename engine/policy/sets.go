package policy

import (
	"cmp"
	"slices"

	"github.com/rtsweep/rtsweep/engine"
)

// zeroed returns n zero values, in the memory of s if it has room.
func zeroed[T any](s []T, n int) []T {
	if n > cap(s) {
		s = slices.Grow(s[:0], 2*n+16)
	}
	s = s[:n]
	clear(s)
	return s
}

// larger and smaller are max and min without their care for NaN, which takes half of a tight loop's time.
func larger(a, b float64) float64 {
	if b > a {
		return b
	}
	return a
}

func smaller(a, b float64) float64 {
	if b < a {
		return b
	}
	return a
}

// A coreSet is a set of cores.
type coreSet struct {
	member []bool
	size   int
}

func (s *coreSet) reset(cores int) { s.member, s.size = zeroed(s.member, cores), 0 }

func (s *coreSet) set(core *engine.Core, member bool) {
	switch was := s.member[core.Index()]; {
	case member && !was:
		s.size++
	case was && !member:
		s.size--
	}
	s.member[core.Index()] = member
}

func (s *coreSet) hasOtherThan(core *engine.Core) bool {
	return s.size > 1 || s.size == 1 && !s.member[core.Index()]
}

// windowMs is the time in which a job must run: its period, or a shorter deadline.
func windowMs(task *engine.Task) float64 { return min(task.PeriodMs(), task.DeadlineMs()) }

// homes lists each core's tasks, shortest window first.
type homes struct {
	tasks []*engine.Task
	// The tasks of core i are tasks[starts[i]:starts[i+1]].
	starts []int
}

func (h *homes) list(chip *engine.Chip) {
	h.tasks, h.starts = zeroed(h.tasks, chip.TaskCount()), zeroed(h.starts, chip.CoreCount()+1)
	for i := range h.tasks {
		h.tasks[i] = chip.Task(i)
		h.starts[h.tasks[i].Core().Index()+1]++
	}
	for i := range chip.CoreCount() {
		h.starts[i+1] += h.starts[i]
	}
	slices.SortFunc(h.tasks, func(a, b *engine.Task) int {
		return cmp.Or(a.Core().Index()-b.Core().Index(), cmp.Compare(windowMs(a), windowMs(b)), a.Index()-b.Index())
	})
}

func (h *homes) of(core *engine.Core) []*engine.Task {
	return h.tasks[h.starts[core.Index()]:h.starts[core.Index()+1]]
}
