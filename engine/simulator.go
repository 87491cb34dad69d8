package engine

import (
	"context"

	"github.com/rtsweep/rtsweep/engine/internal/calendar"
	"github.com/rtsweep/rtsweep/engine/internal/event"
	"github.com/rtsweep/rtsweep/engine/internal/lazy"
	"github.com/rtsweep/rtsweep/engine/internal/ledger"
	"github.com/rtsweep/rtsweep/engine/internal/state"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

// A Simulator performs runs, one at a time, and keeps its memory between them.
// The zero value is ready to use. It must not be copied.
type Simulator struct {
	// Trace, if not nil, is given every event of a run.
	Trace func(Event)

	chip   Chip
	caller caller
	rules  state.Rules
	ledger ledger.Ledger
	bySize []sized

	events event.Loop
	lazy   *lazy.Loop
	// These are for tests.
	neverLazy, wentLazy bool
}

// Run simulates a workload. It fails if the input is invalid or ctx ends first.
func (s *Simulator) Run(ctx context.Context, platform *Platform, workload *Workload, policy Policy) (Result, error) {
	if err := check(platform, workload); err != nil {
		return Result{}, err
	}
	s.chip.platform = *platform
	if err := s.place(workload); err != nil {
		return Result{}, err
	}
	s.rules = s.caller.start(&s.chip, policy)
	feasible := s.chip.feasible()
	s.ledger.Open(platform.Power)
	var observer state.Observer
	var trace *tracer
	if s.Trace != nil {
		trace = newTracer(&s.chip, s.Trace)
		observer = trace
	}
	if err := s.perform(ctx, observer); err != nil {
		return Result{}, err
	}
	if trace != nil {
		trace.close(workload.Horizon)
	}
	return resultOf(s.ledger.Close(), platform, workload.Horizon, feasible), nil
}

// place makes the chip of a run, with a home for each task.
func (s *Simulator) place(workload *Workload) error {
	w := calendar.Workload(*workload)
	if cal := &s.events.Calendar; !cal.Rewind(&w) {
		if err := taskset.Check(w.Tasks); err != nil {
			return err
		}
		s.bySize = largestFirst(s.bySize, w.Tasks)
		cal.Open(&w)
	}
	platform := &s.chip.platform
	coresPerDomain := platform.Cores
	if platform.PerCoreSpeed {
		coresPerDomain = 1
	}
	s.events.Reset(&s.chip.state, platform.Cores, coresPerDomain)
	s.chip.partition(s.bySize)
	s.events.Placed()
	return nil
}
