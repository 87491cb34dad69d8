// Package shrink looks for a small task set with round numbers of which a formula still holds.
//
// The search keeps the best set so far, and tries changes to it. It takes a change if the new set is smaller (size.go),
// is no more overloaded than the original (load.go), and passes the caller's judge (horizon.go). Say that eight tasks
// miss a deadline under global EDF on two cores. Written as (WCET, period), they might go through these steps:
//
//	draws.go     what was drawn at random is written into the set
//	fewer.go     five tasks go, and the others may take over their load:   (9.31, 41) (8.02, 37) (88.7, 96)
//	plainer.go   deadlines, offsets and lists go, where they play no part
//	rounder.go   all times move to a grid of small whole numbers:          (3, 10) (2, 9) (22, 23)
//	shake.go     several numbers change at once, at random:                (1, 5) (1, 5) (6, 6)
//
// The steps are repeated until none finds anything. The outcome is a local minimum, and a smaller set may exist.
package shrink

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"slices"

	"github.com/rtsweep/rtsweep/engine/taskset"
)

// secondsPerNumber is about the time that it takes to make and check a candidate, for each of its numbers.
const secondsPerNumber = 0.5e-6

// A candidate is a set with the spread of its arrivals.
type candidate struct {
	set
	spread float64
}

type search struct {
	*Problem
	ctx          context.Context
	original     set
	originalLoad load

	// best has no tasks until the judge has passed a set. The next three fields describe it.
	best        candidate
	bestSize    size
	firstMissMs float64
	// holdsInReverse says that the formula holds of its tasks in the opposite order too.
	holdsInReverse bool
	// siftPeriods is the length of a short run, in longest periods. It is 0 if there are no short runs.
	siftPeriods float64

	// tried has a hash of each candidate that was judged.
	tried   map[[sha256.Size]byte]bool
	runs    int
	seconds float64
}

// Search returns the smallest run that it finds. Equal problems have equal results.
func Search(ctx context.Context, p *Problem) (*Result, error) {
	s := &search{Problem: p, ctx: ctx, original: setOf(p.Workload.Tasks), tried: map[[sha256.Size]byte]bool{}}
	s.originalLoad = p.loadOf(s.original)
	start := candidate{s.original, p.Workload.ArrivalSpread}
	s.tryCandidate(start)
	s.fixDraws(start, p.Verdict.FirstMissMs)
	if s.best.set == nil {
		return nil, errors.Join(ctx.Err(), ErrNotRepeated)
	}
	for isBetter := true; isBetter; {
		isBetter = s.improve() || s.sortByPeriod() || s.shake()
	}
	isCutShort := s.isOver()
	result := &Result{
		Trial:         Trial{s.best.tasks(), s.shownHorizonMs(), s.best.spread},
		IsCutShort:    isCutShort,
		WasOverloaded: s.originalLoad.isOverload(p.Capacity),
		IsDrawn:       s.isDrawn(s.best),
	}
	result.Runs = s.runs
	return result, ctx.Err()
}

// improve tries each kind of move, and reports whether any has made the best set smaller.
func (s *search) improve() bool {
	before := s.bestSize
	s.cutLists()
	s.dropColumns()
	s.dropTasks()
	s.fixDraws(s.best, s.firstMissMs)
	s.dropCells()
	s.startAtOnce()
	s.rescale()
	s.roundAll()
	s.roundEach()
	return s.bestSize.isBelow(before)
}

func (s *search) isOver() bool { return s.ctx.Err() != nil || s.seconds > s.MostSeconds }

// try makes a set the best one, if it is better. It takes the set for its own.
func (s *search) try(tasks set) bool { return s.tryCandidate(candidate{tasks, s.best.spread}) }

func (s *search) tryCandidate(c candidate) bool {
	if s.isOver() {
		return false
	}
	s.seconds += float64(secondsPerNumber * s.bestSize.numbers)
	if !s.allows(c.set) {
		return false
	}
	for i := range c.set {
		if t := &c.set[i]; t.deadline == t.period {
			t.deadline = 0
		}
	}
	size := s.sizeOf(c)
	if s.best.set != nil && !size.isBelow(s.bestSize) || taskset.Check(c.tasks()) != nil {
		return false
	}
	hash := sha256.Sum256(fmt.Append(nil, c))
	if s.tried[hash] {
		return false
	}
	s.tried[hash] = true
	if !s.adopt(c) {
		return false
	}
	s.bestSize = size
	return true
}

// adopt makes a candidate the best one, if the formula holds of it.
func (s *search) adopt(c candidate) bool {
	if shortMs := s.shortHorizonMs(c.set); shortMs > 0 && !s.IgnoresJobs && !s.judge(c, shortMs).Holds {
		return false
	}
	verdict := s.judge(c, s.fullHorizonMs(c.set))
	if !verdict.Holds {
		return false
	}
	// Round numbers make ties, and the order of the tasks breaks those. A reader may break them in another way, so
	// an example that does not depend on the order is never given up for one that does.
	holdsInReverse := false
	if !s.isDrawn(c) {
		reversed := candidate{slices.Clone(c.set), c.spread}
		slices.Reverse(reversed.set)
		holdsInReverse = len(c.set) == 1 || s.judge(reversed, s.fullHorizonMs(c.set)).Holds
	}
	if s.holdsInReverse && !holdsInReverse {
		return false
	}
	s.best, s.firstMissMs, s.holdsInReverse = c, verdict.FirstMissMs, holdsInReverse
	s.chooseSieve()
	return true
}

func (s *search) judge(c candidate, horizonMs float64) Verdict {
	if s.IgnoresJobs {
		horizonMs = min(horizonMs, 1e-6)
	}
	verdict := s.Judge(Trial{c.tasks(), horizonMs, c.spread})
	s.runs++
	s.seconds += verdict.Seconds
	// Tasks that fit the cores in all may still overload one core of a partition.
	verdict.Holds = verdict.Holds && (verdict.Feasible || !s.Verdict.Feasible)
	return verdict
}
