package scheduler

import (
	"math"

	"github.com/rtsweep/rtsweep/engine"
)

// This file chooses the jobs that llf.Assign does, but looks only at those whose places are in doubt.
//
// A job's rank stays the same while it waits. The rank of a running job changes all the time, but its laxity never
// grows. So the laxity that it last had is enough to tell that it is safe:
//
//	running, with the laxities last seen    2   3   7   9
//	waiting, with the laxities now          5   8
//
// The jobs at 2 and 3 are safe from the job at 5. Only those at 7 and 9 are ranked again, and compete with the
// waiting jobs for their two cores.

type llfQueues struct {
	// waiting is in the order of Rank.
	waiting engine.Queue
	// running has the jobs with cores, the one that may have the most laxity first. A job leaves it once it is
	// known that the job cannot be preempted.
	running engine.Queue
	// freeCores counts the cores with no job.
	freeCores int
}

func (s *llf) Plan(chip *engine.Chip) {
	s.answer.reset(chip)
	s.groups = resized(s.groups, chip.GroupCount())
	for i := range s.groups {
		q := &s.groups[i]
		q.freeCores = chip.Group(i).CoreCount()
		q.waiting.Reset(roomPerGroup(chip))
		q.running.Reset(q.freeCores)
	}
}

func (s *llf) JobReady(group *engine.Group, job *engine.Job) {
	s.groups[group.Index()].waiting.Push(job, s.Rank(job))
}

func (s *llf) JobGone(group *engine.Group, job *engine.Job) {
	if q := &s.groups[group.Index()]; !q.waiting.Remove(job) {
		q.running.Remove(job)
		q.freeCores++
	}
}

func (s *llf) Dispatch(group *engine.Group) (start, stop []*engine.Job, forMs float64) {
	q := &s.groups[group.Index()]
	s.answer.clear()
	for ; q.freeCores > 0 && q.waiting.Len() > 0; q.freeCores-- {
		job, _ := q.waiting.Pop()
		s.answer.start = append(s.answer.start, job)
	}
	forMs = math.Inf(1)
	if q.waiting.Len() > 0 {
		s.contest(group, q)
		forMs = untilNextQuantumMs(group)
	}
	for _, job := range s.answer.start {
		// The engine may yet credit the job with a sliver of time, so its laxity is not known until it runs.
		q.running.Push(job, engine.Rank{First: math.MinInt64})
	}
	return s.answer.start, s.answer.stop, forMs
}

// contest lets the waiting jobs compete with those running jobs that may have as much laxity as the best of them.
func (s *llf) contest(group *engine.Group, q *llfQueues) {
	nowNs := group.NowNs()
	_, challenge := q.waiting.First()
	doubted := s.answer.stop
	for q.running.Len() > 0 {
		job, bound := q.running.First()
		if bound.First > nowNs-challenge.First {
			break
		}
		q.running.Remove(job)
		if group.Preempts() || !job.Running() {
			q.waiting.Push(job, s.Rank(job))
			doubted = append(doubted, job)
		}
	}
	for range doubted {
		if job, rank := q.waiting.Pop(); job.HasCore() {
			q.running.Push(job, engine.Rank{First: -mostLaxityNs(job, rank.First-nowNs)})
		} else {
			s.answer.start = append(s.answer.start, job)
		}
	}
	for _, job := range doubted {
		if q.waiting.Holds(job) {
			s.answer.stop = append(s.answer.stop, job)
		}
	}
}

// mostLaxityNs returns the most laxity that a job can have from now on. Rounding can add a few nanoseconds to it, and
// a share of the job's length that is far below a millionth.
func mostLaxityNs(job *engine.Job, laxityNs int64) int64 {
	return laxityNs + 4 + int64(min(job.Task().WCETMs()+job.LeftMs(), 1e15))
}
