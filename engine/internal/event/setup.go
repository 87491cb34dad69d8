package event

import (
	"math"

	"github.com/rtsweep/rtsweep/engine/internal/ledger"
	"github.com/rtsweep/rtsweep/engine/internal/state"
)

// Reset fills a chip with idle cores, and with the calendar's tasks, which have no homes yet. The islands must
// all be alike.
func (l *Loop) Reset(chip *state.Chip, islands []state.Island) {
	chip.Loop = l
	l.seeksHandover = false
	l.observer = nil
	l.timed, l.timing = false, ledger.Timing{}
	l.resetTasks(chip)
	l.resetCores(chip, islands)
}

func (l *Loop) resetTasks(chip *state.Chip) {
	all := l.Calendar.Workload.Tasks
	l.tasks = state.Resize(l.tasks, len(all))
	l.byIndex = state.Resize(l.byIndex, len(all))
	chip.Tasks = state.Resize(chip.Tasks, len(all))
	l.unoffered = indexSet{}
	longestMs := 0.0
	for slot, i := range l.Calendar.BySlot {
		t := &l.tasks[slot]
		*t = task{Task: state.NewTask(i, &all[i]), offset: all[i].Offset, key: state.JobKey(slot)}
		l.byIndex[i], chip.Tasks[i] = t, &t.Task
		longestMs = max(longestMs, all[i].WCETMs)
	}
	l.toleranceMs = state.ToleranceMs(longestMs)
	l.jobRoundingMs = state.RoundingMs(longestMs)
	l.sliversMs = 0
}

func (l *Loop) resetCores(chip *state.Chip, islands []state.Island) {
	perDomain := islands[0].Cores
	count := perDomain * len(islands)
	l.cores = state.Resize(l.cores, count)
	l.domains = state.Resize(l.domains, count/perDomain)
	l.changed = state.Resize(l.changed, count)[:0]
	chip.Cores = state.Resize(chip.Cores, count)
	treeSize := 2 * max(4, perDomain)
	l.nodes = state.Resize(l.nodes, treeSize*len(l.domains))
	for i := range l.nodes {
		l.nodes[i] = node{first: bitsOf(notRunning)}
	}
	for i := range l.domains {
		tree := l.nodes[i*treeSize:][:treeSize]
		l.domains[i] = domain{
			cores: l.cores[i*perDomain:][:perDomain], tree: tree, finalists: (*[4]node)(tree[4:]),
			idle: meter{cores: float64(perDomain)}, alarm: state.Never, staleBlocks: math.MaxUint32,
		}
	}
	queueRoom := min(len(l.tasks), 2*len(l.tasks)/count+256) + 1
	for i := range l.cores {
		c, d := &l.cores[i], &l.domains[i/perDomain]
		leaf := treeSize/2 + i%perDomain
		*c = core{
			Core: state.NewCore(i, l, &islands[i/perDomain]), domain: d, leaf: &d.tree[leaf], leafIndex: leaf,
			idle: 1, finishAt: notRunning, alarm: state.Never,
			queue: state.Resize(c.queue, queueRoom)[:1], upcoming: c.upcoming,
		}
		chip.Cores[i] = &c.Core
		l.markChanged(c)
	}
}

// Placed takes note of the tasks' homes, before the run has started.
func (l *Loop) Placed() {
	for i := range l.tasks {
		t := &l.tasks[i]
		t.core = &l.cores[t.Home().Index()]
	}
	l.openWindow()
}

// Start makes the loop ready to run. The observer may be nil.
func (l *Loop) Start(rules *state.Rules, accounts *ledger.Ledger, observer state.Observer) {
	l.rules = *rules
	l.alarmed = rules.SetsAlarms()
	l.ledger = accounts
	l.observer = observer
	if !rules.Moves || l.seeksHandover {
		l.EndMoves()
	}
	for i := range l.domains {
		l.setSpeed(&l.domains[i], rules.Floor)
	}
}

// openWindow points the tasks and cores at the calendar's new window.
func (l *Loop) openWindow() {
	last := len(l.Calendar.Jobs) - 1
	for i := range l.cores {
		c := &l.cores[i]
		if c.upcoming == nil {
			c.upcoming = make(bitSet, cap(l.Calendar.Jobs)/64+1)
		}
		clear(c.upcoming[:last/64+1])
		c.upcoming.add(last)
	}
	for slot, place := range l.Calendar.First {
		t := &l.tasks[slot]
		t.next = int(place)
		t.core.upcoming.add(t.next)
	}
}

// Idle reports whether no core has a job.
func (l *Loop) Idle() bool {
	for i := range l.cores {
		if l.cores[i].running != nil {
			return false
		}
	}
	return true
}

// EndSegments brings the ledger up to now, so that another loop may take over.
func (l *Loop) EndSegments() {
	for i := range l.domains {
		l.endSegment(&l.domains[i])
	}
}

// End completes the ledger at the horizon.
func (l *Loop) End() {
	// A job counts as finished if only rounding has left something of it.
	l.toleranceMs += l.DriftMs()
	for i := range l.domains {
		l.finishAtInstant(&l.domains[i])
	}
	l.EndSegments()
	for i := range l.cores {
		l.ledger.EndsAsleep = l.ledger.EndsAsleep || l.cores[i].asleep()
	}
	// Count the misses of the jobs that are still pending. All others were counted as their jobs ended.
	horizon := l.Calendar.Workload.Horizon
	for _, t := range l.byIndex {
		pending := int64(t.Pending())
		l.ledger.JobsUnfinished += pending
		if pending > 0 && t.deadline <= horizon {
			l.miss(t, min(pending, int64((horizon-t.deadline)/t.Period())+1))
		}
	}
}
