package policy

import (
	"math"
	"slices"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/analysis"
)

// Procrastinate returns la-procrastinate, after Jejurikar, Pereira and Gupta (2004). It is la-dvs in which a sleeping
// core lets new jobs wait, so that it sleeps for longer. Sort a core's tasks by their windows P. Under EDF, a job of
// task i may then wait for
//
//	Z_i = P_i × (1 − Σ_{k≤i} u_k / critical speed)
//
// but no longer than a job of a later task may. For example, at a critical speed of 0.4, the tasks (10, 1) and (20, 4)
// get 10 × (1 − 0.1/0.4) = 7.5 and 20 × (1 − 0.3/0.4) = 5. The first Z is then lowered to 5.
//
// Under fixed priorities the speed is constant, and the delays come from response-time analysis.
func Procrastinate() engine.Policy { return &procrastinate{} }

type procrastinate struct {
	platform           engine.Platform
	hasFixedPriorities bool
	tester             tester
	homes              homes
	// delayMs holds each task's Z, which is the longest that its jobs may wait for a wake-up.
	delayMs []float64
	// toleratedMs is scratch space for the delays of one core's tasks.
	toleratedMs []float64
}

func (p *procrastinate) Start(chip *engine.Chip) engine.Rules {
	rules := leakageAwareRules(chip)
	p.platform = chip.Platform()
	p.hasFixedPriorities = p.platform.Scheduling.Order().IsFixed()
	p.homes.list(chip)
	p.delayMs = zeroed(p.delayMs, chip.TaskCount())
	for i := range chip.CoreCount() {
		core := chip.Core(i)
		var leastMs float64
		if p.hasFixedPriorities {
			leastMs = p.setFixedPriorityDelays(chip, core)
		} else {
			leastMs = p.setEDFDelays(core)
		}
		if waitMs := lateMs(&p.platform, core); waitMs > 0 && leastMs < waitMs {
			chip.KeepAwake(core)
		}
		if !p.hasFixedPriorities && changeMs(core) > 0 && core.Utilization() > core.CriticalSpeed() {
			// Changes of speed take time, so a speed that followed the dynamic utilization would rise too late.
			chip.SetFloor(core, core.Utilization())
		}
	}
	return rules
}

// setEDFDelays sets Z for each task of a core, and returns the least Z. A core that is loaded above the critical
// speed has no time to spare, so its delays stay 0.
func (p *procrastinate) setEDFDelays(core *engine.Core) (leastMs float64) {
	utilization, critical := core.Utilization(), core.CriticalSpeed()
	if utilization > critical {
		return 0
	}
	leastMs = math.Inf(1)
	// Go from the longest window down, so that no task's Z exceeds the Z of a later task.
	for _, task := range slices.Backward(p.homes.of(core)) {
		leastMs = min(leastMs, windowMs(task)*(1-utilization/critical))
		p.delayMs[task.Index()] = leastMs
		utilization -= task.Utilization()
	}
	return leastMs
}

// setFixedPriorityDelays fixes a core's speed at the larger of the critical speed and the static speed. It then sets
// Z for each task of the core, and returns the least Z.
func (p *procrastinate) setFixedPriorityDelays(chip *engine.Chip, core *engine.Core) (leastMs float64) {
	cluster := core.Cluster()
	p.tester.selectGroup(chip, chip.Group(core.Index()))
	speed := cluster.Power.At(max(core.CriticalSpeed(), p.tester.leastSpeed())).Speed
	chip.FixSpeed(core, speed)
	p.tester.system.Speed = speed * cluster.TopSpeed
	p.toleratedMs = p.tester.analyzer.DelaysMs(&p.tester.system, p.toleratedMs)
	leastMs = math.Inf(1)
	for i, task := range p.tester.members {
		p.delayMs[task.Index()] = p.toleratedMs[i]
		leastMs = min(leastMs, p.toleratedMs[i])
	}
	return leastMs
}

func (*procrastinate) Traits() engine.Traits {
	return engine.Traits{Safe: true, SafeDespite: everyLatency, Cost: engine.Cost{PerJobNs: 150, PerJobAndCoreNs: 0.2}}
}

func (*procrastinate) Objection(s *engine.Scheduling) string {
	if s.Order() == analysis.OtherOrder || !s.Partitioned() || s.NonPreemptive {
		return "knows how long a job may wait only on one preemptive core, under EDF or fixed priorities"
	}
	return ""
}

// Idle lets a core sleep until the first time at which a coming job has waited for its Z.
func (p *procrastinate) Idle(core *engine.Core) (sleep bool, forMs float64) {
	forMs = math.Inf(1)
	firstMs := core.NextReleaseMs()
	for _, task := range p.homes.of(core) {
		delayMs := p.delayMs[task.Index()]
		if firstMs+delayMs >= forMs && !p.hasFixedPriorities {
			break // Under EDF no later task has a shorter delay, so none can end the sleep sooner.
		}
		forMs = min(forMs, task.NextReleaseMs()+delayMs)
	}
	return forMs >= core.SleepThresholdMs()-engine.Tolerance, forMs - lateMs(&p.platform, core)
}
