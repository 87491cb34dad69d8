package event

import (
	"math"

	"github.com/rtsweep/rtsweep/engine/internal/state"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

// A domain is a range of cores with one speed. Here that is either the whole chip or a single core.
//
// It keeps time by its work clock, counted back from the instant that it is heading for. Say the clock reads 6,
// and will read 8 at the instant 100. At a speed of 0.5, the time is then 100 - (8 - 6) / 0.5 = 96. So the end
// of a job costs no division, and a long run is as precise as a short one.
type domain struct {
	// clockMs is the work clock: the work that an always busy core would have done. If the speed stays, it will
	// read reachMs at the instant.
	clockMs, reachMs float64
	instant          taskset.Time

	// speed is the one that was chosen for request, and msPerWork is 1 / speed.
	request          state.Share
	speed, msPerWork float64

	busy, idle meter

	cores []core
	// tree is a tournament of the cores; the children of node i are 2i and 2i+1.
	tree []node
	// finalists are nodes 4 to 7. The nodes above them are not stored, but worked out when they are needed.
	finalists *[4]node
	// alarm is no later than the first of the cores' alarms.
	alarm taskset.Time
	// staleBlocks has a bit for each block of cores in which an alarm has changed.
	staleBlocks uint32
	// A timed run notes when the speed last changed, and the last speed that held for some time.
	changedMs, lastingSpeed float64
}

// A meter adds up the readings of the work clock that cores spend in one state. It is touched only when a core
// enters or leaves the state: a core that enters at 2 and leaves at 5 adds -2 and then +5.
type meter struct{ cores, offsetMs float64 }

func (m *meter) enter(clockMs, cores float64) {
	m.cores += cores
	m.offsetMs -= float64(cores * clockMs)
}

func (m *meter) leave(clockMs, cores float64) {
	m.cores -= cores
	m.offsetMs += float64(cores * clockMs)
}

// take returns the sum so far, and starts a new one.
func (m *meter) take(clockMs float64) float64 {
	open := float64(m.cores * clockMs)
	sum := m.offsetMs + open
	m.offsetMs = -open
	return sum
}

// A node sums up the cores below it in the tree.
type node struct {
	// first is the earliest finishAt, with the core's index in its low bits.
	first clockBits
	// request is the largest request for speed.
	request state.Share
}

// clockBits are the bits of a reading of the work clock. They have the same order as the readings.
type clockBits int64

func bitsOf(clockMs float64) clockBits { return clockBits(math.Float64bits(clockMs)) }

const coreMask = state.MaxCores - 1

// notRunning is the finishAt of a core with no job.
const notRunning = math.MaxFloat64

// publish writes a core's finishAt and its request for speed into its leaf. replay must follow.
func (d *domain) publish(c *core, request state.Share) {
	*c.leaf = node{bitsOf(c.finishAt)&^coreMask | clockBits(c.Index()), request}
}

// replay plays the matches above a core's leaf again.
func (d *domain) replay(c *core) {
	for i := c.leafIndex; i > 7; i >>= 1 {
		a, b := d.tree[i], d.tree[i^1]
		d.tree[i>>1] = node{min(a.first, b.first), max(a.request, b.request)}
	}
}

// first returns the earliest finishAt of all cores, with that core's index in its low bits.
func (d *domain) first() clockBits {
	f := d.finalists
	return earlier(earlier(f[0].first, f[1].first), earlier(f[2].first, f[3].first))
}

// earlier is min without a branch. The compiler makes a branch of min where the result is used as an index.
func earlier(a, b clockBits) clockBits { return b + (a-b)&((a-b)>>63) }

func (d *domain) largestRequest(floor state.Share) state.Share {
	f := d.finalists
	return max(max(f[0].request, f[1].request), max(f[2].request, f[3].request), floor)
}

// rewind sets the work clock back to 0. A segment must just have ended.
func (d *domain) rewind() {
	for i := range d.cores {
		c := &d.cores[i]
		c.finishAt = max(0, c.finishAt-d.clockMs)
		d.publish(c, c.leaf.request)
		d.replay(c)
	}
	d.clockMs, d.reachMs = 0, 0
	d.busy.offsetMs, d.idle.offsetMs = 0, 0
}

// aheadMs returns the time until the instant.
func (d *domain) aheadMs() float64 { return float64((d.reachMs - d.clockMs) * d.msPerWork) }

func (d *domain) msUntil(t taskset.Time) float64 { return state.ToMs(t-d.instant) + d.aheadMs() }

// after returns the last whole nanosecond that is at most ms from now.
func (d *domain) after(ms float64) taskset.Time {
	if !(ms < state.ToMs(state.MaxHorizon)) {
		return state.Never
	}
	return d.afterSome(max(ms, 0))
}

// afterSome is a quicker after, for a time from 0 to the longest horizon.
func (d *domain) afterSome(ms float64) taskset.Time {
	return d.instant + taskset.Time(math.Floor((ms-d.aheadMs())*1e6))
}

// setAlarm sets a core's alarm. If that is before the instant, the domain heads for the alarm instead.
func (d *domain) setAlarm(c *core, at taskset.Time) {
	c.alarm = at
	d.forgetAlarm(c)
	d.alarm = min(d.alarm, at)
	if at < d.instant {
		d.reachMs = d.clockMs + float64(d.msUntil(at)*d.speed)
		d.instant = at
	}
}
