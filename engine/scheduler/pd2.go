package scheduler

import (
	"math"
	"math/bits"
	"slices"

	"github.com/rtsweep/rtsweep/engine"
)

// PD2 returns pd2, the Pfair scheduler of Anderson and Srinivasan (2004). Time is divided into slots of one quantum.
// A job that needs e quanta within p slots is split into e subtasks of one quantum each. Subtask i must run in its
// window, which lasts from ⌊(i − 1) × p/e⌋ to ⌈i × p/e⌉. For e/p = 3/7, the windows are these:
//
//	slot        0  1  2  3  4  5  6
//	subtask 1   [-------]                overlaps the next window
//	subtask 2         [-------]          overlaps the next window
//	subtask 3               [-------]
//
// In each slot, the subtasks whose windows end first run. On m cores, PD2 misses no deadline up to a load of m,
// provided that all times are whole quanta. Other WCETs are rounded up, and other periods and deadlines are rounded
// down. If a job ends within a slot, its core stays idle for the rest of that slot.
func PD2() engine.Scheduler { return new(pd2) }

// This file is the definition. pd2_dispatch.go makes the same choices more quickly.
type pd2 struct {
	quantumNs int64
	groups    []pd2Queues
	answer    answer
}

func (s *pd2) Plan(chip *engine.Chip) {
	s.quantumNs = chip.Group(0).QuantumNs()
	s.resetQueues(chip)
}

// A subtask is quantum number i, from 1, of a job that needs e quanta within the p slots that begin at slot start.
type subtask struct{ start, i, e, p int64 }

// subtaskOf returns the subtask that a job has to run next.
func (s *pd2) subtaskOf(job *engine.Job) subtask {
	// quanta rounds work up to whole quanta, but ignores an excess that is only a rounding error.
	quanta := func(ms float64) int64 {
		return max(1, int64(math.Ceil(min(ms*1e6/float64(s.quantumNs), 1e15)-1e-6)))
	}
	windowNs := min(job.PeriodNs(), job.DeadlineNs()-job.ArrivalNs())
	t := subtask{start: (job.ArrivalNs() + s.quantumNs - 1) / s.quantumNs, e: quanta(job.Task().WCETMs())}
	t.p = max(t.e, (job.ArrivalNs()+windowNs)/s.quantumNs-t.start)
	t.i = max(1, t.e-quanta(job.LeftMs())+1)
	return t
}

// firstSlot returns the slot in which the subtask's window opens.
func (t subtask) firstSlot() int64 {
	slots, rounded := ceilOf(t.i-1, t.p, t.e)
	if rounded {
		slots--
	}
	return t.start + slots
}

func (s *pd2) Rank(job *engine.Job) engine.Rank { return s.subtaskOf(job).rank() }

// rank applies the three rules of PD2. The subtask whose window ends earlier goes first. Then a window that overlaps
// the next goes first, which is the paper's b-bit. Then the later group deadline goes first.
func (t subtask) rank() engine.Rank {
	end, overlaps := ceilOf(t.i, t.p, t.e)
	rank := engine.Rank{First: t.start + end}
	if overlaps {
		rank.Second = -1 - t.groupDeadline(end)
	}
	return rank
}

// groupDeadline returns the group deadline of a subtask whose window ends at end. It is 0 for a light task, which has
// e/p below 1/2. A heavy task has chains of overlapping windows of two slots. If one subtask runs in its last slot,
// all later subtasks of the chain must do so too. The group deadline is the time at which that chain ends.
//
// The chains end where the windows of the task's p − e idle slots do. For e/p = 8/11, a window that ends at 5 reaches
// into idle window number ⌈5 × 3/11⌉ = 2, so the group deadline is ⌈2 × 11/3⌉ = 8.
func (t subtask) groupDeadline(end int64) int64 {
	if 2*t.e < t.p {
		return 0
	}
	idleSlots, _ := ceilOf(end, t.p-t.e, t.p)
	deadline, _ := ceilOf(idleSlots, t.p, t.p-t.e)
	return t.start + deadline
}

// ceilOf returns ⌈a × b / c⌉, and whether the quotient had to be rounded. The product may exceed 64 bits.
func ceilOf(a, b, c int64) (result int64, rounded bool) {
	high, low := bits.Mul64(uint64(a), uint64(b))
	quotient, remainder := bits.Div64(high, low, uint64(c))
	return int64(quotient + min(remainder, 1)), remainder > 0
}

// Assign chooses the jobs whose windows are open. Within a slot, only the jobs that are already running may go on.
func (s *pd2) Assign(group *engine.Group, ready []*engine.Job) ([]*engine.Job, float64) {
	if len(ready) == 0 {
		return nil, math.Inf(1)
	}
	slot, inSlot := group.NowNs()/s.quantumNs, group.NowNs()%s.quantumNs > 0
	mustWait := func(job *engine.Job) bool {
		if inSlot {
			return !job.Running()
		}
		return s.subtaskOf(job).firstSlot() > slot
	}
	return slices.DeleteFunc(ready, mustWait), untilNextQuantumMs(group)
}

// MayIdle is true even on one core, because a subtask waits for its window to open.
func (*pd2) MayIdle(*engine.Group) bool { return true }

func (*pd2) Traits() engine.Traits {
	cost := engine.Cost{PerJobNs: 50, PerQuantumAndBusyCoreNs: 200}
	return engine.Traits{UsesQuantum: true, RoundsToQuanta: true, Optimal: true, Cost: cost}
}

func (*pd2) Objection(s *engine.Scheduling) string { return needsPreemption(s) }

func needsPreemption(s *engine.Scheduling) string {
	if s.NonPreemptive {
		return "shares out time by preempting jobs, so it cannot do without"
	}
	return ""
}
