package analysis

import "github.com/rtsweep/rtsweep/engine/taskset"

// The bounds of globalRTA can creep. Say that A's bound is B's less 17 ms, and B's is A's plus
// 17 ms less 1 ns, as is common where all times are whole. Then each round takes 1 ns off both,
// and it would take a million rounds to gain a millisecond. This file leaps over such rounds.

const (
	// A round creeps if it lowers no bound by more than creepStep.
	creepStep taskset.Time = 100
	// patientRounds may creep before the first leap. Most creeping ends by itself within them.
	patientRounds = 500
	// watchedRounds show which bounds creep.
	watchedRounds = 8
	// mendingRounds may raise the bounds after a leap. If that is not enough, the leap is undone.
	mendingRounds = 100
)

// hasten is called after each round that creeps, with the number of those so far.
func (a *Analyzer) hasten(rounds int) {
	switch {
	case rounds%watchedRounds == 0:
		a.markBounds()
	case rounds%watchedRounds == watchedRounds-1 && rounds > patientRounds:
		a.leap()
	}
}

// markBounds remembers the bounds as they are now.
func (a *Analyzer) markBounds() {
	for i := range a.tasks {
		a.tasks[i].marked = a.tasks[i].bound
	}
}

// leap lowers the bounds that have fallen since they were marked, by a guess. It then raises
// them until each follows from the others again, which is all that a set of bounds needs to be true.
func (a *Analyzer) leap() {
	// A bound creeps for at most a WCET at a time. A much shorter leap finds where that ends.
	length := taskset.MaxSpan
	for i := range a.tasks {
		if t := &a.tasks[i]; t.bound < t.marked {
			length = min(length, t.wcet()/16)
		}
	}
	for i := range a.tasks {
		t := &a.tasks[i]
		hasFallen := t.bound < t.marked
		t.marked = t.bound
		if hasFallen {
			t.bound = max(t.jitter+t.wcet(), t.bound-length)
		}
	}
	for range mendingRounds {
		if !a.raiseBounds() {
			return
		}
	}
	for i := range a.tasks {
		a.tasks[i].bound = a.tasks[i].marked
	}
}

// raiseBounds raises each bound that does not follow from the others, at most to its mark. It
// reports whether there was one.
func (a *Analyzer) raiseBounds() (hasRaised bool) {
	for i := range a.tasks {
		t := &a.tasks[i]
		if t.bound == t.marked {
			continue
		}
		bound, holds := a.globalBound(i, t.marked)
		if !holds {
			bound = t.marked
		}
		if bound > t.bound {
			t.bound = bound
			hasRaised = true
		}
	}
	return hasRaised
}
