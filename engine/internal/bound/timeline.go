package bound

import (
	"cmp"
	"slices"
)

// A timeline has the releases and deadlines of some jobs in order. At a tie, deadlines go first. It gives each job
// a slot, which no other job has while this one is open.
type timeline struct {
	events    []event
	slots     int
	lastDueMs float64

	// byDue lists the jobs by deadline, and slotOf is by job.
	byDue, slotOf, freeSlots []int32
}

// An event is the release or the deadline of a job. It comes afterMs after the one before it.
type event struct {
	afterMs    float64
	job, slot  int32
	isDeadline bool
}

// list takes at least one job. The jobs must be in the order of their releases.
func (t *timeline) list(jobs []job) {
	t.sortByDue(jobs)
	t.events = slices.Grow(t.events[:0], 2*cap(jobs))
	t.slotOf = slices.Grow(t.slotOf[:0], cap(jobs))[:len(jobs)]
	t.slots, t.freeSlots = 0, slices.Grow(t.freeSlots[:0], cap(jobs))
	// Late in a very long window, a float may not tell a deadline from the release just before it. Such a job is
	// left out, which can only lower the bound.
	isEverOpen := func(j int32) bool { return jobs[j].releaseMs < jobs[j].dueMs }
	next, nowMs := int32(0), 0.0
	for _, due := range t.byDue {
		if !isEverOpen(due) {
			continue
		}
		for ; int(next) < len(jobs) && jobs[next].releaseMs < jobs[due].dueMs; next++ {
			if isEverOpen(next) {
				t.slotOf[next] = t.takeSlot()
				t.events = append(t.events, event{jobs[next].releaseMs - nowMs, next, t.slotOf[next], false})
				nowMs = jobs[next].releaseMs
			}
		}
		t.events = append(t.events, event{jobs[due].dueMs - nowMs, due, t.slotOf[due], true})
		t.freeSlots = append(t.freeSlots, t.slotOf[due])
		nowMs = jobs[due].dueMs
	}
}

func (t *timeline) sortByDue(jobs []job) {
	t.byDue = slices.Grow(t.byDue[:0], cap(jobs))
	for i := range jobs {
		t.byDue = append(t.byDue, int32(i))
	}
	slices.SortFunc(t.byDue, func(a, b int32) int { return cmp.Or(cmp.Compare(jobs[a].dueMs, jobs[b].dueMs), int(a-b)) })
	t.lastDueMs = jobs[t.byDue[len(jobs)-1]].dueMs
}

func (t *timeline) takeSlot() int32 {
	if last := len(t.freeSlots) - 1; last >= 0 {
		slot := t.freeSlots[last]
		t.freeSlots = t.freeSlots[:last]
		return slot
	}
	t.slots++
	return int32(t.slots - 1)
}
