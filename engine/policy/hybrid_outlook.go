package policy

import (
	"cmp"
	"math"
	"slices"

	"github.com/rtsweep/rtsweep/engine"
)

// marginMs covers the rounding of times to nanoseconds.
const marginMs = 1e-6

// A step is a deadline of a core, counted from now.
type step struct {
	dueMs float64
	// workMs is the most work that can be due by then, and spreadMs the root of the
	// sum of squares of its jobs: a scale for how far it can stray from its mean.
	workMs, spreadMs float64
	// rate is the work that falls due in each later ms, from the step's own task.
	rate float64
}

// slackMs is how long the core could do nothing, and still meet this deadline.
func (s *step) slackMs() float64 { return float64(s.dueMs*(1-1e-12)) - s.workMs - marginMs }

// A history sums the utilizations of a core's finished jobs.
type history struct{ actual, worst float64 }

// meanShare estimates the share of its WCET that a job takes.
func (h *history) meanShare() float64 { return h.actual / h.worst }

// lookAhead returns the coming deadlines of a core's tasks in order, in the memory
// of steps, and learns from their finished jobs.
func lookAhead(steps []step, tasks []*engine.Task, past *history) []step {
	steps = steps[:0]
	for _, task := range tasks {
		oldestMs, nextMs := task.DuesMs()
		steps = append(steps, step{dueMs: nextMs, workMs: task.WCETMs(), rate: task.WCETMs() / task.PeriodMs()})
		if pending := float64(task.Pending()); pending > 0 {
			steps = append(steps, step{dueMs: oldestMs, workMs: float64(pending*task.WCETMs()) - task.DoneMs()})
		} else {
			past.actual += task.DynamicUtilization()
			past.worst += task.Utilization()
		}
	}
	sortSteps(steps)
	return accumulate(steps)
}

// accumulate adds to each step's own work that of the steps before it.
func accumulate(steps []step) []step {
	var last step
	var squares float64
	for i := range steps {
		s := &steps[i]
		squares += float64(s.workMs * s.workMs)
		s.workMs += last.workMs + float64(last.rate*(s.dueMs-last.dueMs))
		s.spreadMs = math.Sqrt(squares)
		last = step{dueMs: s.dueMs, workMs: s.workMs, rate: last.rate + s.rate}
	}
	return steps
}

// fewSteps is the number up to which sorting by insertion is quicker.
const fewSteps = 48

// sortSteps is given steps that are nearly in order, as the tasks are by their windows.
func sortSteps(steps []step) {
	if len(steps) > fewSteps {
		slices.SortFunc(steps, earlier)
		return
	}
	for i := 1; i < len(steps); i++ {
		s, k := steps[i], i
		for ; k > 0 && s.dueMs <= steps[k-1].dueMs && (s.dueMs < steps[k-1].dueMs || earlier(s, steps[k-1]) < 0); k-- {
			steps[k] = steps[k-1]
		}
		steps[k] = s
	}
}

// earlier breaks every tie, so that the sums do not depend on the sorting algorithm.
func earlier(a, b step) int {
	switch {
	case a.dueMs < b.dueMs:
		return -1
	case a.dueMs > b.dueMs:
		return 1
	}
	return cmp.Or(cmp.Compare(a.workMs, b.workMs), cmp.Compare(a.rate, b.rate))
}
