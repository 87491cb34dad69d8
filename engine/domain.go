package engine

import (
	"math"

	"github.com/rtsweep/rtsweep/engine/power"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

// A domain is a group of cores with one speed: the whole chip, or one core.
//
// Its time is aheadMs before the instant it is heading for. Counting from a
// near instant keeps the precision the same however long the run is.
type domain struct {
	instant taskset.Time
	aheadMs float64
	// clockMs is the work that an always busy core would have done.
	clockMs float64

	// speed is the request that level serves.
	speed     share
	level     power.Level
	msPerWork float64

	// busyMs and awakeMs are the core time not yet charged, all at this level.
	busy, awake     int
	busyMs, awakeMs float64

	cores []Core
	// tree[1] sums up the cores; the children of node i are 2i and 2i+1.
	tree []node
	// alarm is no later than the first of the cores' alarms.
	alarm taskset.Time
}

type node struct {
	// first is the earliest finishAt, with the core's place in its low bits.
	// Positive floats order like their bits.
	first uint64
	// request is the largest request for speed.
	request share
}

const coreMask = MaxCores - 1

var notRunning = math.Inf(1)

// publish tells the tree a core's finishAt and its request for speed.
func (d *domain) publish(c *Core, request share) {
	tree, i := d.tree, c.leaf
	first := math.Float64bits(c.finishAt)&^coreMask | uint64(i-len(d.cores))
	for ; i > 1; i >>= 1 {
		tree[i] = node{first, request}
		first, request = min(first, tree[i^1].first), max(request, tree[i^1].request)
	}
	tree[1] = node{first, request}
}

// firstToFinish returns the core whose job ends next, or any if none is busy.
func (d *domain) firstToFinish() *Core { return &d.cores[d.tree[1].first&coreMask] }

func (d *domain) msUntil(t taskset.Time) float64 { return toMs(t-d.instant) + d.aheadMs }

func (d *domain) nowMs() float64 { return d.instant.Ms() - d.aheadMs }

// after returns the last whole nanosecond that is at most ms from now.
func (d *domain) after(ms float64) taskset.Time {
	if !(ms < toMs(MaxHorizon)) {
		return never
	}
	return d.instant + taskset.Time(math.Floor((max(ms, 0)-d.aheadMs)*1e6))
}

// headFor changes the instant, and leaves the time as it is.
func (d *domain) headFor(instant taskset.Time) {
	d.aheadMs, d.instant = d.msUntil(instant), instant
}

// pass lets time pass with no change of state.
func (d *domain) pass(ms float64) {
	d.aheadMs -= ms
	d.busyMs += float64(float64(d.busy) * ms)
	d.awakeMs += float64(float64(d.awake) * ms)
}

func (d *domain) setAlarm(c *Core, at taskset.Time) {
	c.alarm, d.alarm = at, min(d.alarm, at)
	if at < d.instant {
		d.headFor(at)
	}
}

// rewindAtMs bounds the work clock, and with it the rounding error of finishAt.
const rewindAtMs = 128

// rewind sets the work clock back to 0.
func (d *domain) rewind() {
	for i := range d.cores {
		c := &d.cores[i]
		c.finishAt = max(0, c.finishAt-d.clockMs)
		d.publish(c, d.tree[c.leaf].request)
	}
	d.clockMs = 0
}
