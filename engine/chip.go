package engine

import (
	"fmt"
	"math"

	"github.com/rtsweep/rtsweep/engine/internal/state"
)

// A Chip is the state of a run, as a [Policy] sees it.
type Chip struct {
	state    state.Chip
	platform Platform
	groups   []Group
	// hasOverrides says that the policy has fixed something for a single core.
	hasOverrides bool
	// Once the run has started, the policy may move only the task whose index is offered.
	started bool
	offered int
}

const noTask = -1

// Platform returns the processor of this run.
func (ch *Chip) Platform() Platform { return ch.platform }

// CoreCount returns the number of cores.
func (ch *Chip) CoreCount() int { return len(ch.state.Cores) }

// Core returns the core with an index, from 0.
func (ch *Chip) Core(index int) *Core { return (*Core)(ch.state.Cores[index]) }

// TaskCount returns the number of tasks.
func (ch *Chip) TaskCount() int { return len(ch.state.Tasks) }

// Task returns the task with an index in the workload, from 0.
func (ch *Chip) Task(index int) *Task { return (*Task)(ch.state.Tasks[index]) }

// GroupCount returns the number of groups of cores. Under partitioning each core is one.
func (ch *Chip) GroupCount() int { return len(ch.groups) }

// Group returns the group with an index, from 0.
func (ch *Chip) Group(index int) *Group { return &ch.groups[index] }

// SetFloor keeps one core at a speed or above, as [Rules].SpeedFloor does for all cores. It may be called only
// in [Policy.Start].
func (ch *Chip) SetFloor(core *Core, speed float64) {
	if math.IsNaN(speed) {
		panic("engine: the policy's speed is NaN")
	}
	ch.overrides(core).Floor = state.ShareOf(max(0, min(speed, 1+Tolerance)))
}

// FixSpeed makes a core ask for one speed throughout the run, whatever its load. It may be called only in
// [Policy.Start].
func (ch *Chip) FixSpeed(core *Core, speed float64) {
	ch.SetFloor(core, speed)
	ch.overrides(core).FixedSpeed = true
}

// KeepAwake keeps a core from ever sleeping. It may be called only in [Policy.Start].
func (ch *Chip) KeepAwake(core *Core) { ch.overrides(core).KeptAwake = true }

func (ch *Chip) overrides(core *Core) *state.Overrides {
	if ch.started {
		panic("engine: the policy called SetFloor, FixSpeed or KeepAwake after Start")
	}
	ch.hasOverrides = true
	return core.state().Overrides()
}

// Move makes a core the home of a task. If the policy had put off that core's wake-up, the delay ends.
//
// A job runs on one core only. So once the run has started, Move panics unless the task is the one passed to
// [Mover.Released], and has no older pending job.
func (ch *Chip) Move(task *Task, to *Core) {
	if ch.started && (task.Index() != ch.offered || task.Pending() != 1) {
		panic(fmt.Sprintf("engine: the policy moved task %d, which was not just released or has an older job pending",
			task.Index()))
	}
	if len(ch.groups) < ch.CoreCount() {
		panic("engine: the policy moved a task, though cores are in groups")
	}
	from := task.Core()
	if from == to {
		return
	}
	to.state().Adopt(task.state())
	if ch.started {
		ch.state.Loop.Moved(task.state(), from.state())
	}
}

// Settle tells the engine that the policy will move no more tasks in this run.
// [Mover.Released] is not called again, and most runs go much faster from the
// next release that finds every core idle.
func (ch *Chip) Settle() { ch.state.Loop.EndMoves() }
