package policy

import (
	"cmp"
	"math"
	"slices"

	"github.com/rtsweep/rtsweep/engine"
)

// zeroed returns n zero values. It reuses the memory of s if that has room, so that later runs allocate nothing.
func zeroed[T any](s []T, n int) []T {
	if n > cap(s) {
		s = slices.Grow(s[:0], 2*n+16)
	}
	s = s[:n]
	clear(s)
	return s
}

// bitsOf returns the bits of a number, and numberOf undoes that. The bits compare as the numbers do, unless both
// numbers are negative.
func bitsOf(number float64) int64 { return int64(math.Float64bits(number)) }

func numberOf(bits int64) float64 { return math.Float64frombits(uint64(bits)) }

// larger and smaller are quicker than max and min, because they take no branch. If both numbers are negative, they
// return the wrong one.
func larger(a, b float64) float64 { return numberOf(max(bitsOf(a), bitsOf(b))) }

func smaller(a, b float64) float64 { return numberOf(min(bitsOf(a), bitsOf(b))) }

// oneIf returns 1 if a condition holds, and otherwise 0. The compiler turns it into code with no branch.
func oneIf(condition bool) int {
	if condition {
		return 1
	}
	return 0
}

// windowMs returns the time in which a job must run. That is its task's period, or its deadline if that is shorter.
func windowMs(task *engine.Task) float64 { return min(task.PeriodMs(), task.DeadlineMs()) }

// homes lists the tasks of each core, with the shortest window first.
type homes struct {
	tasks []*engine.Task
	// The tasks of core i are tasks[starts[i]:starts[i+1]].
	starts []int
}

func (h *homes) list(chip *engine.Chip) {
	h.tasks = zeroed(h.tasks, chip.TaskCount())
	h.starts = zeroed(h.starts, chip.CoreCount()+1)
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

// leftMs returns what is left of the WCET of a task's oldest job, rounded up. It is 0 if the task has no job pending.
func leftMs(task *engine.Task) float64 {
	if task.Pending() == 0 {
		return 0
	}
	return task.WCETMs() - task.DoneMs() + doneRoundingMs
}

// doneRoundingMs is the most by which [engine.Task.DoneMs] is off.
const doneRoundingMs = 0x1p-33

// looksAtEachCore is the cost of a policy that goes through all cores for each job, to find it a better one.
var looksAtEachCore = engine.Cost{PerJobNs: 100, PerJobAndCoreNs: 2.5}

// looksAtEachTaskOfCore is the cost of a policy that goes through a core's tasks for each job.
var looksAtEachTaskOfCore = engine.Cost{PerJobNs: 120, PerJobAndTaskOfCoreNs: 12}
