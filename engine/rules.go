package engine

import (
	"math"

	"github.com/rtsweep/rtsweep/engine/internal/state"
)

// A caller is a user's policy as the loops call it.
type caller struct {
	chip     *Chip
	mover    Mover
	sleeper  Sleeper
	governor Governor
}

func (c *caller) Released(t *state.Task) {
	c.chip.offered = (*Task)(t)
	c.mover.Released(c.chip, (*Task)(t))
	c.chip.offered = nil
}

func (c *caller) Idle(core *state.Core) (bool, float64) { return c.sleeper.Idle((*Core)(core)) }

func (c *caller) Pace(core *state.Core) (float64, float64) { return c.governor.Pace((*Core)(core)) }

// start lets a policy set up a run on a chip whose tasks are placed, and returns the rules of the run.
func (c *caller) start(ch *Chip, policy Policy) state.Rules {
	ch.started, ch.offered = false, nil
	asked := policy.Start(ch)
	ch.started = true
	if math.IsNaN(asked.SpeedFloor) {
		panic("engine: the policy's SpeedFloor is NaN")
	}
	model := ch.platform.Power
	rules := state.Rules{
		Policy: c, Power: model, Discrete: model.Discrete(),
		Floor: state.WholeShare, Ceiling: state.WholeShare, Sleeps: asked.Sleeps, SleepAfterMs: math.Inf(1),
	}
	c.chip = ch
	c.mover, rules.Moves = policy.(Mover)
	c.sleeper, rules.DecidesSleep = policy.(Sleeper)
	c.governor, rules.Paces = policy.(Governor)
	if asked.SpeedFloor < 1 {
		rules.Floor = state.ShareOf(max(asked.SpeedFloor, model.MinSpeed()))
	}
	if ch.feasible() {
		// A core within the tolerance above 1 counts as feasible, so it must keep up.
		rules.Ceiling += state.ToleranceShare
	}
	if asked.Sleeps {
		// Capped, so that a core with no task always sleeps.
		rules.SleepAfterMs = min(ch.platform.SleepThresholdMs-Tolerance, 2*state.ToMs(MaxHorizon))
	}
	return rules
}

func (ch *Chip) feasible() bool {
	for _, c := range ch.state.Cores {
		if c.Utilization() > state.WholeShare+state.ToleranceShare {
			return false
		}
	}
	return true
}
