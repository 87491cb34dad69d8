package policy

import (
	"cmp"
	"math"
	"slices"

	"github.com/rtsweep/rtsweep/engine"
)

// outlooks keeps the coming deadlines of each core in order, from one plan to the next. Only
// the tasks that have been released since then get new places:
//
//	before    A:12  B:15  C:31          A's job, and the next of B and of C
//	B comes   A:12  b:15  C:31  B:35    its job b, and its next
//	A ends          b:15  C:31  B:35
type outlooks struct {
	// byCore has each core's deadlines. Its times are from the start of the run.
	byCore [][]deadline
	// staleMs is by task: when its deadlines may change.
	staleMs []float64
	// These are scratch space.
	fresh []deadline
	steps []step
}

// A deadline with no rate is that of a pending job. Each task has one other, for its next.
type deadline struct {
	dueMs, rate float64
	task        *engine.Task
}

func (o *outlooks) start(chip *engine.Chip) {
	if cap(o.byCore) < chip.CoreCount() {
		o.byCore = make([][]deadline, 2*chip.CoreCount())
	}
	o.byCore = o.byCore[:chip.CoreCount()]
	for i := range o.byCore {
		o.byCore[i] = zeroed(o.byCore[i], min(2*chip.TaskCount(), 128))[:0]
	}
	o.staleMs = zeroed(o.staleMs, chip.TaskCount())
	o.fresh, o.steps = zeroed(o.fresh, 2*chip.TaskCount()+1), zeroed(o.steps, 2*chip.TaskCount())
	for i := range chip.TaskCount() {
		o.add(chip.Task(i), chip.Task(i).Core())
	}
}

// add leaves it to the next look to find the task its places.
func (o *outlooks) add(task *engine.Task, core *engine.Core) {
	o.byCore[core.Index()] = append(o.byCore[core.Index()], deadline{rate: 1, task: task})
	o.staleMs[task.Index()] = 0
}

func (o *outlooks) move(task *engine.Task, from, to *engine.Core) {
	o.byCore[from.Index()] = slices.DeleteFunc(o.byCore[from.Index()], func(d deadline) bool { return d.task == task })
	o.add(task, to)
}

func (o *outlooks) shortestWindowMs(core *engine.Core) float64 {
	shortestMs := math.Inf(1)
	for _, d := range o.byCore[core.Index()] {
		shortestMs = min(shortestMs, windowMs(d.task))
	}
	return shortestMs
}

// look is lookAhead, without the sorting.
func (o *outlooks) look(core *engine.Core, past *history) []step {
	nowMs := core.NowMs()
	deadlines := o.update(core.Index(), nowMs)
	steps, learnt := o.steps[:len(deadlines)], *past
	nowMs = float64(nowMs * (1 + 1e-15)) // for the rounding of the two times
	for i := range deadlines {
		d := &deadlines[i]
		s, pending := &steps[i], d.task.Pending()
		s.dueMs, s.rate = d.dueMs-nowMs, d.rate
		s.workMs = d.task.WCETMs()
		if d.rate == 0 {
			s.workMs = float64(float64(pending)*s.workMs) - d.task.DoneMs()
		}
		isDone := float64(one(pending == 0))
		learnt.actual += float64(isDone * d.task.DynamicUtilization())
		learnt.worst += float64(isDone * d.task.Utilization())
	}
	*past = learnt
	return accumulate(steps)
}

// update drops a core's deadlines that no longer hold, and merges in the new ones.
func (o *outlooks) update(core int, nowMs float64) []deadline {
	kept, fresh := o.byCore[core], o.fresh
	keptCount, freshCount := 0, 0
	staleByMs := float64(nowMs*(1+1e-15)) + marginMs
	for _, d := range kept {
		// Arithmetic, because each branch here would be a coin toss.
		isStale, isNext := one(o.staleMs[d.task.Index()] <= staleByMs), one(d.rate > 0)
		kept[keptCount], fresh[freshCount] = d, d
		keptCount += (1 - isStale) & (isNext | one(d.task.Pending() > 0))
		freshCount += isStale & isNext
	}
	kept, fresh = kept[:keptCount], fresh[:freshCount]
	for i, d := range fresh {
		oldestMs, nextMs := d.task.DuesMs()
		fresh[i] = deadline{nowMs + nextMs, d.task.WCETMs() / d.task.PeriodMs(), d.task}
		if d.task.Pending() > 0 {
			fresh = append(fresh, deadline{nowMs + oldestMs, 0, d.task})
		}
		if d.task.Pending() < 2 {
			o.staleMs[d.task.Index()] = nowMs + nextMs - d.task.DeadlineMs()
		}
	}
	o.byCore[core] = merge(kept, fresh)
	return o.byCore[core]
}

func one(condition bool) int {
	if condition {
		return 1
	}
	return 0
}

// merge puts deadlines in any order among those that are in order.
func merge(kept, fresh []deadline) []deadline {
	if len(fresh) > fewSteps {
		slices.SortStableFunc(fresh, func(a, b deadline) int { return cmp.Compare(a.dueMs, b.dueMs) })
	}
	for i := 1; i < len(fresh); i++ {
		d, k := fresh[i], i
		for ; k > 0 && d.dueMs < fresh[k-1].dueMs; k-- {
			fresh[k] = fresh[k-1]
		}
		fresh[k] = d
	}
	left := len(kept)
	all := append(kept, fresh...)
	for right := len(fresh); right > 0; right-- {
		for ; left > 0 && all[left-1].dueMs > fresh[right-1].dueMs; left-- {
			all[left+right-1] = all[left-1]
		}
		all[left+right-1] = fresh[right-1]
	}
	return all
}
