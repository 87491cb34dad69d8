package script

import (
	"go.starlark.net/starlark"

	"github.com/rtsweep/rtsweep/engine"
)

// This file makes a policy an [engine.Follower]. A script is one if it has any of the hooks, so each may be missing.

func (p *policy) JobReleased(task *engine.Task, core *engine.Core) {
	p.tell(jobReleasedHook, core, p.taskView(task), p.coreView(core))
}

func (p *policy) JobStarted(task *engine.Task, core *engine.Core) {
	p.tell(jobStartedHook, core, p.taskView(task), p.coreView(core))
}

func (p *policy) JobEnded(task *engine.Task, deadlineNs int64, workMs float64) (timerNs int64) {
	if p.hooks[jobEndedHook] == nil {
		return engine.NeverNs
	}
	answer := p.call(jobEndedHook, task.Core(),
		p.taskView(task), starlark.Float(msOf(deadlineNs)), starlark.Float(workMs))
	if answer == starlark.None {
		return engine.NeverNs
	}
	timerMs, isNumber := numberOf(answer)
	if !isNumber {
		p.badAnswer(answer)
	}
	return nsOf(timerMs)
}

func (p *policy) TimerExpired(task *engine.Task) {
	p.tell(timerExpiredHook, task.Core(), p.taskView(task))
}

// tell calls a hook that returns nothing, if the script has it.
func (p *policy) tell(h hook, clock *engine.Core, args ...starlark.Value) {
	if p.hooks[h] == nil {
		return
	}
	if answer := p.call(h, clock, args...); answer != starlark.None {
		p.badAnswer(answer)
	}
}
