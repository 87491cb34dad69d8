package engine

import (
	"fmt"
	"math"
	"slices"

	"github.com/rtsweep/rtsweep/engine/internal/state"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

// A policyAdapter lets the loops call a user's policy. It gives their tasks and cores the public types, and
// checks the policy's answers.
type policyAdapter struct {
	chip     *Chip
	mover    Mover
	sleeper  Sleeper
	governor Governor
	preparer Preparer
	chooser  StateChooser
	follower Follower
	stalls   stallGuard
}

func (a *policyAdapter) Released(t *state.Task) {
	chip := a.chip
	chip.offered = t.Index()
	a.mover.Released(chip, (*Task)(t))
	chip.offered = noTask
}

func (a *policyAdapter) Idle(core *state.Core) (bool, float64) { return a.sleeper.Idle((*Core)(core)) }

func (a *policyAdapter) Pace(core *state.Core) (float64, float64) {
	speed, forMs := a.governor.Pace((*Core)(core))
	return speed, a.stalls.allow("Pace", forMs)
}

func (a *policyAdapter) Prepare(core *state.Core) (float64, float64) {
	if core.Island().Cluster.SpeedChangeMs == 0 {
		return 0, math.Inf(1)
	}
	speed, forMs := a.preparer.Prepare((*Core)(core))
	return speed, a.stalls.allow("Prepare", forMs)
}

func (a *policyAdapter) SleepState(core *state.Core, gapMs float64) int {
	choice := a.chooser.SleepState((*Core)(core), gapMs)
	if states := len(core.Island().Cluster.CoreSleep); choice >= states {
		panic(fmt.Sprintf("engine: the policy chose sleep state %d, and core %d has %d", choice, core.Index(), states))
	}
	return choice
}

func (a *policyAdapter) JobReleased(t *state.Task, core *state.Core) {
	a.follower.JobReleased((*Task)(t), (*Core)(core))
}

func (a *policyAdapter) JobStarted(t *state.Task, core *state.Core) {
	a.follower.JobStarted((*Task)(t), (*Core)(core))
}

func (a *policyAdapter) JobEnded(t *state.Task, deadline taskset.Time, workMs float64) taskset.Time {
	return taskset.Time(a.follower.JobEnded((*Task)(t), int64(deadline), workMs))
}

func (a *policyAdapter) TimerExpired(t *state.Task) { a.follower.TimerExpired((*Task)(t)) }

// start lets a policy set up a run on a chip whose tasks are placed, and returns the rules of the run.
func (a *policyAdapter) start(ch *Chip, policy Policy) state.Rules {
	ch.started = false
	ch.offered = noTask
	ch.hasOverrides = false
	asked := policy.Start(ch)
	ch.started = true
	if math.IsNaN(asked.SpeedFloor) {
		panic("engine: the policy's SpeedFloor is NaN")
	}
	model := ch.platform.Power
	rules := state.Rules{
		Policy: a, Power: model, Discrete: model.Discrete(),
		Floor: state.WholeShare, Ceiling: state.WholeShare, Sleeps: asked.Sleeps, SleepAfterMs: math.Inf(1),
	}
	a.chip = ch
	a.mover, rules.Moves = As[Mover](policy, "Released")
	a.sleeper, rules.DecidesSleep = As[Sleeper](policy, "Idle")
	a.governor, rules.Paces = As[Governor](policy, "Pace")
	a.preparer, rules.Prepares = As[Preparer](policy, "Prepare")
	a.chooser, rules.ChoosesState = As[StateChooser](policy, "SleepState")
	a.follower, rules.Follows = As[Follower](policy, "JobEnded")
	rules.PacesIdleCores = asked.PacesIdleCores
	if rules.PacesIdleCores && !rules.Paces {
		panic("engine: the policy sets PacesIdleCores, and has no method Pace")
	}
	rules.Features = policyFeatures(asked, &rules, ch)
	switch {
	case asked.SpeedFloor >= 1:
	case ch.platform.Hardware != nil: // each cluster has a lowest speed of its own
		rules.Floor = state.ShareOf(max(asked.SpeedFloor, 0))
	default:
		rules.Floor = state.ShareOf(max(asked.SpeedFloor, model.MinSpeed()))
	}
	if ch.feasible() {
		// A core within the tolerance above 1 counts as feasible, so it must keep up.
		rules.Ceiling += state.ToleranceShare
	}
	if asked.Sleeps {
		rules.SleepAfterMs = state.SleepAfterMs(ch.platform.SleepThresholdMs)
	}
	return rules
}

// feasible reports whether the density of every group is within its number of cores.
func (ch *Chip) feasible() bool {
	for i := range ch.groups {
		g := &ch.groups[i]
		if g.Home().state().Utilization() > state.Share(g.cores)*state.WholeShare+state.ToleranceShare {
			return false
		}
	}
	// A job runs on one core at a time, so in a group of several each task must also fit one core.
	overfillsCore := func(t *state.Task) bool { return t.Density() > state.WholeShare+state.ToleranceShare }
	return len(ch.groups) == ch.CoreCount() || !slices.ContainsFunc(ch.state.Tasks, overfillsCore)
}
