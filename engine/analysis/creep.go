package analysis

import "github.com/rtsweep/rtsweep/engine/taskset"

// The bounds of globalRTA can creep, which means that they fall by a tiny step
// in each round. Suppose that A's bound works out as B's minus 17 ms, and B's
// as A's plus 17 ms minus 1 ns. That is common where all times are whole. Each
// round then takes 1 ns off both bounds, and it would take a million rounds to
// gain a millisecond. The code in this file leaps over such rounds.

const (
	// A round creeps if it lowers no bound by more than creepStep.
	creepStep taskset.Time = 100
	// patientRounds is how many rounds may creep before the first leap. Most
	// creeping ends by itself within that many.
	patientRounds = 500
	// watchedRounds is how many rounds are watched before each leap, to see
	// which bounds creep.
	watchedRounds = 8
	// mendingRounds is how many rounds may raise the bounds after a leap. If
	// they are not enough, the leap is undone.
	mendingRounds = 100
)

// watchCreep is called after each round that creeps, with the number of such
// rounds so far. It marks the bounds at the start of each watch, and may leap
// at the end.
func (a *Analyzer) watchCreep(rounds int) {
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

// leap lowers the bounds that have fallen since they were marked, by a guessed
// amount. It then raises them until each bound follows from the others again. A
// set of bounds with that property is true, however it was found.
func (a *Analyzer) leap() {
	// A bound creeps down by at most one WCET at a stretch. Leaps that are much
	// shorter than a WCET find the end of that stretch.
	length := taskset.MaxSpan
	for i := range a.tasks {
		if t := &a.tasks[i]; t.bound < t.marked {
			length = min(length, t.wcet/16)
		}
	}
	for i := range a.tasks {
		t := &a.tasks[i]
		hasFallen := t.bound < t.marked
		t.marked = t.bound
		if hasFallen {
			t.bound = max(t.jitter+t.wcet, t.bound-length)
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

// raiseBounds raises each bound that does not follow from the others, but never
// above its mark. It reports whether it raised any.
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
