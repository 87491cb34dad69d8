package engine

import (
	"context"

	"github.com/rtsweep/rtsweep/engine/internal/lazy"
	"github.com/rtsweep/rtsweep/engine/internal/state"
)

// perform is the one place that chooses a loop. A run starts in the event loop, and
// goes on in the lazy loop from the moment that it has settled, if that can take it.
func (s *Simulator) perform(ctx context.Context, observer state.Observer) error {
	cal, events := &s.events.Calendar, &s.events
	if s.lazy == nil {
		s.lazy = new(lazy.Loop)
	}
	s.lazy.Reserve(&s.chip.state)
	s.wentLazy = false
	events.Placed() // again, as the policy may have moved tasks
	events.Start(&s.rules, &s.ledger, observer)
	now, err := events.Run(ctx, 0)
	for err == nil && now < cal.Workload.Horizon && !s.mayGoLazy(observer) {
		now, err = events.Run(ctx, now)
	}
	switch {
	case err != nil:
		return err
	case now < cal.Workload.Horizon:
		s.wentLazy = true
		events.EndStints()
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

func (s *Simulator) mayGoLazy(observer state.Observer) bool {
	if observer != nil || s.rules.SetsAlarms() || s.neverLazy || !s.events.Idle() {
		return false
	}
	platform := &s.chip.platform
	return s.lazy.Suits(&s.chip.state, &s.events.Calendar, &s.rules, !platform.PerCoreSpeed || platform.Cores == 1)
}
