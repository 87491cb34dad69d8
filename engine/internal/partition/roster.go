package partition

import (
	"iter"
	"math"

	"github.com/rtsweep/rtsweep/engine/internal/state"
)

// A roster lists the tasks of each core by rising index, so that a test of one bin need not look at all tasks.
// The lists are linked, and so need the same memory however the tasks are spread.
type roster struct {
	// first is by core, and next is by task.
	first, next []int
}

// endOfList is above the index of any task.
const endOfList = math.MaxInt

func (r *roster) reset(chip *state.Chip) {
	r.first, r.next = state.Resize(r.first, len(chip.Cores)), state.Resize(r.next, len(chip.Tasks))
	for i := range r.first {
		r.first[i] = endOfList
	}
}

// linkTo returns the link in a core's list that leads to a task, or to where the task belongs.
func (r *roster) linkTo(core *state.Core, task int) *int {
	link := &r.first[core.Index()]
	for *link < task {
		link = &r.next[*link]
	}
	return link
}

// add takes a single step if the tasks come by falling index.
func (r *roster) add(core *state.Core, task int) {
	link := r.linkTo(core, task)
	r.next[task], *link = *link, task
}

func (r *roster) remove(core *state.Core, task int) { *r.linkTo(core, task) = r.next[task] }

func (r *roster) of(core *state.Core) iter.Seq[int] {
	return func(yield func(int) bool) {
		task := r.first[core.Index()]
		for task != endOfList && yield(task) {
			task = r.next[task]
		}
	}
}
