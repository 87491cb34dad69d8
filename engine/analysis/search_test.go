package analysis_test

import "slices"

// This file finds the longest responses of a small set by trying every way in which it can run.
// It follows the rules of docs/schedulers.md, and shares no code with the tests that it judges.
//
// Time goes in whole ticks. At each, every task may release a job or not, with any delay since
// its arrival that the jitter and the period allow. A job may have any work up to its WCET.
// A state holds only times relative to now, so there are finitely many, and each is visited once.
//
// Whole ticks leave out one thing that matters. Without preemption, a job can start a moment
// before a tick, and so block the jobs of that tick for all but that moment. It then ends a
// moment before a tick too, and so does each job that follows it with no pause. A state is
// "early" while that lasts.

const (
	maxTasks   = 4
	maxCores   = 3
	maxBacklog = 8
	// unwatched is the limit of a task whose responses are of no interest.
	unwatched = -1
)

// A smallTask has its times in ticks.
type smallTask struct{ wcet, period, deadline, jitter, priority int }

type smallSet struct {
	tasks []smallTask
	cores int
	// scheduler is edf, rm, dm or fp.
	scheduler                     string
	nonPreemptive                 bool
	preemptionCost, migrationCost int
}

type taskState struct {
	// sinceArrival stops growing once it rules out no release.
	sinceArrival int8
	// ages has the time since the arrival of each pending job, the oldest first.
	ages    [maxBacklog]int8
	pending int8
	// left is the work of the oldest job, and 0 until that has started.
	left int8
	// lastCore counts from 1. It is 0 if the task has not run, or if it makes no difference.
	lastCore int8
	running  bool
}

type state struct {
	tasks [maxTasks]taskState
	early bool
	// turn is the task whose releases come next. After the last, the cores run for a tick.
	turn int8
}

type search struct {
	smallSet
	// limits has the response that each task is not to exceed. The search ends when one does.
	limits   []int
	exceeded bool
	// longest has the longest response of each task so far.
	longest []int
	seen    map[state]struct{}
	todo    []state
	// isCut says that some states were left out, as they were too many.
	isCut bool
}

// searchAll visits every state that the set can reach, but no more than maxStates.
func searchAll(set smallSet, limits []int, maxStates int) *search {
	s := &search{smallSet: set, limits: limits, longest: make([]int, len(set.tasks)), seen: map[state]struct{}{}}
	var start state
	for i, task := range set.tasks {
		start.tasks[i].sinceArrival = int8(task.period + task.jitter)
	}
	s.visit(start)
	for next := 0; next < len(s.todo) && !s.exceeded; next++ {
		if next > maxStates {
			s.isCut = true
			break
		}
		s.expand(s.todo[next])
	}
	return s
}

func (s *search) visit(now state) {
	if _, isSeen := s.seen[now]; !isSeen {
		s.seen[now] = struct{}{}
		s.todo = append(s.todo, now)
	}
}

func (s *search) expand(now state) {
	if now.turn == 0 && s.nonPreemptive && s.isIdle(now) {
		for i := range s.tasks {
			s.release(now, i, func(next state) {
				next.early = true
				s.dispatch(next, s.visit)
			})
		}
	}
	s.takeTurn(now)
}

// takeTurn tries all that one task may release now. It goes straight on through the turns that
// release nothing, to keep fewer states.
func (s *search) takeTurn(now state) {
	if int(now.turn) == len(s.tasks) {
		s.dispatch(now, s.tick)
		return
	}
	s.release(now, int(now.turn), s.visit)
	now.turn++
	s.takeTurn(now)
}

func (s *search) isIdle(now state) bool {
	return !slices.ContainsFunc(now.tasks[:], func(t taskState) bool { return t.pending > 0 })
}

// release goes on with each way in which a task can release one more job now.
func (s *search) release(now state, i int, then func(state)) {
	task, before := s.tasks[i], now.tasks[i]
	for delay := 0; delay <= task.jitter && delay+task.period <= int(before.sinceArrival); delay++ {
		if s.limits[i] == unwatched && before.pending > 0 {
			return // One job is enough to block the others.
		}
		if before.pending == maxBacklog {
			s.isCut = true
			return
		}
		next := now
		t := &next.tasks[i]
		t.sinceArrival = int8(delay)
		t.ages[t.pending] = int8(delay)
		t.pending++
		then(next)
	}
}

// rank returns the place in line of a task's oldest job. The least goes first.
func (s *search) rank(now *state, i int) [3]int {
	task, arrival := s.tasks[i], -int(now.tasks[i].ages[0])
	switch s.scheduler {
	case "edf":
		return [3]int{arrival + task.deadline, arrival, i}
	case "rm":
		return [3]int{task.period, i}
	case "dm":
		return [3]int{task.deadline, i}
	}
	return [3]int{task.priority, arrival, i}
}

// choose returns the tasks that run next, the best first.
func (s *search) choose(now *state, chosen []int) []int {
	for i := range s.tasks {
		if s.nonPreemptive && now.tasks[i].running {
			return append(chosen[:0], i)
		}
		if now.tasks[i].pending > 0 {
			chosen = append(chosen, i)
		}
	}
	slices.SortFunc(chosen, func(i, k int) int {
		x, y := s.rank(now, i), s.rank(now, k)
		return slices.Compare(x[:], y[:])
	})
	return chosen[:min(len(chosen), s.cores)]
}

// dispatch gives the cores to the first jobs, and goes on with each work that the new ones may have.
func (s *search) dispatch(now state, then func(state)) {
	chosen := s.choose(&now, make([]int, 0, maxTasks))
	var isTaken [maxCores + 1]bool
	for i := range s.tasks {
		t := &now.tasks[i]
		t.running = t.running && slices.Contains(chosen, i)
		isTaken[t.lastCore] = isTaken[t.lastCore] || t.running
	}
	for _, i := range chosen {
		t := &now.tasks[i]
		if t.running {
			continue
		}
		t.running = true
		cost := s.preemptionCost
		if s.cores > 1 && s.migrationCost != s.preemptionCost {
			if t.lastCore == 0 || isTaken[t.lastCore] {
				t.lastCore = int8(1 + slices.Index(isTaken[1:], false))
				cost = s.migrationCost
			}
			isTaken[t.lastCore] = true
		}
		if t.left > 0 {
			t.left += int8(cost)
		}
	}
	s.drawWork(now, then)
}

func (s *search) drawWork(now state, then func(state)) {
	i := slices.IndexFunc(now.tasks[:], func(t taskState) bool { return t.running && t.left == 0 })
	if i < 0 {
		then(now)
		return
	}
	// On one preemptive core with no costs, less work makes no job end later.
	least := 1
	if s.cores == 1 && !s.nonPreemptive && s.preemptionCost == 0 {
		least = s.tasks[i].wcet
	}
	for work := least; work <= s.tasks[i].wcet; work++ {
		now.tasks[i].left = int8(work)
		s.drawWork(now, then)
	}
}

func (s *search) tick(now state) {
	now.turn = 0
	for i, task := range s.tasks {
		t := &now.tasks[i]
		t.sinceArrival = min(t.sinceArrival+1, int8(task.period+task.jitter))
		if t.pending > 0 && s.limits[i] != unwatched {
			for job := range t.pending {
				t.ages[job]++
			}
			s.longest[i] = max(s.longest[i], int(t.ages[0]))
			s.exceeded = s.exceeded || s.longest[i] > s.limits[i]
		}
		if t.running {
			t.work()
		}
	}
	now.early = now.early && !s.isIdle(now)
	if now.early {
		s.dispatch(now, s.visit) // The next job starts before the releases of this tick.
		return
	}
	s.visit(now)
}

// work runs the oldest job for a tick.
func (t *taskState) work() {
	t.left--
	if t.left > 0 {
		return
	}
	copy(t.ages[:], t.ages[1:])
	t.ages[maxBacklog-1] = 0
	t.pending--
	t.running = false
}
