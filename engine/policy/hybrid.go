package policy

import (
	"math"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/hardware"
)

// Hybrid returns la-hybrid. Each core sleeps and slows down as far as the work it
// expects allows, but never past the slack that the worst case leaves at the top
// speed. docs/hybrid.md states the rule, and why it misses no deadline.
//
// This file has the rule. hybrid_outlook.go estimates what is due, and
// hybrid_cache.go says how long an answer is kept.
func Hybrid() engine.Policy { return &hybrid{} }

// These constants bear on energy alone, not on deadlines.
const (
	// A sleep is taken to last this many of the core's shortest windows.
	sleepWindows = 1.5
	// After a sleep a core plans to run at its mean load times this, or at its floor.
	catchUp = 1.2
	// Time kept for jobs that run long, in spreads, when pacing and when sleeping.
	paceReserve, sleepReserve = 1, 2
	// Less slack than this share of the work due, or of the shortest window, counts as none.
	leastSlack = 0.005
)

type hybrid struct {
	forEDF
	homes homes
	cores []hybridCore
	// steps is scratch space.
	steps []step
}

type hybridCore struct {
	floor, leastSlackMs float64
	// lateMs and changeMs are the longest waits for a wake-up and for a speed.
	lateMs, changeMs float64
	history          history
	kept             keptPlan
}

// slackMs keeps back the time that it takes to get to the top speed.
func (c *hybridCore) slackMs(s *step) float64 { return s.slackMs() - c.changeMs }

func (c *hybridCore) scantMs(s *step) float64 {
	return max(c.leastSlackMs, float64(leastSlack*s.workMs))
}

func (p *hybrid) Start(chip *engine.Chip) engine.Rules {
	platform := chip.Platform()
	p.homes.list(chip)
	p.homes.keepTightCoresAwake(chip, 1)
	p.cores = zeroed(p.cores, chip.CoreCount())
	p.steps = zeroed(p.steps, 2*chip.TaskCount())
	for i := range p.cores {
		core := chip.Core(i)
		tasks := p.homes.of(core)
		if len(tasks) == 0 {
			continue
		}
		shortestMs := windowMs(tasks[0])
		p.cores[i] = hybridCore{
			floor:        core.Cluster().Power.EfficientSpeed(platform.AlwaysOnW - restW(core.Cluster(), sleepWindows*shortestMs)),
			lateMs:       lateMs(&platform, core),
			changeMs:     changeMs(core),
			leastSlackMs: leastSlack * shortestMs,
			history:      history{actual: core.Utilization(), worst: core.Utilization()},
		}
	}
	return engine.Rules{}
}

// restW returns the mean power of a core that rests in stretches. Sleep is not free: each costs a wake-up.
func restW(cluster *hardware.Cluster, stretchMs float64) float64 {
	idleW := cluster.Power.LeastIdleW()
	if len(cluster.CoreSleep) == 0 {
		return idleW
	}
	leastW := math.Inf(1)
	for _, s := range cluster.CoreSleep {
		leastW = min(leastW, s.PowerW+(s.WakeMJ+float64(s.WakeMs*(idleW-s.PowerW)))/stretchMs)
	}
	return leastW
}

// Prepare has a core that runs no job ask for the top speed before its slack is gone.
func (p *hybrid) Prepare(core *engine.Core) (speed, forMs float64) {
	c, unlearnt := &p.cores[core.Index()], history{}
	steps := lookAhead(p.steps, p.homes.of(core), &unlearnt)
	forMs = math.Inf(1)
	for i := range steps {
		if c.slackMs(&steps[i]) < c.scantMs(&steps[i]) {
			return math.Inf(1), math.Inf(1)
		}
		forMs = min(forMs, c.slackMs(&steps[i]))
	}
	return 0, forMs
}

func (p *hybrid) Pace(core *engine.Core) (speed, forMs float64) {
	c, nowMs := &p.cores[core.Index()], core.NowMs()
	if leftMs, holds := c.kept.use(nowMs, c.leastSlackMs); holds {
		return c.kept.speed, leftMs
	}
	tasks := p.homes.of(core)
	steps := lookAhead(p.steps, tasks, &c.history)
	share := c.history.meanShare()
	speed, forMs = c.floor, math.Inf(1)
	tight := false
	for i := range steps {
		s := &steps[i]
		// Fast enough for the expected work in the time not kept in reserve, and
		// never faster than the worst case needs.
		usableMs := max(s.dueMs-float64(paceReserve*(1-share)*s.spreadMs), float64(share*s.dueMs))
		speed = max(speed, share*s.workMs/usableMs)
		forMs = min(forMs, c.slackMs(s))
		tight = tight || c.slackMs(s) < c.scantMs(s)
	}
	if tight || speed > 1-2*leastSlack {
		// The guard: with no slack left, as fast as the core goes.
		speed, forMs = math.Inf(1), math.Inf(1)
	}
	c.kept.keep(speed, nowMs+forMs, len(tasks))
	return speed, forMs
}

func (p *hybrid) Idle(core *engine.Core) (sleep bool, forMs float64) {
	c, firstMs := &p.cores[core.Index()], core.NextReleaseMs()
	thresholdMs := core.SleepThresholdMs()
	if c.kept.skipsIdle() {
		return firstMs >= thresholdMs-engine.Tolerance, 0
	}
	steps := lookAhead(p.steps, p.homes.of(core), &c.history)
	share := c.history.meanShare()
	speed := max(c.floor, min(1, catchUp*share*core.Utilization()))
	forMs = math.Inf(1)
	for i := range steps {
		s := &steps[i]
		neededMs := min(s.workMs/speed, share*s.workMs/speed+float64(sleepReserve*(1-share)*s.spreadMs))
		forMs = min(forMs, s.dueMs-neededMs, c.slackMs(s)-c.scantMs(s))
	}
	c.kept.lookedWhileIdle(forMs > max(firstMs, thresholdMs), len(steps))
	return max(forMs, firstMs) >= thresholdMs-engine.Tolerance, forMs - c.lateMs
}
