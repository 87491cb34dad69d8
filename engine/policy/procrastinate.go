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
	thresholdMs float64
	homes       homes
	// delayMs is Z, the longest that a job may wait for a wake-up, by task.
	delayMs []float64
}

func (p *procrastinate) Start(chip *engine.Chip) engine.Rules {
	critical := chip.Platform().CriticalSpeed
	p.thresholdMs = chip.Platform().SleepThresholdMs
	p.homes.list(chip)
	p.delayMs = zeroed(p.delayMs, chip.TaskCount())
	for i := range chip.CoreCount() {
		core := chip.Core(i)
		utilization, leastMs := core.Utilization(), math.Inf(1)
		if utilization > critical {
			continue
		}
		// From the longest period down, so that no Z exceeds that of a longer one.
		for _, task := range slices.Backward(p.homes.of(core)) {
			leastMs = min(leastMs, windowMs(task)*(1-utilization/critical))
			p.delayMs[task.Index()] = leastMs
			utilization -= task.Utilization()
		}
	}
	return leakageAware{}.Start(chip)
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
	return forMs >= p.thresholdMs-engine.Tolerance, forMs
}
