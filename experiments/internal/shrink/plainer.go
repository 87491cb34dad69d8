package shrink

// This file drops all that a task has beside its period and its WCET.

import (
	"math"
	"slices"
)

// shortList is the length of the longest list from which single entries are dropped.
const shortList = 32

// drops has a function for each way to make a task plainer.
var drops = []func(*task){
	func(t *task) { t.arrivals = nil },
	func(t *task) { t.work = nil },
	func(t *task) {
		if len(t.work) > 0 {
			t.work = []float64{t.wcet}
		}
	},
	func(t *task) { t.bcet, t.acet = 0, 0 },
	func(t *task) { t.bcet = 0 },
	func(t *task) { t.jitter = 0 },
	// Jitter and a deadline that is shorter by as much leave a job the same time, and the deadline involves no chance.
	func(t *task) {
		if t.jitter > 0 && t.jitter < t.relativeDeadline() {
			t.deadline, t.jitter = roundAt(t.relativeDeadline()-t.jitter, finestPlace, math.Round), 0
		}
	},
	func(t *task) { t.offset = 0 },
	func(t *task) { t.deadline = 0 },
}

// dropColumns makes all tasks plainer at once.
func (s *search) dropColumns() {
	s.try(s.best.withEach(func(t *task) { t.priority, t.hasPriority = 0, false }))
	s.try(s.best.withEach(func(t *task) { t.core, t.hasCore = 0, false }))
	for _, drop := range drops {
		s.try(s.best.withEach(drop))
	}
	s.rankPriorities()
}

// rankPriorities numbers the priorities from 1, in their order.
func (s *search) rankPriorities() {
	var levels []float64
	for _, t := range s.best.set {
		levels = append(levels, t.priority)
	}
	slices.Sort(levels)
	levels = slices.Compact(levels)
	s.try(s.best.withEach(func(t *task) {
		if rank, _ := slices.BinarySearch(levels, t.priority); t.hasPriority {
			t.priority = float64(rank + 1)
		}
	}))
}

// dropCells makes one task plainer at a time.
func (s *search) dropCells() {
	for i := 0; i < len(s.best.set) && !s.isOver(); i++ {
		for _, drop := range drops {
			s.try(s.best.with(i, drop))
		}
		s.dropEntries(i, func(t *task) *[]float64 { return &t.arrivals })
		s.dropEntries(i, func(t *task) *[]float64 { return &t.work })
	}
}

// dropEntries shortens one list of a task, in the way that dropTasks shortens the set.
func (s *search) dropEntries(i int, listOf func(*task) *[]float64) {
	length := func() int { return len(*listOf(&s.best.set[i])) }
	for count := length() / 2; count > 0 && count*shortList >= length(); count /= 2 {
		for first := 0; first < length() && count < length() && !s.isOver(); {
			end := min(first+count, length())
			if !s.try(s.best.with(i, func(t *task) { *listOf(t) = slices.Delete(*listOf(t), first, end) })) {
				first = end
			}
		}
	}
}

// cutLists drops the jobs that come after the first miss. It then tries to start the run ever nearer to that miss.
func (s *search) cutLists() {
	if s.firstMissMs == 0 {
		return
	}
	s.try(s.best.withEach(func(t *task) {
		jobs := max(1, t.jobsBefore(s.firstMissMs))
		t.arrivals, t.work = t.arrivals[:min(jobs, len(t.arrivals))], t.work[:min(jobs, len(t.work))]
	}))
	for leadMs := s.best.longestPeriod(); leadMs < s.firstMissMs && !s.isOver(); leadMs *= 2 {
		startMs := math.Floor(s.firstMissMs - leadMs)
		if s.try(s.best.withEach(func(t *task) { t.startAt(startMs) })) {
			return
		}
	}
}

// startAtOnce moves all arrivals forward, so that the first is at 0.
func (s *search) startAtOnce() {
	firstMs := math.Inf(1)
	for _, t := range s.best.set {
		if len(t.arrivals) > 0 {
			firstMs = min(firstMs, t.arrivals[0])
		} else {
			firstMs = min(firstMs, t.offset)
		}
	}
	s.try(s.best.withEach(func(t *task) { t.startAt(firstMs) }))
}

// startAt drops the jobs that arrive before some time, and makes that the time 0. A list keeps its last job.
func (t *task) startAt(ms float64) {
	dropped := t.jobsBefore(ms)
	shift := func(at float64) float64 { return roundAt(max(0, at-ms), finestPlace, math.Round) }
	if len(t.arrivals) == 0 {
		t.offset = shift(t.offset + float64(float64(dropped)*t.period))
	} else {
		dropped = min(dropped, len(t.arrivals)-1)
		t.arrivals = t.arrivals[dropped:]
		for i, at := range t.arrivals {
			t.arrivals[i] = shift(at)
		}
	}
	if dropped < len(t.work) {
		t.work = t.work[dropped:]
	}
}
