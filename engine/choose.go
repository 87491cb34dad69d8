package engine

import (
	"context"
	"fmt"

	"github.com/rtsweep/rtsweep/engine/internal/event"
	"github.com/rtsweep/rtsweep/engine/internal/kernel"
	"github.com/rtsweep/rtsweep/engine/internal/lazy"
	"github.com/rtsweep/rtsweep/engine/internal/state"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

// perform chooses a loop for a run, and has it perform the run.
//
// The kernel can perform any run. The fast path takes those that use only what the event loop supports. Such a
// run starts in the event loop, and goes on in the lazy loop if that can take over.
func (s *Simulator) perform(ctx context.Context, w *Workload, policy Policy) (Result, error) {
	s.wentLazy = false
	s.inputFeatures = platformFeatures(s.chip.platform) | workloadFeatures(*w)
	if !s.inputFeatures.Within(event.Supports) {
		return s.runKernel(ctx, w, policy)
	}
	// A policy tells what it needs only when it is started, and for that the tasks must be placed.
	if err := s.placeForFastPath((*state.Workload)(w)); err != nil {
		return Result{}, err
	}
	s.startPolicy(policy)
	if !s.rules.Features.Within(event.Supports) {
		return s.runKernel(ctx, w, policy)
	}
	isTimed := s.chip.platform.Scheduling.Timed
	staysInEventLoop := s.rules.SetsAlarms()
	if isTimed && staysInEventLoop {
		s.events.Measure()
	}
	result, err := s.runFastPath(ctx, w)
	switch {
	case err != nil || !isTimed:
		return result, err
	case staysInEventLoop:
		result.Timing = timingOf(s.events.Timing())
		return result, nil
	}
	// The lazy loop knows no response times, and asking for them must change no other bit. So the kernel
	// repeats the run, and only its timing is kept.
	trace := s.Trace
	s.Trace = nil
	timed, err := s.runKernel(ctx, w, policy)
	s.Trace = trace
	result.Timing = timed.Timing
	return result, err
}

// startPolicy sets the rules of a run whose tasks are placed.
func (s *Simulator) startPolicy(policy Policy) {
	s.rules = s.policy.start(&s.chip, policy)
	s.rules.Features |= s.inputFeatures | state.Tracing.If(s.Trace != nil)
}

// placeForFastPath fills the calendar and places the tasks. A sweep gives one workload to several policies in a
// row, so the calendar and the order of the tasks are often those of the last run, and are kept.
func (s *Simulator) placeForFastPath(w *state.Workload) error {
	cal := &s.events.Calendar
	// The placer still has the order of the last run. That is of no use if the kernel performed that run.
	isSorted := s.chip.state.Loop == &s.events
	if !cal.Rewind(w) {
		if err := taskset.Check(w.Tasks); err != nil {
			return err
		}
		cal.Open(w)
		isSorted = false
	}
	if !isSorted {
		s.placer.Sort(w.Tasks, false)
	}
	s.events.Reset(&s.chip.state, s.layout.islands)
	if err := s.place(); err != nil {
		return err
	}
	s.events.Placed()
	return nil
}

func (s *Simulator) runFastPath(ctx context.Context, w *Workload) (Result, error) {
	feasible := s.chip.feasible()
	s.ledger.Open(s.chip.platform.Power)
	var observer state.Observer
	var trace *tracer
	if s.Trace != nil {
		trace = newTracer(&s.chip, s.Trace)
		observer = trace
	}
	if err := s.runLoops(ctx, observer); err != nil {
		return Result{}, err
	}
	if trace != nil {
		trace.close(w.Horizon)
	}
	return resultOf(s.ledger.Close(), &s.chip.platform, w.Horizon, feasible), nil
}

// runLoops starts in the event loop, and hands over to the lazy loop if that can take the rest of the run.
func (s *Simulator) runLoops(ctx context.Context, observer state.Observer) error {
	cal, events := &s.events.Calendar, &s.events
	if s.lazy == nil {
		s.lazy = new(lazy.Loop)
	}
	s.lazy.Reserve(&s.chip.state)
	events.Placed() // again, because the policy's Start may have moved tasks
	events.Start(&s.rules, &s.ledger, observer)
	now, err := events.Run(ctx, 0)
	for err == nil && now < cal.Workload.Horizon && !s.mayGoLazy() {
		now, err = events.Run(ctx, now)
	}
	switch {
	case err != nil:
		return err
	case now < cal.Workload.Horizon:
		s.wentLazy = true
		events.EndSegments()
		s.lazy.Start(&s.chip.state, cal, &s.rules, &s.ledger)
		if err := s.lazy.Run(ctx, now); err != nil {
			return err
		}
		s.lazy.End(events.DriftMs())
	default:
		events.End()
	}
	s.ledger.JobsReleased = cal.Released()
	return nil
}

// mayGoLazy is asked when the event loop offers a handover. By then the policy has stopped moving tasks.
func (s *Simulator) mayGoLazy() bool {
	stillUsed := s.rules.Features &^ state.Moves
	return stillUsed.Within(lazy.Supports) && !s.neverLazy && s.events.Idle() &&
		s.lazy.Suits(&s.chip.state, &s.events.Calendar, &s.rules, len(s.layout.islands) == 1)
}

func (s *Simulator) runKernel(ctx context.Context, w *Workload, policy Policy) (Result, error) {
	p, scheduling := &s.chip.platform, &s.chip.platform.Scheduling
	if err := checkTasks(p, w.Tasks); err != nil {
		return Result{}, err
	}
	s.kernel.Reset(&s.chip.state, &kernel.Setup{
		Workload: state.Workload(*w),
		Islands:  s.layout.islands, GroupSizes: s.layout.groupSizes,
		NonPreemptive: scheduling.NonPreemptive, Aborts: scheduling.Aborts,
		PreemptionCostMs: scheduling.PreemptionCostMs, MigrationCostMs: scheduling.MigrationCostMs,
		WakesLate: p.WakesLate, IdleAtMinSpeed: p.IdleAtMinSpeed,
		AlwaysOnW: p.AlwaysOnW, MigrationMJ: p.MigrationEnergyMJ, Heat: p.Heat,
	})
	s.placer.Sort(w.Tasks, scheduling.InGivenOrder)
	if err := s.place(); err != nil {
		return Result{}, err
	}
	s.startPolicy(policy)
	feasible := s.chip.feasible()
	schedulable := scheduling.HasTest() && s.placer.Passes()
	if w.Horizon == 0 {
		return Result{Feasible: feasible, Schedulable: schedulable}, nil
	}
	var emit func(kernel.Event)
	if s.Trace != nil {
		emit = func(e kernel.Event) { s.Trace(s.chip.eventOf(e)) }
	}
	s.kernel.Start(&s.rules, s.scheduler.start(&s.chip), emit)
	totals, err := s.kernel.Run(ctx)
	if err != nil {
		return Result{}, err
	}
	result := kernelResultOf(totals, p, w.Horizon, feasible)
	result.Schedulable = schedulable
	if s.inputFeatures&state.UnlikeTasks != 0 {
		result.BoundMJ = p.unlikeBoundMJ(w, totals.WorkMs, totals.StalledWorkMs)
	}
	if p.Heat != nil {
		result.Temperatures = temperaturesOf(totals)
		result.BoundMJ *= s.leastShareOfEnergy()
	}
	return result, nil
}

// checkTasks checks the tasks, and also that their shares would not overflow on a chip's slowest cores.
func checkTasks(p *Platform, tasks []taskset.Task) error {
	if err := taskset.Check(tasks); err != nil || p.Hardware == nil {
		return err
	}
	slowest, _ := p.Hardware.TopSpeeds()
	density := 0.0
	for i := range tasks {
		density += tasks[i].Density() / slowest
	}
	if density > taskset.MaxDensity {
		return fmt.Errorf("the tasks would fill %.4g of the slowest cores, past the limit of %d",
			density, taskset.MaxDensity)
	}
	return nil
}
