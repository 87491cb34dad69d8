package policy

import (
	"math"
	"slices"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/hardware"
)

// Hybrid returns la-hybrid. Each core sleeps and slows down as far as the work that it expects allows. But it always
// leaves itself the time to meet its deadlines at the top speed, even if every job takes its WCET.
//
// For each coming deadline, d ms from now, the core works out the demand W, which is the most work that can be due by
// then. Its slack is the least d − W. It expects the work ρ × W, where the execution ratio ρ is the share of their
// WCET that its finished jobs have used. For jobs that run long it keeps a reserve R, which is (1 − ρ) times the
// root of the sum of the squares of the WCETs in W.
//
// For example, the tasks (10, 2) and (20, 6) have both just released a job, and ρ is 0.5:
//
//	d                   10      20      40
//	W                    2      10      20
//	d − W                8      10      20     the least is the slack
//	R                    1    3.32    4.47
//	ρ × W / (d − R)  0.111   0.300   0.281     the largest is the speed
//
// So the core runs at 0.3, or at its floor if that is higher, and plans again within 8 ms. A core with next to no
// slack runs at the top speed, which is called the guard. A core with no job sleeps, even through releases, but never
// past its slack. docs/hybrid.md proves that no deadline is missed.
//
// This file has the rule. hybrid_demand.go works out the demand, hybrid_order.go sorts the deadlines, and
// hybrid_cache.go says how long a plan is kept.
func Hybrid() engine.Policy { return &hybrid{pacer: pacer{scratch: demandScratch{isExact: true}}} }

// These constants bear on energy alone, not on deadlines.
const (
	// To find its floor, a core takes each sleep to last this many times its shortest window.
	sleepWindows = 1.5
	// After a sleep, a core plans to run at this multiple of its mean load, or at its floor if that is higher.
	catchUp = 1.2
	// A core keeps this many times R in reserve when it chooses a speed, and when it chooses how long to sleep.
	paceReserve, sleepReserve = 1, 2
	// Slack counts as none if it is less than this share of the demand, or of the core's shortest window.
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

// toleratesWait reports whether the jobs that find a core asleep can wait waitMs for it to reach its top speed.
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

// A pacer chooses the speeds and the sleeps of all cores by the rule above. la-hybrid and la-gather both embed one.
type pacer struct {
	forEDF
	alwaysOnW float64
	cores     []pacedCore
	demands   []coreDemand
	scratch   demandScratch
	// discardedHistory is passed to demandOf when the finished jobs should not count toward ρ. It is never used.
	discardedHistory history
}

// pacerIsSafeDespite names the hazards for which a pacer keeps back some of its slack.
const pacerIsSafeDespite = everyLatency | engine.Jitter | engine.DenseSet

func (*hybrid) Traits() engine.Traits {
	cost := engine.Cost{PerJobNs: 300, PerJobAndCoreNs: 0.8}
	return engine.Traits{Safe: true, SafeDespite: pacerIsSafeDespite, Cost: cost}
}

// demandOf returns the demand at each coming deadline of a core, in order. It adds the core's finished jobs to past.
func (p *pacer) demandOf(core *engine.Core, past *history) []demandPoint {
	return p.scratch.demandOf(core, &p.demands[core.Index()], past)
}

// A pacedCore is what a pacer knows about one core.
type pacedCore struct {
	// floor is the lowest speed that the core plans to run at. Less slack than leastSlackMs counts as none.
	floor, leastSlackMs float64
	// lateMs is the longest wait for a wake-up, and changeMs is the longest wait for a new speed.
	lateMs, changeMs float64
	// staysAwake is set if the core's jobs could not afford those two waits.
	staysAwake bool
	// If holdMs is above 0, the core holds a speed for up to that long, as gather_hold.go explains.
	// Otherwise it reuses its cached plan for a number of events.
	holdMs  float64
	history history
	cached  cachedPlan
}

// slackMs returns the slack at a deadline, less the time that the core takes to reach its top speed.
func (c *pacedCore) slackMs(s *demandPoint) float64 { return s.slackMs() - c.changeMs }

// negligibleMs returns the slack below which a deadline counts as having none.
func (c *pacedCore) negligibleMs(s *demandPoint) float64 {
	return larger(c.leastSlackMs, float64(leastSlack*s.workMs))
}

// start resets the pacer for a run, with no task on any core. Until jobs have finished, ρ is 1.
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

// fit sets what depends on the shortest window among a core's tasks, and drops the core's cached plan.
func (p *pacer) fit(core *engine.Core, shortestMs float64) {
	c := &p.cores[core.Index()]
	c.floor = floorOf(core, p.alwaysOnW, shortestMs)
	c.leastSlackMs = leastSlack * shortestMs
	c.cached = cachedPlan{}
}

// floorOf returns the speed at which a unit of work takes the least energy, given that the core rests once it is done.
func floorOf(core *engine.Core, alwaysOnW, shortestMs float64) float64 {
	return core.Cluster().Power.EfficientSpeed(alwaysOnW - restW(core.Cluster(), sleepWindows*shortestMs))
}

// restW returns the mean power of a core that rests for stretchMs at a time, in the sleep state that costs least.
// The power includes a wake-up for each stretch. A core with no sleep state idles instead.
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

// Prepare is called for a core that runs no job. It asks for the top speed just before the core's slack is gone, and
// for no speed until then.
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

// Pace returns the cached speed while that is still safe, and otherwise makes a new plan.
func (p *pacer) Pace(core *engine.Core) (speed, forMs float64) {
	c, nowMs := &p.cores[core.Index()], core.NowMs()
	if leftMs, holds := c.cached.use(nowMs, c.leastSlackMs); holds {
		return c.cached.speed, leftMs
	}
	points := p.demandOf(core, &c.history)
	speed, forMs, tight := c.plan(points)
	if tight || speed > 1-2*leastSlack {
		// This is the guard. With no slack left, the core runs as fast as it can.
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

// plan returns the speed that the demand calls for, and the core's slack. tight reports that some deadline has next
// to no slack.
func (c *pacedCore) plan(points []demandPoint) (speed, slackMs float64, tight bool) {
	execRatio := c.history.meanExecRatio()
	reserve := paceReserve * (1 - execRatio)
	changeMs := c.changeMs
	// The loop compares the bits of floats, so that it has no branch. signs turns negative if any deadline has less
	// slack than the share leastSlack of its demand.
	fastest, leastMs := bitsOf(c.floor), bitsOf(math.Inf(1))
	var signs int64
	for i := range points {
		s := &points[i]
		// The core must do the expected work in the time that is not kept in reserve. That time is taken to be at
		// least ρ × d, so that the speed never exceeds the W / d that the worst case needs.
		usableMs := larger(s.dueMs-float64(reserve*s.spreadMs), float64(execRatio*s.dueMs))
		fastest = max(fastest, bitsOf(execRatio*s.workMs/usableMs))
		ownMs := s.slackMs() - changeMs
		leastMs = min(leastMs, bitsOf(ownMs))
		signs |= bitsOf(ownMs - float64(leastSlack*s.workMs))
	}
	return numberOf(fastest), numberOf(leastMs), signs < 0 || numberOf(leastMs) < c.leastSlackMs
}

// Idle lets a core sleep until it must start on the expected work with its reserve to spare, but never past its slack.
func (p *pacer) Idle(core *engine.Core) (sleep bool, forMs float64) {
	return p.idleAbove(core, core.SleepThresholdMs())
}

// idleAbove is Idle with a given sleep threshold.
func (p *pacer) idleAbove(core *engine.Core, thresholdMs float64) (sleep bool, forMs float64) {
	c := &p.cores[core.Index()]
	if c.staysAwake {
		return false, 0
	}
	firstMs := core.NextReleaseMs()
	if c.cached.skipsIdle() {
		return firstMs >= thresholdMs-engine.Tolerance, 0
	}
	points := p.demandOf(core, &c.history)
	execRatio := c.history.meanExecRatio()
	speed := max(c.floor, min(1, catchUp*execRatio*core.Utilization()))
	forMs = math.Inf(1)
	for i := range points {
		s := &points[i]
		// The core needs the time for the expected work and the reserve, or for the worst case if that is less.
		neededMs := smaller(s.workMs/speed, execRatio*s.workMs/speed+float64(sleepReserve*(1-execRatio)*s.spreadMs))
		forMs = smaller(smaller(forMs, s.dueMs-neededMs), c.slackMs(s)-c.negligibleMs(s))
	}
	c.cached.plannedWhileIdle(forMs > max(firstMs, thresholdMs), len(points))
	return max(forMs, firstMs) >= thresholdMs-engine.Tolerance, forMs - c.lateMs
}
