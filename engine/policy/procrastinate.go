package policy

import (
	"math"
	"slices"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/analysis"
)

// Procrastinate returns la-procrastinate: la-dvs in which a sleeping core
// delays its wake-up, after Jejurikar, Pereira and Gupta (2004). Under fixed
// priorities its speed is constant, and its delays are from response-time analysis.
func Procrastinate() engine.Policy { return &procrastinate{} }

type procrastinate struct {
	platform    engine.Platform
	isFixed     bool
	tester      tester
	toleratedMs []float64
	homes       homes
	// delayMs is Z, the longest that a job may wait for a wake-up, by task.
	delayMs []float64
}

func (p *procrastinate) Start(chip *engine.Chip) engine.Rules {
	rules := leakageAware{}.Start(chip)
	p.platform = chip.Platform()
	p.isFixed = p.platform.Scheduling.Order().IsFixed()
	p.homes.list(chip)
	p.delayMs = zeroed(p.delayMs, chip.TaskCount())
	for i := range chip.CoreCount() {
		core := chip.Core(i)
		var leastMs float64
		if p.isFixed {
			leastMs = p.setFixedDelays(chip, core)
		} else {
			leastMs = p.setDelays(core)
		}
		if waitMs := lateMs(&p.platform, core); waitMs > 0 && leastMs < waitMs {
			chip.KeepAwake(core)
		}
		if !p.isFixed && changeMs(core) > 0 && core.Utilization() > core.CriticalSpeed() {
			// A speed that follows u' would come too late.
			chip.SetFloor(core, core.Utilization())
		}
	}
	return rules
}

// setDelays returns the least of a core's.
func (p *procrastinate) setDelays(core *engine.Core) (leastMs float64) {
	utilization, critical := core.Utilization(), core.CriticalSpeed()
	if utilization > critical {
		return 0
	}
	leastMs = math.Inf(1)
	// From the longest period down, so that no Z exceeds that of a longer one.
	for _, task := range slices.Backward(p.homes.of(core)) {
		leastMs = min(leastMs, windowMs(task)*(1-utilization/critical))
		p.delayMs[task.Index()] = leastMs
		utilization -= task.Utilization()
	}
	return leastMs
}

func (p *procrastinate) setFixedDelays(chip *engine.Chip, core *engine.Core) (leastMs float64) {
	cluster := core.Cluster()
	p.tester.selectGroup(chip, chip.Group(core.Index()))
	speed := cluster.Power.At(max(core.CriticalSpeed(), p.tester.leastSpeed())).Speed
	chip.FixSpeed(core, speed)
	p.tester.system.Speed = speed * cluster.TopSpeed
	p.toleratedMs = p.tester.analyzer.DelaysMs(&p.tester.system, p.toleratedMs)
	leastMs, rest := math.Inf(1), p.toleratedMs
	for i := range chip.TaskCount() {
		if chip.Task(i).Core() == core {
			p.delayMs[i], rest = rest[0], rest[1:]
			leastMs = min(leastMs, p.delayMs[i])
		}
	}
	return leastMs
}

func (*procrastinate) Traits() engine.Traits {
	return engine.Traits{Safe: true, SafeDespite: everyLatency}
}

func (*procrastinate) Objection(s *engine.Scheduling) string {
	if s.Order() == analysis.OtherOrder || !s.Partitioned() || s.NonPreemptive {
		return "knows how long a job may wait only on one preemptive core, under EDF or fixed priorities"
	}
	return ""
}

func (p *procrastinate) Idle(core *engine.Core) (sleep bool, forMs float64) {
	forMs = math.Inf(1)
	firstMs := core.NextReleaseMs()
	for _, task := range p.homes.of(core) {
		delayMs := p.delayMs[task.Index()]
		if firstMs+delayMs >= forMs && !p.isFixed {
			break // later tasks have longer delays
		}
		forMs = min(forMs, task.NextReleaseMs()+delayMs)
	}
	return forMs >= core.SleepThresholdMs()-engine.Tolerance, forMs - lateMs(&p.platform, core)
}
