package policy

import (
	"math"
	"slices"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/hardware"
)

// Hybrid returns la-hybrid. Each core sleeps and slows down as far as the work it
// expects allows, but never past the slack that the worst case leaves at the top
// speed. docs/hybrid.md states the rule, and why it misses no deadline.
//
// This file has the rule. hybrid_demand.go estimates what is due, hybrid_order.go sorts that,
// and hybrid_cache.go says how long an answer is kept.
func Hybrid() engine.Policy { return &hybrid{pacer: pacer{scratch: demandScratch{isExact: true}}} }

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
	homes  homes
	tester tester
}

func (p *hybrid) Start(chip *engine.Chip) engine.Rules {
	p.start(chip)
	p.homes.list(chip)
	for _, task := range p.homes.tasks {
		p.demands[task.Core().Index()].add(task)
	}
	for i := range p.cores {
		core, c := chip.Core(i), &p.cores[i]
		if tasks := p.homes.of(core); len(tasks) > 0 {
			p.fit(core, windowMs(tasks[0]))
			c.staysAwake = c.lateMs > 0 && !p.toleratesWait(chip, core, c.lateMs+c.changeMs)
		}
	}
	return engine.Rules{}
}

// toleratesWait reports whether the jobs that find a core asleep can wait so long for its top speed.
func (p *hybrid) toleratesWait(chip *engine.Chip, core *engine.Core, waitMs float64) bool {
	tasks := p.homes.of(core)
	if delayMs(tasks) < waitMs {
		return false
	}
	if !slices.ContainsFunc(tasks, hasJitter) {
		return true
	}
	p.tester.selectGroup(chip, chip.Group(core.Index()))
	return p.tester.toleratesWait(waitMs)
}

// A pacer is the rule itself, which la-gather shares.
type pacer struct {
	forEDF
	alwaysOnW float64
	cores     []pacedCore
	demands   []coreDemand
	scratch   demandScratch
	// unlearnt takes what a look should not learn.
	discardedHistory history
}

// pacerIsSafeDespite names the hazards for which a pacer keeps back some of its slack.
const pacerIsSafeDespite = everyLatency | engine.Jitter | engine.DenseSet

func (*hybrid) Traits() engine.Traits {
	return engine.Traits{Safe: true, SafeDespite: pacerIsSafeDespite, Cost: engine.Cost{PerJobNs: 405}}
}

// look returns the coming deadlines of a core in order, and learns from its finished jobs.
func (p *pacer) demandOf(core *engine.Core, past *history) []demandPoint {
	return p.scratch.demandOf(core, &p.demands[core.Index()], past)
}

type pacedCore struct {
	floor, leastSlackMs float64
	// lateMs and changeMs are the longest waits for a wake-up and for a speed.
	lateMs, changeMs float64
	// staysAwake says that its jobs could not bear those.
	staysAwake bool
	// A plan is held for up to holdMs, if that is above 0. Otherwise it is kept for some events.
	holdMs  float64
	history history
	cached  cachedPlan
}

// slackMs keeps back the time that it takes to get to the top speed.
func (c *pacedCore) slackMs(s *demandPoint) float64 { return s.slackMs() - c.changeMs }

func (c *pacedCore) negligibleMs(s *demandPoint) float64 {
	return larger(c.leastSlackMs, float64(leastSlack*s.workMs))
}

func (p *pacer) start(chip *engine.Chip) {
	platform := chip.Platform()
	p.alwaysOnW = platform.AlwaysOnW
	p.scratch.reset(chip.TaskCount())
	if len(p.demands) < chip.CoreCount() {
		p.demands = make([]coreDemand, chip.CoreCount())
	}
	p.cores = zeroed(p.cores, chip.CoreCount())
	for i := range p.cores {
		core := chip.Core(i)
		p.demands[i].clear(chip.TaskCount())
		p.cores[i] = pacedCore{
			lateMs: lateMs(&platform, core), changeMs: changeMs(core),
			history: history{actual: core.Utilization(), worst: core.Utilization()},
		}
	}
}

// fit suits a core to the shortest window of its tasks, and drops its plan.
func (p *pacer) fit(core *engine.Core, shortestMs float64) {
	c := &p.cores[core.Index()]
	c.floor, c.leastSlackMs = floorOf(core, p.alwaysOnW, shortestMs), leastSlack*shortestMs
	c.cached = cachedPlan{}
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
	c, points := &p.cores[core.Index()], p.demandOf(core, &p.discardedHistory)
	forMs = math.Inf(1)
	for i := range points {
		if c.slackMs(&points[i]) < c.negligibleMs(&points[i]) {
			return math.Inf(1), math.Inf(1)
		}
		forMs = min(forMs, c.slackMs(&points[i]))
	}
	return 0, forMs
}

func (p *pacer) Pace(core *engine.Core) (speed, forMs float64) {
	c, nowMs := &p.cores[core.Index()], core.NowMs()
	if leftMs, holds := c.cached.use(nowMs, c.leastSlackMs); holds {
		return c.cached.speed, leftMs
	}
	points := p.demandOf(core, &c.history)
	speed, forMs, tight := c.plan(points)
	if tight || speed > 1-2*leastSlack {
		// The guard: with no slack left, as fast as the core goes.
		speed, forMs = math.Inf(1), math.Inf(1)
	}
	if c.holdMs > 0 && speed < 1 {
		core.HoldSpeed()
		c.cached.eventsLeft = 0
		return speed, max(forMs, min(c.holdMs, safeForMs(points, speed)))
	}
	c.cached.keep(speed, nowMs+forMs, core.TaskCount())
	return speed, forMs
}

// plan returns the speed that the steps call for, their least slack, and whether any has next to none.
func (c *pacedCore) plan(points []demandPoint) (speed, slackMs float64, tight bool) {
	share := c.history.meanExecRatio()
	reserve, changeMs := paceReserve*(1-share), c.changeMs
	// These are bits, so that the loop has no branch.
	fastest, leastMs := bitsOf(c.floor), bitsOf(math.Inf(1))
	var signs int64
	for i := range points {
		s := &points[i]
		// Fast enough for the expected work in the time not kept in reserve, and
		// never faster than the worst case needs.
		usableMs := larger(s.dueMs-float64(reserve*s.spreadMs), float64(share*s.dueMs))
		fastest = max(fastest, bitsOf(share*s.workMs/usableMs))
		ownMs := s.slackMs() - changeMs
		leastMs = min(leastMs, bitsOf(ownMs))
		signs |= bitsOf(ownMs - float64(leastSlack*s.workMs))
	}
	return numberOf(fastest), numberOf(leastMs), signs < 0 || numberOf(leastMs) < c.leastSlackMs
}

func (p *pacer) Idle(core *engine.Core) (sleep bool, forMs float64) {
	c, firstMs := &p.cores[core.Index()], core.NextReleaseMs()
	thresholdMs := core.SleepThresholdMs()
	if c.staysAwake {
		return false, 0
	}
	if c.cached.skipsIdle() {
		return firstMs >= thresholdMs-engine.Tolerance, 0
	}
	points := p.demandOf(core, &c.history)
	share := c.history.meanExecRatio()
	speed := max(c.floor, min(1, catchUp*share*core.Utilization()))
	forMs = math.Inf(1)
	for i := range points {
		s := &points[i]
		neededMs := smaller(s.workMs/speed, share*s.workMs/speed+float64(sleepReserve*(1-share)*s.spreadMs))
		forMs = smaller(smaller(forMs, s.dueMs-neededMs), c.slackMs(s)-c.negligibleMs(s))
	}
	c.cached.plannedWhileIdle(forMs > max(firstMs, thresholdMs), len(points))
	return max(forMs, firstMs) >= thresholdMs-engine.Tolerance, forMs - c.lateMs
}
