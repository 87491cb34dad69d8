package policy

import (
	"cmp"
	"math"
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

// bitsOf orders like the number, but for two that are both negative.
func bitsOf(number float64) int64 { return int64(math.Float64bits(number)) }

func numberOf(bits int64) float64 { return math.Float64frombits(uint64(bits)) }

// larger and smaller take no branch, and are quicker than max and min. Of two negative numbers they give the wrong one.
func larger(a, b float64) float64 { return numberOf(max(bitsOf(a), bitsOf(b))) }

func smaller(a, b float64) float64 { return numberOf(min(bitsOf(a), bitsOf(b))) }

// one compiles to no branch.
func oneIf(condition bool) int {
	if condition {
		return 1
	}
	return 0
}

// A coreSet is a set of cores.
type coreSet struct {
	// member is 1 or 0, by core.
	member []int
	size   int
}

func (s *coreSet) reset(cores int) { s.member, s.size = zeroed(s.member, cores), 0 }

func (s *coreSet) set(core *engine.Core, member bool) {
	was := &s.member[core.Index()]
	s.size += oneIf(member) - *was
	*was = oneIf(member)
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

// hasLongDeadline reports whether a task's jobs may overlap, which the classic policies do not provide for.
func hasLongDeadline(task *engine.Task) bool { return task.DeadlineMs() > task.PeriodMs() }

// leftMs returns what is left of the WCET of a task's oldest job, and 0 if it has none.
func leftMs(task *engine.Task) float64 {
	if task.Pending() == 0 {
		return 0
	}
	return task.WCETMs() - task.DoneMs() + doneRoundingMs
}

// doneRoundingMs is the most by which [engine.Task.DoneMs] is off.
const doneRoundingMs = 0x1p-33

// looksAtEachTaskOfCore is the cost of a policy that goes through a core's tasks for each job.
var looksAtEachTaskOfCore = engine.Cost{PerJobAndTaskOfCoreNs: 40}
