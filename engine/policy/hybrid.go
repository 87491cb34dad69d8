package policy

import (
	"cmp"
	"math"
	"slices"

	"github.com/rtsweep/rtsweep/engine"
)

// Hybrid returns la-hybrid. Each core sleeps and slows down as far as the work it
// expects allows, but never past the slack that the worst case leaves at the top
// speed. docs/hybrid.md states the rule, and why it misses no deadline.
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

// marginMs covers the rounding of times to nanoseconds.
const marginMs = 1e-6

type hybrid struct {
	thresholdMs float64
	homes       homes
	cores       []hybridCore
	steps       []step
}

type hybridCore struct {
	floor, leastSlackMs float64
	// actual / worst estimates the mean share of its WCET that a job takes.
	actual, worst float64
	// The plan is safe up to untilMs. Planning looks at all tasks of the core, so a
	// plan is kept for a number of events in proportion to them.
	speed, untilMs        float64
	eventsLeft, idlesLeft int
}

// A step is a deadline of a core, counted from now.
type step struct {
	dueMs float64
	// workMs is the most work that can be due by then, and spreadMs the root of the
	// sum of squares of its jobs: a scale for how far it can stray from its mean.
	workMs, spreadMs float64
	// rate is the work that falls due in each later ms, from the step's own task.
	rate float64
}

// slackMs is how long the core could do nothing, and still meet this deadline.
func (s *step) slackMs() float64 { return float64(s.dueMs*(1-1e-12)) - s.workMs - marginMs }

func (c *hybridCore) scantMs(s *step) float64 {
	return max(c.leastSlackMs, float64(leastSlack*s.workMs))
}

func (p *hybrid) Start(chip *engine.Chip) engine.Rules {
	platform := chip.Platform()
	p.thresholdMs = platform.SleepThresholdMs
	p.homes.list(chip)
	p.cores, p.steps = zeroed(p.cores, chip.CoreCount()), zeroed(p.steps, 2*chip.TaskCount())
	for i := range p.cores {
		core := chip.Core(i)
		if tasks := p.homes.of(core); len(tasks) > 0 {
			shortestMs := windowMs(tasks[0])
			// Sleep is not free: it costs a wake-up for each stretch.
			restW := platform.SleepPowerW + platform.SwitchEnergyMJ/(sleepWindows*shortestMs)
			p.cores[i] = hybridCore{
				floor:        platform.Power.EfficientSpeed(platform.AlwaysOnW - restW),
				leastSlackMs: leastSlack * shortestMs, actual: core.Utilization(), worst: core.Utilization(),
			}
		}
	}
	return engine.Rules{}
}

// lookAhead returns the core's coming deadlines in order, and learns from its finished jobs.
func (p *hybrid) lookAhead(core *engine.Core) (steps []step, meanShare float64) {
	c := &p.cores[core.Index()]
	steps = p.steps[:0]
	for _, task := range p.homes.of(core) {
		dueMs, periodMs := task.NextReleaseMs()+task.DeadlineMs(), task.PeriodMs()
		steps = append(steps, step{dueMs: dueMs, workMs: task.WCETMs(), rate: task.WCETMs() / periodMs})
		if pending := float64(task.Pending()); pending > 0 {
			steps = append(steps, step{dueMs: dueMs - float64(pending*periodMs), workMs: float64(pending*task.WCETMs()) - task.DoneMs()})
		} else {
			c.actual, c.worst = c.actual+task.DynamicUtilization(), c.worst+task.Utilization()
		}
	}
	slices.SortFunc(steps, earlier)
	var last step
	var squares float64
	for i := range steps {
		s := &steps[i]
		squares += float64(s.workMs * s.workMs)
		s.workMs += last.workMs + float64(last.rate*(s.dueMs-last.dueMs))
		s.spreadMs = math.Sqrt(squares)
		last = step{dueMs: s.dueMs, workMs: s.workMs, rate: last.rate + s.rate}
	}
	return steps, c.actual / c.worst
}

// earlier breaks every tie, so that the sums do not depend on the sorting algorithm.
func earlier(a, b step) int {
	switch {
	case a.dueMs < b.dueMs:
		return -1
	case a.dueMs > b.dueMs:
		return 1
	}
	return cmp.Or(cmp.Compare(a.workMs, b.workMs), cmp.Compare(a.rate, b.rate))
}

func (p *hybrid) Pace(core *engine.Core) (speed, forMs float64) {
	c, nowMs := &p.cores[core.Index()], core.NowMs()
	// Shaved by the rounding of the two times.
	if leftMs := float64(c.untilMs*(1-1e-15)) - nowMs; c.eventsLeft > 0 && leftMs > c.leastSlackMs {
		c.eventsLeft--
		return c.speed, leftMs
	}
	steps, share := p.lookAhead(core)
	speed, forMs = c.floor, math.Inf(1)
	tight := false
	for i := range steps {
		s := &steps[i]
		// Fast enough for the expected work in the time not kept in reserve, and
		// never faster than the worst case needs.
		usableMs := max(s.dueMs-float64(paceReserve*(1-share)*s.spreadMs), float64(share*s.dueMs))
		speed, forMs = max(speed, share*s.workMs/usableMs), min(forMs, s.slackMs())
		tight = tight || s.slackMs() < c.scantMs(s)
	}
	tasks := len(p.homes.of(core))
	if c.eventsLeft = tasks / 2; tight || speed > 1-2*leastSlack {
		// The guard: with no slack left, as fast as the core goes.
		speed, forMs, c.eventsLeft = math.Inf(1), math.Inf(1), tasks/16
	}
	c.speed, c.untilMs = speed, nowMs+forMs
	return speed, forMs
}

func (p *hybrid) Idle(core *engine.Core) (sleep bool, forMs float64) {
	c, firstMs := &p.cores[core.Index()], core.NextReleaseMs()
	if c.idlesLeft > 0 {
		c.idlesLeft--
		return firstMs >= p.thresholdMs-engine.Tolerance, 0
	}
	steps, share := p.lookAhead(core)
	speed := max(c.floor, min(1, catchUp*share*core.Utilization()))
	forMs = math.Inf(1)
	for i := range steps {
		s := &steps[i]
		neededMs := min(s.workMs/speed, share*s.workMs/speed+float64(sleepReserve*(1-share)*s.spreadMs))
		forMs = min(forMs, s.dueMs-neededMs, s.slackMs()-c.scantMs(s))
	}
	if c.eventsLeft = 0; forMs <= max(firstMs, p.thresholdMs) {
		c.idlesLeft = len(steps) / 16 // looking ahead gained nothing
	}
	return max(forMs, firstMs) >= p.thresholdMs-engine.Tolerance, forMs
}
