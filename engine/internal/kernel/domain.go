package kernel

import (
	"math"

	"github.com/rtsweep/rtsweep/engine/hardware"
	"github.com/rtsweep/rtsweep/engine/internal/state"
	"github.com/rtsweep/rtsweep/engine/power"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

// A domain is a range of cores that have one speed. Speeds are shares of those cores' top speed.
//
// The cores share a work clock, which reads the work that an always busy core would have done. A running job
// ends at a fixed reading of that clock, so a change of speed need not visit any job. Say a job of work 3
// starts when the clock reads 10:
//
//	time         20    22    24    25
//	speed        │ 0.5 │ 0.5 │  1  │
//	work clock   10    11    12    13      The job ends at the reading 13, whatever the speeds were.
//
// A job that stalls is the exception, and unlike.go deals with it.
type domain struct {
	// At the time atMs, the work clock read clockMs.
	atMs, clockMs float64
	// msPerWork is 1 / speed.
	speed, msPerWork float64
	segment          segment
	// idleCores includes the cores that are waking.
	busyCores, idleCores float64
	changed              bool
	// finishes holds each core's finishAt. requests holds each core's request, negated so that the largest
	// wins.
	finishes, requests tournament
	cores              []core
	// leaf is the domain's place in nextChanges.
	leaf int

	// target is the level that was chosen for request. Until changeEndMs, the speed is still on its way there.
	request, floor state.Share
	target         power.Level
	changeEndMs    float64
	// ceiling is the lowest speed while the domain is throttled.
	ceiling state.Share
	// drawn has the powers that the cores draw now, and point those of the cluster.
	drawn power.Level
	point *hardware.Point

	cluster *hardware.Cluster
	// restingW is what an idle core draws at the lowest speed.
	restingW float64
	sleepers int
	// asleep says that the whole cluster sleeps. Otherwise it is up from upAt on, which may be still to come.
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
		finishes: d.finishes, requests: d.requests, ceiling: unthrottled,
	}
	d.finishes.reset(len(cores))
	d.requests.reset(len(cores))
	for place := range cores {
		cores[place].domain, cores[place].domainPlace = d, place
	}
}

// readingAt returns what the work clock will read at a time, if the speed stays as it is.
func (d *domain) readingAt(ms float64) float64 {
	return d.segment.clockMs + float64((ms-d.segment.startMs)*d.speed)
}

// markDomain brings a domain up to now, and lists it as changed. Call it before you change anything in the
// domain.
func (k *Kernel) markDomain(d *domain) {
	if !d.changed {
		k.addChangedDomain(d)
	}
}

// addChangedDomain is a function of its own, so that markDomain is small enough to be inlined.
//
//go:noinline
func (k *Kernel) addChangedDomain(d *domain) {
	k.changedDomains = append(k.changedDomains, d)
	d.changed = true
	d.advance(k.nowMs)
}

// advance moves the work clock to a time, and adds the time that has passed to the segment.
func (d *domain) advance(nowMs float64) {
	ms := nowMs - d.atMs
	d.atMs, d.clockMs = nowMs, d.readingAt(nowMs)
	d.segment.busyMs += float64(ms * d.busyCores)
	d.segment.idleMs += float64(ms * d.idleCores)
	d.segment.activeMs += float64(ms * float64(state.One(d.busyCores > 0)))
}

// finishIn ends those jobs of a domain that are done.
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

// updateDomain sets the speed of a domain that has changed, and lets its cluster sleep. A new request waits
// until a change of speed that is under way has ended.
func (k *Kernel) updateDomain(d *domain) {
	d.changed = false
	if d.changeEndMs <= k.nowMs+k.toleranceMs {
		d.changeEndMs = farMs
		k.setLevel(d, d.target.Speed, d.target)
	}
	request := min(max(d.floor, state.Share(-d.requests.first.key)), d.ceiling)
	if request != d.request && d.changeEndMs == farMs {
		k.changeSpeed(d, request)
	}
	if d.sleepers == len(d.cores) && d.cluster.ClusterSleep != nil && !d.asleep {
		k.considerClusterSleep(d)
	}
}

// nextChange returns the key of the time at which the domain's next job ends, or its change of speed if that is earlier.
func (d *domain) nextChange() int64 {
	finishMs := d.atMs + float64((d.finishes.firstMs()-d.clockMs)*d.msPerWork)
	return max(keyOf(d.atMs), min(keyOf(finishMs), keyOf(d.changeEndMs)))
}

func (k *Kernel) postNextChange(d *domain) { k.nextChanges.set(d.leaf, d.nextChange()) }

// changeSpeed starts the change to a requested speed. While a change lasts, the cores run at the lower of the
// two speeds, and draw the power of the higher.
func (k *Kernel) changeSpeed(d *domain, request state.Share) {
	speed := min(request, k.rules.Ceiling).Fraction()
	old, level := d.target, d.cluster.Power.At(speed)
	if !d.cluster.Power.Discrete() {
		level.Speed = speed
	}
	d.request, d.target = request, level
	// The first speed of a run counts as no change, and neither does a difference that only rounding makes.
	if old.Speed == 0 || math.Abs(level.Speed-old.Speed) <= 2*state.Tolerance {
		if level.Speed != old.Speed {
			k.setLevel(d, level.Speed, level)
		}
		return
	}
	k.totals.SpeedChanges++
	k.totals.SwitchMJ += d.cluster.SpeedChangeMJ
	if k.isWatched && d.cluster.SpeedChangeMs+d.cluster.SpeedChangeMJ > 0 {
		k.tellSpending(SpeedChange, &d.cores[0], "", d.cluster.SpeedChangeMJ)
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

// setLevel books the segment that ends now. The next one runs at a speed, and draws the powers of a level.
func (k *Kernel) setLevel(d *domain, speed float64, drawn power.Level) {
	if d.speed > 0 {
		k.book(d)
	}
	if k.hasUnlikeTasks() {
		d.moveFinishes(speed)
	}
	d.speed, d.msPerWork = speed, 1/speed
	d.drawn, d.point = drawn, d.cluster.PointAt(drawn.Speed)
	if k.setup.IdleAtMinSpeed {
		d.drawn.IdleW = d.restingW - k.setup.AlwaysOnW
	}
}

// rewind books all of a domain's time up to now, sets its work clock to 0, and moves its times back by shiftMs.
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
