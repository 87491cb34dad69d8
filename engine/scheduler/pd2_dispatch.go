package scheduler

import (
	"math"

	"github.com/rtsweep/rtsweep/engine"
)

// This file chooses the jobs that pd2.Assign does, but looks at a job only when its window opens or it has run.
// A job goes round three queues, once for each subtask:
//
//	early ──► open ──► placed
//	  ▲        ▲         │
//	  └────────┴─────────┘  at the start of the next slot

type pd2Queues struct {
	// early has the jobs whose windows may not be open yet, by the slot in which they open.
	early engine.Queue
	// open has the jobs that may run, in the order of Rank.
	open engine.Queue
	// placed has the jobs that were given cores for this slot, and some may be gone by now.
	placed []*engine.Job
	// allRun says that no job of placed waits for its core to wake.
	allRun bool
	// ready counts the group's ready jobs.
	ready int
}

func (s *pd2) resetQueues(chip *engine.Chip) {
	s.answer.reset(chip)
	s.groups = resized(s.groups, chip.GroupCount())
	for i := range s.groups {
		q := &s.groups[i]
		q.early.Reset(roomPerGroup(chip))
		q.open.Reset(roomPerGroup(chip))
		q.placed = resized(q.placed, chip.Group(i).CoreCount())[:0]
		q.ready = 0
	}
}

func (s *pd2) JobReady(group *engine.Group, job *engine.Job) {
	q := &s.groups[group.Index()]
	q.ready++
	s.queue(q, job, group.NowNs()/s.quantumNs)
}

func (s *pd2) JobGone(group *engine.Group, job *engine.Job) {
	q := &s.groups[group.Index()]
	q.ready--
	if !q.open.Remove(job) {
		q.early.Remove(job)
	}
}

// queue puts a job where its next subtask belongs in a slot.
func (s *pd2) queue(q *pd2Queues, job *engine.Job, slot int64) {
	t := s.subtaskOf(job)
	if opens := t.firstSlot(); opens > slot {
		q.early.Push(job, engine.Rank{First: opens})
	} else {
		q.open.Push(job, t.rank())
	}
}

func (s *pd2) Dispatch(group *engine.Group) (start, stop []*engine.Job, forMs float64) {
	q := &s.groups[group.Index()]
	s.answer.clear()
	if q.ready == 0 {
		return nil, nil, math.Inf(1)
	}
	nowNs := group.NowNs()
	slot, inSlot := nowNs/s.quantumNs, nowNs%s.quantumNs > 0
	switch {
	case !inSlot:
		s.beginSlot(group, slot)
	case !q.allRun:
		s.stopWaiting(group, slot)
	}
	q.allRun = inSlot
	return s.answer.start, s.answer.stop, untilNextQuantumMs(group)
}

// beginSlot gives the cores to the best of the jobs whose windows are open.
func (s *pd2) beginSlot(group *engine.Group, slot int64) {
	q := &s.groups[group.Index()]
	for q.early.Len() > 0 {
		job, opens := q.early.First()
		if opens.First > slot {
			break
		}
		q.early.Remove(job)
		q.open.Push(job, s.Rank(job))
	}
	before := s.answer.stop
	for _, job := range q.placed {
		if isPlacedIn(group, job) {
			s.queue(q, job, slot)
			before = append(before, job)
		}
	}
	q.placed = q.placed[:0]
	for len(q.placed) < group.CoreCount() && q.open.Len() > 0 {
		job, _ := q.open.Pop()
		q.placed = append(q.placed, job)
		if !job.HasCore() {
			s.answer.start = append(s.answer.start, job)
		}
	}
	for _, job := range before {
		if q.early.Holds(job) || q.open.Holds(job) {
			s.answer.stop = append(s.answer.stop, job)
		}
	}
}

// stopWaiting takes the core from each job that is not running yet, although its slot has begun.
func (s *pd2) stopWaiting(group *engine.Group, slot int64) {
	q := &s.groups[group.Index()]
	for _, job := range q.placed {
		if isPlacedIn(group, job) && !job.Running() {
			s.queue(q, job, slot)
			s.answer.stop = append(s.answer.stop, job)
		}
	}
}

// isPlacedIn tells whether a job of placed is still there. If it is gone, its task may even have moved to another group.
func isPlacedIn(group *engine.Group, job *engine.Job) bool {
	return job.HasCore() && job.Task().Core() == group.Home()
}
