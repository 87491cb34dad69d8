package engine

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/rtsweep/rtsweep/engine/taskset"
)

// A Simulator performs runs, one at a time, and keeps its memory between them.
// The zero value is ready to use. It must not be copied.
type Simulator struct {
	// Trace, if not nil, is given every event of a run.
	Trace func(Event)

	chip Chip
	// bySlot lists the task indexes in the order of Chip.tasks.
	bySlot []int
	bySize []sized
	nodes  []node
}

// Run simulates a workload. It fails if the input is invalid or ctx ends first.
func (s *Simulator) Run(ctx context.Context, platform *Platform, workload *Workload, policy Policy) (Result, error) {
	if err := check(platform, workload); err != nil {
		return Result{}, err
	}
	ch := &s.chip
	if !ch.calendar.holds(workload) {
		if err := taskset.Check(workload.Tasks); err != nil {
			return Result{}, err
		}
		s.rankTasks(workload)
		s.bySize = largestFirst(s.bySize, workload.Tasks)
		ch.calendar.open(workload, s.bySlot)
	}
	ch.platform, ch.result, ch.started, ch.settling, ch.tracer = *platform, Result{}, false, false, nil
	s.resetTasks(workload)
	s.resetCores()
	ch.partition(s.bySize)
	ch.start(policy)
	if s.Trace != nil {
		ch.tracer = newTracer(ch, s.Trace)
	}
	if err := ch.run(ctx); err != nil {
		return Result{}, err
	}
	ch.result.JobsReleased += int64(ch.cursor)
	ch.closeBooks()
	return ch.result, nil
}

// rankTasks orders the tasks as EDF orders their jobs of equal deadline: the
// earlier release, so the longer relative deadline, then the lower index.
func (s *Simulator) rankTasks(w *Workload) {
	s.bySlot = resize(s.bySlot, len(w.Tasks))
	for i := range s.bySlot {
		s.bySlot[i] = i
	}
	slices.SortFunc(s.bySlot, func(a, b int) int {
		return cmp.Or(cmp.Compare(w.Tasks[b].RelativeDeadline(), w.Tasks[a].RelativeDeadline()), a-b)
	})
}

func (s *Simulator) resetTasks(w *Workload) {
	ch := &s.chip
	ch.tasks, ch.byIndex = resize(ch.tasks, len(w.Tasks)), resize(ch.byIndex, len(w.Tasks))
	ch.unoffered, ch.toleranceMs = indexSet{}, Tolerance
	longestMs := 0.0
	for slot, i := range s.bySlot {
		t := &w.Tasks[i]
		ch.tasks[slot] = Task{
			index: i, period: t.Period, offset: t.Offset, relativeDeadline: t.RelativeDeadline(),
			wcetMs: t.WCETMs, loadMs: math.Round(t.WCETMs*0x1p40) * 0x1p-40,
			density: shareOf(t.Density()), sharePerWorkMs: wholeShare / t.Window().Ms(), key: jobKey(slot),
		}
		ch.byIndex[i] = &ch.tasks[slot]
		// Above 1 s, a float's last bits are no longer small beside the tolerance.
		ch.toleranceMs = max(ch.toleranceMs, 1e-12*t.WCETMs)
		longestMs = max(longestMs, t.WCETMs)
	}
	ch.jobRoundingMs = roundingMs(longestMs)
}

func (s *Simulator) resetCores() {
	ch := &s.chip
	count, perDomain := ch.platform.Cores, ch.platform.Cores
	if ch.platform.PerCoreSpeed {
		perDomain = 1
	}
	ch.cores, ch.domains = resize(ch.cores, count), resize(ch.domains, count/perDomain)
	if ch.lazy == nil {
		ch.lazy = &lazyRun{chip: ch}
	}
	ch.lazy.backlogs, ch.lazy.loads = resize(ch.lazy.backlogs, count), resize(ch.lazy.loads, count)
	treeSize := 2 * max(2, perDomain)
	ch.changed, s.nodes = resize(ch.changed, count)[:0], resize(s.nodes, treeSize*len(ch.domains))
	for i := range s.nodes {
		s.nodes[i] = node{first: bitsOf(notRunning)}
	}
	for i := range ch.domains {
		tree := s.nodes[i*treeSize:][:treeSize]
		ch.domains[i] = domain{
			cores: ch.cores[i*perDomain:][:perDomain], tree: tree, finalists: (*[2]node)(tree[2:]),
			idle: meter{cores: float64(perDomain)}, alarm: never,
		}
	}
	for i := range ch.cores {
		c, d, leaf := &ch.cores[i], &ch.domains[i/perDomain], treeSize/2+i%perDomain
		*c = Core{
			chip: ch, domain: d, index: i, leaf: &d.tree[leaf], leafIndex: leaf,
			idle: 1, finishAt: notRunning, alarm: never,
			queue: resize(c.queue, min(len(ch.tasks), 2*len(ch.tasks)/count+256)+1)[:1], upcoming: c.upcoming,
		}
		ch.markChanged(c)
	}
}

// start lets the policy set up the run.
func (ch *Chip) start(policy Policy) {
	ch.openWindow()
	rules := policy.Start(ch)
	ch.mover, _ = policy.(Mover)
	ch.sleeper, _ = policy.(Sleeper)
	ch.governor, _ = policy.(Governor)
	ch.started, ch.offered, ch.alarmed = true, noTask, ch.sleeper != nil || ch.governor != nil
	if ch.mover == nil || ch.settling {
		ch.Settle()
	}
	ch.openWindow() // again, as tasks may have moved

	ch.result.Feasible = true
	for i := range ch.cores {
		ch.result.Feasible = ch.result.Feasible && ch.cores[i].utilization <= wholeShare+toleranceShare
	}
	ch.floor, ch.ceiling, ch.discrete, ch.ledger.count = wholeShare, wholeShare, ch.platform.Power.Discrete(), 0
	if math.IsNaN(rules.SpeedFloor) {
		panic("engine: the policy's SpeedFloor is NaN")
	}
	if rules.SpeedFloor < 1 {
		ch.floor = shareOf(max(rules.SpeedFloor, ch.platform.Power.MinSpeed()))
	}
	if ch.result.Feasible {
		// A core within the tolerance above 1 counts as feasible, so it must keep up.
		ch.ceiling += toleranceShare
	}
	// Capped, so that a core with no task always sleeps.
	ch.sleeps, ch.sleepAfterMs = rules.Sleeps, min(ch.platform.SleepThresholdMs-Tolerance, 2*toMs(MaxHorizon))
	if !rules.Sleeps {
		ch.sleepAfterMs = math.Inf(1)
	}
	for i := range ch.domains {
		ch.setSpeed(&ch.domains[i], ch.floor)
	}
}

// openWindow points the tasks and cores at the calendar's new window.
func (ch *Chip) openWindow() {
	last := len(ch.calendar.jobs) - 1
	for i := range ch.cores {
		c := &ch.cores[i]
		if c.upcoming == nil {
			c.upcoming = make(bitSet, cap(ch.calendar.jobs)/64+1)
		}
		clear(c.upcoming[:last/64+1])
		c.upcoming.add(last)
	}
	for slot, place := range ch.calendar.first {
		t := &ch.tasks[slot]
		t.next = int(place)
		t.home.upcoming.add(t.next)
	}
	ch.cursor = 0
}
