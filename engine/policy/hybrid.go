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
	pacer
	homes homes
	// steps is scratch space.
	steps []step
}

func (p *hybrid) Start(chip *engine.Chip) engine.Rules {
	p.pacer.start(chip, p)
	p.homes.list(chip)
	p.steps = zeroed(p.steps, 2*chip.TaskCount())
	for i := range p.cores {
		core, c := chip.Core(i), &p.cores[i]
		if tasks := p.homes.of(core); len(tasks) > 0 {
			p.fit(core, windowMs(tasks[0]))
			c.staysAwake = c.lateMs > 0 && delayMs(tasks) < c.lateMs+c.changeMs
		}
	}
	return engine.Rules{}
}

func (p *hybrid) look(core *engine.Core, past *history) []step {
	return lookAhead(p.steps, p.homes.of(core), past)
}

// A pacer is the rule itself, which la-gather shares.
type pacer struct {
	forEDF
	alwaysOnW float64
	cores     []hybridCore
	outlook   outlook
	// unlearnt takes what a look should not learn.
	unlearnt history
}

// An outlook returns the coming deadlines of a core in order, and learns from its finished jobs.
type outlook interface {
	look(core *engine.Core, past *history) []step
}

type hybridCore struct {
	floor, leastSlackMs float64
	// lateMs and changeMs are the longest waits for a wake-up and for a speed.
	lateMs, changeMs float64
	// staysAwake says that its jobs could not bear those.
	staysAwake bool
	// A plan is kept for so many events. It outlasts its slack only if leastDelayMs is
	// above 0: the least slack that jobs can find on an idle core.
	plannedEvents int
	leastDelayMs  float64
	history       history
	kept          keptPlan
}

// slackMs keeps back the time that it takes to get to the top speed.
func (c *hybridCore) slackMs(s *step) float64 { return s.slackMs() - c.changeMs }

func (c *hybridCore) scantMs(s *step) float64 {
	return larger(c.leastSlackMs, float64(leastSlack*s.workMs))
}

func (p *pacer) start(chip *engine.Chip, o outlook) {
	platform := chip.Platform()
	p.alwaysOnW, p.outlook = platform.AlwaysOnW, o
	p.cores = zeroed(p.cores, chip.CoreCount())
	for i := range p.cores {
		core := chip.Core(i)
		p.cores[i] = hybridCore{
			lateMs: lateMs(&platform, core), changeMs: changeMs(core),
			history: history{actual: core.Utilization(), worst: core.Utilization()},
		}
	}
}

// fit suits a core to the shortest window of its tasks, and drops its plan.
func (p *pacer) fit(core *engine.Core, shortestMs float64) {
	c := &p.cores[core.Index()]
	c.floor, c.leastSlackMs = floorOf(core, p.alwaysOnW, shortestMs), leastSlack*shortestMs
	c.kept, c.plannedEvents = keptPlan{}, core.TaskCount()/2
}

// floorOf returns the speed with the least energy for a unit of work.
func floorOf(core *engine.Core, alwaysOnW, shortestMs float64) float64 {
	return core.Cluster().Power.EfficientSpeed(alwaysOnW - restW(core.Cluster(), sleepWindows*shortestMs))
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
func (p *pacer) Prepare(core *engine.Core) (speed, forMs float64) {
	c, steps := &p.cores[core.Index()], p.outlook.look(core, &p.unlearnt)
	forMs = math.Inf(1)
	for i := range steps {
		if c.slackMs(&steps[i]) < c.scantMs(&steps[i]) {
			return math.Inf(1), math.Inf(1)
		}
		forMs = min(forMs, c.slackMs(&steps[i]))
	}
	return 0, forMs
}

func (p *pacer) Pace(core *engine.Core) (speed, forMs float64) {
	c, nowMs := &p.cores[core.Index()], core.NowMs()
	if leftMs, holds := c.kept.use(nowMs, c.leastSlackMs); holds {
		return c.kept.speed, leftMs
	}
	steps := p.outlook.look(core, &c.history)
	share := c.history.meanShare()
	speed, forMs = c.floor, math.Inf(1)
	tight := false
	for i := range steps {
		s := &steps[i]
		// Fast enough for the expected work in the time not kept in reserve, and
		// never faster than the worst case needs.
		usableMs := larger(s.dueMs-float64(paceReserve*(1-share)*s.spreadMs), float64(share*s.dueMs))
		speed = larger(speed, share*s.workMs/usableMs)
		slackMs := c.slackMs(s)
		forMs = smaller(forMs, slackMs)
		if slackMs < c.leastSlackMs || slackMs < float64(leastSlack*s.workMs) {
			tight = true
		}
	}
	if tight || speed > 1-2*leastSlack {
		// The guard: with no slack left, as fast as the core goes.
		speed, forMs = math.Inf(1), math.Inf(1)
	}
	if c.leastDelayMs > 0 && speed < 1 {
		// While it runs, the core loses slack only as fast as it lags the top speed.
		forMs = max(forMs, min(forMs, c.leastDelayMs)/(1-speed))
	}
	c.kept.keep(speed, nowMs+forMs, c.plannedEvents, core.TaskCount())
	return speed, forMs
}

func (p *pacer) Idle(core *engine.Core) (sleep bool, forMs float64) {
	c, firstMs := &p.cores[core.Index()], core.NextReleaseMs()
	thresholdMs := core.SleepThresholdMs()
	if c.staysAwake {
		return false, 0
	}
	if c.kept.skipsIdle() {
		return firstMs >= thresholdMs-engine.Tolerance, 0
	}
	steps := p.outlook.look(core, &c.history)
	share := c.history.meanShare()
	speed := max(c.floor, min(1, catchUp*share*core.Utilization()))
	forMs = math.Inf(1)
	for i := range steps {
		s := &steps[i]
		neededMs := smaller(s.workMs/speed, share*s.workMs/speed+float64(sleepReserve*(1-share)*s.spreadMs))
		forMs = smaller(smaller(forMs, s.dueMs-neededMs), c.slackMs(s)-c.scantMs(s))
	}
	c.kept.lookedWhileIdle(forMs > max(firstMs, thresholdMs), len(steps))
	return max(forMs, firstMs) >= thresholdMs-engine.Tolerance, forMs - c.lateMs
}
