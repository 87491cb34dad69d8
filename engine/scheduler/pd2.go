package scheduler

import (
	"math"
	"math/bits"
	"slices"

	"github.com/rtsweep/rtsweep/engine"
)

// PD2 returns pd2, the Pfair scheduler of Anderson and Srinivasan (2004). A job of e quanta,
// with p quanta to run in, is e subtasks, each with a window. For e/p = 3/7:
//
//	slot        0  1  2  3  4  5  6
//	subtask 1   [-------]                overlaps the next
//	subtask 2         [-------]          overlaps the next
//	subtask 3               [-------]
//
// It misses nothing up to a load of m if all times are whole quanta. Other WCETs are rounded
// up, and periods and deadlines down; what a job leaves of its last quantum stays idle.
func PD2() engine.Scheduler { return new(pd2) }

type pd2 struct{ quantumNs int64 }

func (s *pd2) Plan(chip *engine.Chip) { s.quantumNs = chip.Group(0).QuantumNs() }

// A subtask is the i-th, from 1, of a job of e quanta that has p slots from the slot start.
type subtask struct{ start, i, e, p int64 }

func (s *pd2) subtaskOf(job *engine.Job) subtask {
	quanta := func(ms float64) int64 {
		return max(1, int64(math.Ceil(min(ms*1e6/float64(s.quantumNs), 1e15)-1e-6)))
	}
	windowNs := min(job.PeriodNs(), job.DeadlineNs()-job.ArrivalNs())
	t := subtask{start: (job.ArrivalNs() + s.quantumNs - 1) / s.quantumNs, e: quanta(job.Task().WCETMs())}
	t.p = max(t.e, (job.ArrivalNs()+windowNs)/s.quantumNs-t.start)
	t.i = max(1, t.e-quanta(job.LeftMs())+1)
	return t
}

// Rank prefers the earlier end of the window, then an overlap, then the later group deadline.
func (s *pd2) Rank(job *engine.Job) engine.Rank {
	t := s.subtaskOf(job)
	end, overlaps := ceilOf(t.i, t.p, t.e)
	rank := engine.Rank{First: t.start + end}
	if overlaps {
		rank.Second = -1 - t.groupDeadline(end)
	}
	return rank
}

// groupDeadline returns when a heavy task's chain of windows of two slots ends, and 0 for a light task.
func (t subtask) groupDeadline(end int64) int64 {
	if 2*t.e < t.p {
		return 0
	}
	rests, _ := ceilOf(end, t.p-t.e, t.p)
	deadline, _ := ceilOf(rests, t.p, t.p-t.e)
	return t.start + deadline
}

// ceilOf returns ⌈a × b / c⌉, and whether that was rounded.
func ceilOf(a, b, c int64) (result int64, rounded bool) {
	high, low := bits.Mul64(uint64(a), uint64(b))
	quotient, remainder := bits.Div64(high, low, uint64(c))
	return int64(quotient + min(remainder, 1)), remainder > 0
}

func (s *pd2) Assign(group *engine.Group, ready []*engine.Job) ([]*engine.Job, float64) {
	if len(ready) == 0 {
		return nil, math.Inf(1)
	}
	slot, inSlot := group.NowNs()/s.quantumNs, group.NowNs()%s.quantumNs > 0
	mustWait := func(job *engine.Job) bool {
		if inSlot {
			return !job.Running()
		}
		t := s.subtaskOf(job)
		opens, rounded := ceilOf(t.i-1, t.p, t.e)
		if rounded {
			opens--
		}
		return t.start+opens > slot
	}
	return slices.DeleteFunc(ready, mustWait), untilNextQuantumMs(group)
}

// MayIdle is true even on one core, as a subtask waits for its window.
func (*pd2) MayIdle(*engine.Group) bool { return true }

func (*pd2) Traits() engine.Traits {
	return engine.Traits{UsesQuantum: true, RoundsToQuanta: true, Optimal: true, Cost: ranksAtEachQuantum}
}

func (*pd2) Objection(s *engine.Scheduling) string { return needsPreemption(s) }

func needsPreemption(s *engine.Scheduling) string {
	if s.NonPreemptive {
		return "shares out time by preempting jobs, so it cannot do without"
	}
	return ""
}
