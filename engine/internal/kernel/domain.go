package kernel

import (
	"math"

	"github.com/rtsweep/rtsweep/engine/hardware"
	"github.com/rtsweep/rtsweep/engine/internal/state"
	"github.com/rtsweep/rtsweep/engine/power"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

// A domain is cores with one speed. They share a work clock, on which a running job ends
// at a fixed reading, however the speed changes. Speeds are shares of the cores' top speed.
type domain struct {
	// At atMs the clock read clockMs: the work that an always busy core would have done.
	atMs, clockMs    float64
	speed, msPerWork float64
	segment          segment
	// idleCores includes those that are waking.
	busyCores, idleCores float64
	changed              bool
	// finishes has each core's finishAt, and requests its request, negated.
	finishes, requests tournament
	cores              []core
	leaf               int

	// request is what target serves. Until changeEndMs the speed is on its way there.
	request, floor state.Share
	target         power.Level
	changeEndMs    float64
	// drawn and point say what is drawn now.
	drawn power.Level
	point *hardware.Point

	cluster *hardware.Cluster
	// restingW is what an idle core draws at the lowest speed.
	restingW float64
	sleepers int
	// The cluster is asleep, or else has been up since upAt, or will be.
	asleep bool
	upAt   taskset.Time
	// lead is how long before it is needed a sleeping cluster starts to wake.
	lead taskset.Time
}

func (k *Kernel) resetDomain(d *domain, cores []core, floor state.Share) {
	cluster := cores[0].Island().Cluster
	*d = domain{
		cores: cores, cluster: cluster, floor: floor, idleCores: float64(len(cores)), changeEndMs: farMs,
		restingW: cluster.Power.At(cluster.Power.MinSpeed()).IdleW + k.setup.AlwaysOnW,
		finishes: d.finishes, requests: d.requests,
	}
	d.finishes.reset(len(cores))
	d.requests.reset(len(cores))
	for domainPlace := range cores {
		cores[domainPlace].domain, cores[domainPlace].domainPlace = d, domainPlace
	}
}

// readingAt returns what the clock reads at a time, if the speed stays.
func (d *domain) readingAt(ms float64) float64 {
	return d.segment.clockMs + float64((ms-d.segment.startMs)*d.speed)
}

// markDomain brings a domain up to now, before anything in it changes.
func (k *Kernel) markDomain(d *domain) {
	if !d.changed {
		k.addChangedDomain(d)
	}
}

// addChangedDomain is apart, so that touch is inlined.
//
//go:noinline
func (k *Kernel) addChangedDomain(d *domain) {
	k.changedDomains = append(k.changedDomains, d)
	d.changed = true
	d.advance(k.nowMs)
}

func (d *domain) advance(nowMs float64) {
	ms := nowMs - d.atMs
	d.atMs, d.clockMs = nowMs, d.readingAt(nowMs)
	d.segment.busyMs += float64(ms * d.busyCores)
	d.segment.idleMs += float64(ms * d.idleCores)
	d.segment.activeMs += float64(ms * float64(state.One(d.busyCores > 0)))
}

// finishIn ends the jobs of a domain that are done.
func (k *Kernel) finishIn(d *domain) {
	k.markDomain(d)
	for limit := keyOf(d.clockMs + k.toleranceMs); d.finishes.first.key <= limit; {
		c := &d.cores[d.finishes.first.index]
		j := c.job
		if d.clockMs > c.finishAt {
			c.creditMs = d.clockMs - c.finishAt
		}
		k.recordFinish(j, d.msPerWork)
		k.vacate(c)
		k.retire(j)
	}
}

// updateDomain sets the speed of a domain that has changed, and lets its cluster sleep.
func (k *Kernel) updateDomain(d *domain) {
	d.changed = false
	if d.changeEndMs <= k.nowMs+k.toleranceMs {
		d.changeEndMs = farMs
		k.setLevel(d, d.target.Speed, d.target)
	}
	if request := max(d.floor, state.Share(-d.requests.first.key)); request != d.request && d.changeEndMs == farMs {
		k.changeSpeed(d, request)
	}
	if d.sleepers == len(d.cores) && d.cluster.ClusterSleep != nil && !d.asleep {
		k.considerClusterSleep(d)
	}
}

// postNextChange tells the kernel when the domain's next job ends, or its change of speed.
func (k *Kernel) postNextChange(d *domain) {
	finishMs := d.atMs + float64((d.finishes.firstMs()-d.clockMs)*d.msPerWork)
	k.nextChanges.set(d.leaf, max(keyOf(d.atMs), min(keyOf(finishMs), keyOf(d.changeEndMs))))
}

// changeSpeed changes the speed. During the change, cores run at the lower of the two speeds and draw the power of
// the higher.
func (k *Kernel) changeSpeed(d *domain, request state.Share) {
	speed := min(request, k.rules.Ceiling).Fraction()
	old, level := d.target, d.cluster.Power.At(speed)
	if !d.cluster.Power.Discrete() {
		level.Speed = speed
	}
	d.request, d.target = request, level
	// The first speed is free, and so is a difference that only rounding makes.
	if old.Speed == 0 || math.Abs(level.Speed-old.Speed) <= 2*state.Tolerance {
		if level.Speed != old.Speed {
			k.setLevel(d, level.Speed, level)
		}
		return
	}
	k.totals.SpeedChanges++
	k.totals.SwitchMJ += d.cluster.SpeedChangeMJ
	if k.trace != nil && d.cluster.SpeedChangeMs+d.cluster.SpeedChangeMJ > 0 {
		k.trace.spend(SpeedChange, &d.cores[0], "", d.cluster.SpeedChangeMJ)
	}
	if d.cluster.SpeedChangeMs == 0 {
		k.setLevel(d, level.Speed, level)
		return
	}
	d.changeEndMs = k.nowMs + d.cluster.SpeedChangeMs
	if level.Speed > old.Speed {
		k.setLevel(d, old.Speed, level)
	} else {
		k.setLevel(d, level.Speed, old)
	}
}

func (k *Kernel) setLevel(d *domain, speed float64, drawn power.Level) {
	if d.speed > 0 {
		k.book(d)
	}
	d.speed, d.msPerWork = speed, 1/speed
	d.drawn, d.point = drawn, d.cluster.PointAt(drawn.Speed)
	if k.setup.IdleAtMinSpeed {
		d.drawn.IdleW = d.restingW - k.setup.AlwaysOnW
	}
}

// rewind closes a domain's accounts, sets its clock to 0, and moves its times back.
func (k *Kernel) rewind(d *domain, shiftMs float64) {
	d.advance(k.nowMs)
	k.book(d)
	for i := range d.cores {
		c := &d.cores[i]
		k.bookSleep(c)
		c.sinceMs -= shiftMs
		if c.mode == busy {
			c.finishAt = max(0, c.finishAt-d.clockMs)
			d.finishes.set(c.domainPlace, keyOf(c.finishAt))
		}
	}
	d.atMs, d.clockMs = k.nowMs-shiftMs, 0
	d.segment = segment{startMs: d.atMs}
	d.changeEndMs = max(0, d.changeEndMs-shiftMs)
}
