package script

import (
	"math"

	"go.starlark.net/starlark"

	"github.com/rtsweep/rtsweep/engine"
)

// A policy has every optional method of an [engine.Policy], and offers those that the script has.
type policy struct{ *instance }

func (p *policy) Start(chip *engine.Chip) (rules engine.Rules) {
	p.beginRun()
	p.openViews(chip)
	if p.hooks[startHook] == nil {
		return rules
	}
	answer := p.call(startHook, nil, p.chipView())
	if answer == starlark.None {
		return rules
	}
	entries, isDict := answer.(*starlark.Dict)
	if !isDict {
		p.badAnswer(answer)
	}
	for key, value := range entries.Entries() {
		floor, isNumber := numberOf(value)
		truth, isTruth := value.(starlark.Bool)
		switch name, _ := starlark.AsString(key); {
		case name == "speed_floor" && isNumber:
			rules.SpeedFloor = floor
		case name == "sleeps" && isTruth:
			rules.Sleeps = bool(truth)
		case name == "paces_idle_cores" && isTruth:
			rules.PacesIdleCores = bool(truth)
		default:
			p.failAfterCall("start returned %s: %s, and its dict may have "+
				`only "speed_floor" with a number, and "paces_idle_cores" and "sleeps" with True or False`,
				describe(key), describe(value))
		}
	}
	if rules.PacesIdleCores && p.hooks[paceHook] == nil {
		p.failAfterCall(`"paces_idle_cores" is only for a policy that has pace`)
	}
	return rules
}

func (p *policy) Released(_ *engine.Chip, task *engine.Task) {
	if answer := p.call(releasedHook, task.Core(), p.chipView(), p.taskView(task)); answer != starlark.None {
		p.badAnswer(answer)
	}
}

func (p *policy) Idle(core *engine.Core) (sleep bool, forMs float64) {
	answer, forMs := p.withTime(p.call(idleHook, core, p.coreView(core)), 0)
	return p.truthOf(answer), forMs
}

func (p *policy) Pace(core *engine.Core) (speed, forMs float64) { return p.askSpeed(paceHook, core) }

func (p *policy) Prepare(core *engine.Core) (speed, forMs float64) {
	return p.askSpeed(prepareHook, core)
}

func (p *policy) askSpeed(h hook, core *engine.Core) (speed, forMs float64) {
	answer, forMs := p.withTime(p.call(h, core, p.coreView(core)), math.Inf(1))
	speed, isNumber := numberOf(answer)
	if !isNumber {
		p.badAnswer(answer)
	}
	return speed, forMs
}

func (p *policy) SleepState(core *engine.Core, gapMs float64) int {
	answer := p.call(sleepStateHook, core, p.coreView(core), starlark.Float(gapMs))
	index, err := starlark.AsInt32(answer)
	if err != nil || index < -1 || index >= len(core.Cluster().CoreSleep) {
		p.badAnswer(answer)
	}
	return index
}
