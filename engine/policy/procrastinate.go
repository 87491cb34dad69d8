package policy

import (
	"math"
	"slices"

	"github.com/rtsweep/rtsweep/engine"
)

// Procrastinate returns la-procrastinate: la-dvs in which a sleeping core
// delays its wake-up, after Jejurikar, Pereira and Gupta (2004).
func Procrastinate() engine.Policy { return &procrastinate{} }

type procrastinate struct {
	forEDF
	platform engine.Platform
	homes    homes
	// delayMs is Z, the longest that a job may wait for a wake-up, by task.
	delayMs []float64
}

func (p *procrastinate) Start(chip *engine.Chip) engine.Rules {
	rules := leakageAware{}.Start(chip)
	p.platform = chip.Platform()
	p.homes.list(chip)
	p.delayMs = zeroed(p.delayMs, chip.TaskCount())
	for i := range chip.CoreCount() {
		core := chip.Core(i)
		leastMs := p.setDelays(core)
		if waitMs := lateMs(&p.platform, core); waitMs > 0 && leastMs < waitMs {
			chip.KeepAwake(core)
		}
		if changeMs(core) > 0 && core.Utilization() > core.CriticalSpeed() {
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

func (p *procrastinate) Idle(core *engine.Core) (sleep bool, forMs float64) {
	forMs = math.Inf(1)
	firstMs := core.NextReleaseMs()
	for _, task := range p.homes.of(core) {
		delayMs := p.delayMs[task.Index()]
		if firstMs+delayMs >= forMs {
			break // later tasks have longer delays
		}
		forMs = min(forMs, task.NextReleaseMs()+delayMs)
	}
	return forMs >= core.SleepThresholdMs()-engine.Tolerance, forMs - lateMs(&p.platform, core)
}
