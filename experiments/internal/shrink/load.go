package shrink

// This file keeps the search from cheating. One task with a WCET of 2 and a period of 1 misses its deadlines under any
// scheduler, and so shows nothing. So a set may be overloaded only in the ways in which the original was.

import (
	"cmp"
	"slices"

	"github.com/rtsweep/rtsweep/engine"
)

// mostGrowth is the factor by which the load may exceed that of the original. Round numbers need some room.
const mostGrowth = 1.05

// A load is what a set asks of the cores.
type load struct {
	// density is the sum of WCET / min(deadline, period).
	utilization, density float64
	// hasLongJob says that some job does not fit between its release and its deadline, or into its period.
	hasLongJob bool
	// hasRush says that the tasks' first jobs, released together, would be more than the cores can do in time.
	hasRush bool
	// These two mark kinds of task for which many results do not hold.
	hasCloseArrivals, hasLateDeadline bool
}

func (p *Problem) loadOf(s set) load {
	l := load{utilization: s.utilization(), hasRush: p.hasRush(s)}
	for i := range s {
		t := &s[i]
		l.density += t.wcet / min(t.period, t.relativeDeadline())
		l.hasLongJob = l.hasLongJob || exceeds(t.wcet, t.window()*p.Fastest)
		l.hasLateDeadline = l.hasLateDeadline || t.deadline > t.period
		for k := 1; k < len(t.arrivals); k++ {
			l.hasCloseArrivals = l.hasCloseArrivals || exceeds(t.arrivals[k-1]+t.period, t.arrivals[k])
		}
	}
	return l
}

func (p *Problem) hasRush(s set) bool {
	dueIn := func(t task) float64 { return t.relativeDeadline() - t.jitter }
	byUrgency := slices.Clone(s)
	slices.SortFunc(byUrgency, func(a, b task) int { return cmp.Compare(dueIn(a), dueIn(b)) })
	workMs := 0.0
	for _, t := range byUrgency {
		workMs += t.wcet
		if exceeds(workMs, dueIn(t)*p.Capacity) {
			return true
		}
	}
	return false
}

func exceeds(amount, limit float64) bool { return amount > float64(limit*(1+1e-12))+engine.Tolerance }

func (l load) isOverload(capacity float64) bool {
	return exceeds(l.utilization, capacity) || l.hasLongJob || l.hasRush
}

// limitFor returns the most that a utilization or a density may become. One that fitted the cores must still fit.
func (p *Problem) limitFor(original float64) float64 {
	if exceeds(original, p.Capacity) {
		return original * mostGrowth
	}
	return min(original*mostGrowth, p.Capacity)
}

// allows reports whether a set is no more overloaded than the original.
func (s *search) allows(candidate set) bool {
	was, is := s.originalLoad, s.loadOf(candidate)
	switch {
	case exceeds(is.utilization, s.limitFor(was.utilization)), exceeds(is.density, s.limitFor(was.density)):
		return false
	case is.hasLongJob && !was.hasLongJob, is.hasRush && !was.hasRush:
		return false
	case is.hasCloseArrivals && !was.hasCloseArrivals, is.hasLateDeadline && !was.hasLateDeadline:
		return false
	}
	return true
}

// grow multiplies the work of some tasks of a set by one factor, so that the set has nearly as much load as it may. A
// task that this would overfill stops at its window.
func (s *search) grow(all, some set) {
	was, is, own := s.originalLoad, s.loadOf(all), s.loadOf(some)
	utilizationRoom := (s.limitFor(was.utilization) - is.utilization) / own.utilization
	densityRoom := (s.limitFor(was.density) - is.density) / own.density
	// A set that fills its cores to the last bit would owe its misses to rounding.
	factor := (1 + min(utilizationRoom, densityRoom)) * (1 - 1e-6)
	for i := range some {
		t := &some[i]
		mostMs := max(t.wcet, t.window()*s.Fastest)
		t.scaleWork(factor)
		t.setWCET(min(t.wcet, mostMs))
	}
}
