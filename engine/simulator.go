package engine

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/rtsweep/rtsweep/engine/analysis"
	"github.com/rtsweep/rtsweep/engine/internal/event"
	"github.com/rtsweep/rtsweep/engine/internal/kernel"
	"github.com/rtsweep/rtsweep/engine/internal/lazy"
	"github.com/rtsweep/rtsweep/engine/internal/ledger"
	"github.com/rtsweep/rtsweep/engine/internal/partition"
	"github.com/rtsweep/rtsweep/engine/internal/state"
)

// A Simulator performs runs, one at a time, and keeps its memory between them.
// The zero value is ready to use. It must not be copied.
type Simulator struct {
	// Trace, if not nil, is given every event of a run.
	Trace func(Event)

	chip      Chip
	layout    layout
	placer    partition.Placer
	policy    policyAdapter
	scheduler schedulerAdapter
	rules     state.Rules

	// inputFeatures are those of the platform and the workload. The rules have the policy's too.
	inputFeatures state.Features

	ledger ledger.Ledger
	events event.Loop
	lazy   *lazy.Loop
	kernel kernel.Kernel
	tight  tightBound

	// Tests use these to keep a run in the event loop, and to see whether it left.
	neverLazy, wentLazy bool
}

// Run simulates a workload. It fails if the input is invalid or ctx ends first.
func (s *Simulator) Run(ctx context.Context, platform *Platform, workload *Workload, policy Policy) (Result, error) {
	p := &s.chip.platform
	*p = *platform
	if p.Hardware != nil {
		p.adoptHardware()
	}
	if err := check(p, workload); err != nil {
		return Result{}, err
	}
	if objection := p.Scheduling.Objection(policy); objection != "" {
		return Result{}, errors.New("the policy " + objection)
	}
	if err := s.layout.divide(p, platform.CriticalSpeed); err != nil {
		return Result{}, err
	}
	s.policy.stalls, s.scheduler.stalls = stallGuard{}, stallGuard{}
	result, err := s.perform(ctx, workload, policy)
	stalled := cmp.Or(s.policy.stalls.err(ErrPolicyStalls), s.scheduler.stalls.err(ErrSchedulerStalls))
	if stalled != nil {
		return Result{}, stalled
	}
	if err != nil || !p.TightBound || result.DeadlineMisses > 0 || workload.Horizon == 0 {
		return result, err
	}
	tightMJ, err := s.tight.energyMJ(ctx, p, workload, len(s.layout.islands) == 1)
	result.BoundMJ = max(result.BoundMJ, tightMJ*s.leastShareOfEnergy())
	return result, err
}

// place makes the groups and gives each task a home. A loop must have filled the chip with cores and tasks
// first.
func (s *Simulator) place() error {
	ch := &s.chip
	first := 0
	ch.groups = state.Resize(ch.groups, len(s.layout.groupSizes))
	for i, size := range s.layout.groupSizes {
		ch.groups[i] = Group{chip: ch, kernel: &s.kernel, placer: &s.placer, index: i, first: first, cores: size}
		first += size
	}
	p, scheduling := &ch.platform, &ch.platform.Scheduling
	rule := partition.Rule{
		Heuristic: partition.Heuristic(p.Partition), Capacity: p.PartitionCapacity, AlwaysOnW: p.AlwaysOnW,
		Test: scheduling.Test, Order: scheduling.Order(), NonPreemptive: scheduling.NonPreemptive,
		PreemptionCostMs: scheduling.PreemptionCostMs, MigrationCostMs: scheduling.MigrationCostMs,
	}
	if scheduling.Tester != nil {
		reset(scheduling.Tester)
		rule.Test, rule.Tester = analysis.None, scheduling.Tester
	}
	if p.Partitioner != nil {
		reset(p.Partitioner)
		rule.Chooser = partitionerAdapter{ch}
	}
	return s.placer.Place(&ch.state, s.layout.groupSizes, &rule)
}

// TaskResults returns the totals of each task in the last run, or nil if that measured no [Timing].
// The workload's tasks must not have changed since.
func (s *Simulator) TaskResults() []TaskResult {
	tallyOf := s.kernel.TallyOf
	if s.chip.state.Loop != &s.kernel {
		if !s.chip.platform.Scheduling.Timed {
			return nil
		}
		tallyOf = s.events.TallyOf
	}
	results := make([]TaskResult, s.chip.TaskCount())
	boundsMs := s.placer.ResponseBoundsMs(s.sureSpeed)
	for i := range results {
		t := tallyOf(i)
		results[i] = TaskResult{
			JobsReleased: t.Released, JobsCompleted: t.Finished, DeadlineMisses: t.Misses,
			MeanResponseMs: t.MeanResponseMs(), MaxResponseMs: t.MaxResponseMs, ResponseBoundMs: math.NaN(),
		}
		if boundsMs != nil {
			results[i].ResponseBoundMs = boundsMs[i]
		}
	}
	return results
}

// sureSpeed returns the least speed at which the last run's policy was sure to run the jobs of a group, as a
// share of the top speed. It returns 0 if the policy could move jobs, or could leave them waiting for a
// sleeping core, or if heat could throttle them.
func (s *Simulator) sureSpeed(home *state.Core, cores int) float64 {
	if heat := s.chip.platform.Heat; s.rules.Moves || s.rules.DecidesSleep || heat != nil && heat.Throttles() {
		return 0
	}
	least := 1.0
	for _, core := range s.chip.state.Cores[home.Index() : home.Index()+cores] {
		island := core.Island()
		wakesSlowly := s.rules.Sleeps && !core.Overrides().KeptAwake && island.Cluster.LongestWakeMs() > 0
		if wakesSlowly && (s.chip.platform.WakesLate || s.hasCloseArrivals()) {
			return 0
		}
		floor := s.rules.Floor
		for _, neighbour := range s.chip.state.Cores[island.First : island.First+island.Cores] {
			floor = max(floor, neighbour.Overrides().Floor)
		}
		least = min(least, island.Cluster.Power.At(min(1, floor.Fraction())).Speed)
	}
	return least
}

// hasCloseArrivals reports whether some task lists arrivals that are less than its period apart.
func (s *Simulator) hasCloseArrivals() bool {
	return slices.ContainsFunc(s.chip.state.Tasks, func(t *state.Task) bool { return t.Spec().LeastGap() < t.Period() })
}
