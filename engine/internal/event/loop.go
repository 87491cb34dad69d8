// Package event performs a run under partitioned EDF, event by event. Stored results hold the last bits of its
// sums, so its arithmetic must stay as it is. docs/engine.md defines its words.
//
// It is quick because no event looks at all the tasks:
//
//   - Cores that share a speed share a work clock. A running job ends at a fixed reading of that clock, however
//     the speed changes.
//   - A tournament tree over the cores gives the next job to end, and the largest request for speed.
//   - Each core marks its tasks' next releases in a bit set over the calendar, so its next release is the next
//     bit.
//
// The numbered steps are those under "One run" in docs/model.md.
package event

import (
	"context"

	"github.com/rtsweep/rtsweep/engine/internal/calendar"
	"github.com/rtsweep/rtsweep/engine/internal/ledger"
	"github.com/rtsweep/rtsweep/engine/internal/state"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

// Supports lists the features that the loop can simulate. A run that uses any other goes to the kernel.
const Supports = state.Sleep | state.Moves | state.PolicyAlarms | state.Tracing

// A Loop performs one run at a time, and keeps its memory from run to run.
type Loop struct {
	// Calendar must hold the workload before Reset.
	Calendar calendar.Calendar

	// tasks is by the calendar's slot, and byIndex has the same tasks in the order of the workload.
	tasks   []task
	byIndex []*task
	cores   []core
	domains []domain
	nodes   []node

	// blockAlarms holds the first alarm of each block of cores, unless the block is stale.
	blockAlarms [state.MaxCores / blockCores]taskset.Time

	// changed lists the cores to dispatch at this instant.
	changed []int
	// unoffered holds the tasks of this instant that the policy has yet to see.
	unoffered indexSet

	rules state.Rules
	// alarmed says that the policy may be called between releases.
	alarmed  bool
	ledger   *ledger.Ledger
	observer state.Observer
	timed    bool
	timing   ledger.Timing
	// seeksHandover is set once no task will move again, and cleared when Run has offered the handover.
	seeksHandover bool

	// A job with at most toleranceMs of work left counts as finished.
	toleranceMs float64
	// jobRoundingMs bounds the error that one job adds to the ends of later ones.
	jobRoundingMs float64
	// sliversMs is the work that fits between the ends of jobs and the instants at which they were counted.
	sliversMs float64
}

// Run goes from an instant, before its releases, to the horizon. Once in a run it returns early, to offer a
// handover to the lazy loop. That is when no task will move again and the first domain has no busy core.
func (l *Loop) Run(ctx context.Context, now taskset.Time) (reached taskset.Time, err error) {
	for now < l.Calendar.Workload.Horizon {
		if now >= l.Calendar.End {
			l.Calendar.NextWindow()
			l.openWindow()
		}
		if l.isAtHandover() {
			l.seeksHandover = false
			return now, nil
		}
		if now, err = l.runAWhile(ctx, now); err != nil {
			return now, err
		}
		if err := ctx.Err(); err != nil {
			return now, err
		}
	}
	return now, nil
}

func (l *Loop) isAtHandover() bool { return l.seeksHandover && l.domains[0].busy.cores == 0 }

// runAWhile stops at the end of the window or at the handover. It also stops after about 1,024 jobs, so that
// Run notices when its context ends.
func (l *Loop) runAWhile(ctx context.Context, now taskset.Time) (taskset.Time, error) {
	cal := &l.Calendar
	until := min(cal.End, cal.Jobs[min(cal.Cursor+1024, cal.Count)].At+1)
	for now < until {
		now = min(l.release(now), cal.Workload.Horizon)
		if l.alarmed {
			if err := l.workThroughAlarms(ctx, now); err != nil {
				return now, err
			}
			continue
		}
		for i := range l.domains {
			l.work(&l.domains[i], now)
		}
		if l.isAtHandover() {
			break
		}
	}
	return now, nil
}

// release handles the jobs of an instant (steps 3, 4 and 6), and returns the time of the next release. Most
// instants have a single job, so that case has a short cut.
func (l *Loop) release(now taskset.Time) taskset.Time {
	jobs := l.Calendar.Jobs[l.Calendar.Cursor:]
	if len(jobs) > 1 && jobs[0].At == now && jobs[1].At != now && l.observer == nil {
		l.Calendar.Cursor++
		t := &l.tasks[jobs[0].Slot]
		t.admit(&jobs[0])
		l.offer(t)
		jobs = jobs[1:]
	} else {
		jobs = l.releaseSeveral(jobs, now)
	}
	if len(l.changed) > 0 {
		l.dispatchChanged()
	}
	return jobs[0].At
}

// releaseSeveral admits all the jobs of an instant before it offers any. It returns the jobs of later instants.
func (l *Loop) releaseSeveral(jobs []calendar.Job, now taskset.Time) []calendar.Job {
	count := 0
	sorting := l.rules.Moves // a policy that moves tasks sees them in the order of the workload
	for ; jobs[count].At == now; count++ {
		t := &l.tasks[jobs[count].Slot]
		t.admit(&jobs[count])
		if sorting {
			l.unoffered.add(t.Index())
		}
	}
	l.Calendar.Cursor += count
	if l.observer != nil {
		l.observeReleases(jobs[:count])
	}
	for i := range count {
		if sorting {
			l.offer(l.byIndex[l.unoffered.takeLeast()])
		} else {
			l.offer(&l.tasks[jobs[i].Slot])
		}
	}
	return jobs[count:]
}

// offer lets the policy move a task that was just released, and then gives the job to the task's core.
func (l *Loop) offer(t *task) {
	if l.rules.Moves {
		l.rules.Policy.Released(&t.Task)
	}
	c := t.core
	d := c.domain
	if t.Pending() == 1 { // otherwise the job waits behind its task's older one
		switch old := c.running; {
		case old == nil && c.wakeAt == 0:
			l.wake(c, d)
			c.start(t, d)
		case old != nil && t.key.Before(old.key):
			// A job started at this very instant has not run, so it is not preempted.
			l.ledger.Preemptions += int64(state.One(bitsOf(c.finishAt) != bitsOf(d.clockMs+old.leftMs)))
			old.leftMs = c.finishAt - d.clockMs
			c.start(t, d)
			c.queue = append(c.queue, old.key)
		default:
			c.enqueue(t.key)
		}
	}
	switch {
	case !l.alarmed:
		d.publish(c, c.Demand())
	case c.Hold().Stands:
		d.publish(c, c.Hold().Request)
	default:
		l.markChanged(c) // its dispatch will publish
		return
	}
	d.replay(c)
}

// work takes a domain from one instant to the next, and finishes jobs on the way (steps 1, 2, 5 and 6). If an
// alarm is set on the way, the domain stops there instead.
func (l *Loop) work(d *domain, instant taskset.Time) {
	d.reachMs = d.clockMs + float64(state.ToMs(instant-d.instant)*d.speed)
	d.instant = instant
	for {
		if request := d.largestRequest(l.rules.Floor); request != d.request {
			l.setSpeed(d, request)
		}
		if l.observer != nil {
			l.observe(d)
		}
		first := d.first()
		if first >= bitsOf(d.reachMs-l.toleranceMs) {
			d.clockMs = d.reachMs
			if d.reachMs > state.RewindAtMs || first <= bitsOf(d.reachMs+l.toleranceMs) {
				l.finishAtInstant(d)
			}
			return
		}
		c := &l.cores[first&coreMask]
		d.clockMs = c.finishAt
		if l.finish(c, d) {
			l.considerSleep(c, d)
		}
		request := c.Demand()
		if l.rules.Paces {
			request = l.pace(c)
		}
		d.publish(c, request)
		d.replay(c)
	}
}

// DriftMs returns the most that rounding can have delayed a job, given how many were released so far. On a core
// that never idles, equal jobs round the same way again and again, and in the end that exceeds the tolerance.
func (l *Loop) DriftMs() float64 {
	return float64(float64(l.Calendar.Released())*l.jobRoundingMs) + l.sliversMs
}

// finishAtInstant does what only a few instants need. It sets a work clock that has run far back to 0, and it
// finishes the jobs that end at the instant itself. Whether their cores sleep is decided after the instant's
// releases.
func (l *Loop) finishAtInstant(d *domain) {
	if l.alarmed && len(l.domains) > 1 {
		// A job that is counted as ending at the instant may have ended a sliver before it, and setting the clock
		// back drops that sliver. Here an instant follows every job, so the slivers add up. They are no lateness.
		l.sliversMs += max(0, d.clockMs-d.cores[0].finishAt)
	}
	if d.clockMs > state.RewindAtMs {
		l.endSegment(d)
		d.rewind()
	}
	for d.first() <= bitsOf(d.clockMs+l.toleranceMs) {
		c := &l.cores[d.first()&coreMask]
		earlyMs := max(0, d.clockMs-c.finishAt)
		if l.finish(c, d) {
			c.setIdle(d, 1)
		} else {
			// The next job gets the sliver by which this one was early. Otherwise the slivers would add up to a
			// miss on a full core.
			c.running.leftMs = max(0, c.running.leftMs-earlyMs)
			c.start(c.running, d)
		}
		d.publish(c, 0)
		d.replay(c)
		l.markChanged(c)
	}
}

// finish ends the job that a core runs, and starts the next one. It reports whether the core has none left.
func (l *Loop) finish(c *core, d *domain) (done bool) {
	t := c.running
	if l.timed {
		t.tally.Finish(t.DeadlineMs() - d.msUntil(t.deadline))
	}
	if t.deadline < d.instant || l.observer != nil {
		l.checkDeadline(t, d)
	}
	t.Finish(t.workMs)
	if t.Pending() > 0 {
		l.promote(t)
	}
	if last := len(c.queue) - 1; last > 0 {
		c.start(&l.tasks[c.queue[last].Slot()], d)
		c.queue = c.queue[:last]
		return false
	}
	c.running, c.finishAt = nil, notRunning
	d.busy.leave(d.clockMs, 1)
	return true
}

// checkDeadline counts a miss if the job that ends now is late.
func (l *Loop) checkDeadline(t *task, d *domain) {
	// The time is counted back from the next instant. The further off that is, the less exact the time is.
	late := d.msUntil(t.deadline) < -l.toleranceMs-float64(1e-13*d.aheadMs())-float64(l.DriftMs()*d.msPerWork)
	if late {
		l.miss(t, 1)
		l.timing.MaxTardinessMs = max(l.timing.MaxTardinessMs, -d.msUntil(t.deadline))
	}
	if l.observer != nil {
		l.observer.Finished(&t.Task, t.headJob())
	}
}

// miss counts the deadlines of a task's oldest pending jobs as missed.
func (l *Loop) miss(t *task, jobs int64) {
	l.ledger.DeadlineMisses += jobs
	t.tally.Misses += jobs
	l.timing.NoteMiss(t.deadline)
	for k := int64(0); k < jobs && l.observer != nil; k++ {
		l.observer.Missed(&t.Task, t.headJob()+k, t.deadline+taskset.Time(k)*t.Period())
	}
}

// promote queues the job that waited behind its task's finished one.
func (l *Loop) promote(t *task) {
	t.setHead(t.deadline+t.Period(), l.Calendar.WorkMs(t.key.Slot(), t.headJob()+1))
	t.core.enqueue(t.key)
}

// wake makes an idle or sleeping core busy.
func (l *Loop) wake(c *core, d *domain) {
	l.ledger.Wakeups += int64(state.One(c.idle == 0))
	d.idle.leave(d.clockMs, c.idle)
	d.busy.enter(d.clockMs, 1)
}

// considerSleep decides whether a core with no job falls asleep.
func (l *Loop) considerSleep(c *core, d *domain) {
	stayAwake := true
	if l.alarmed {
		c.alarm = state.Never
		d.forgetAlarm(c)
	}
	switch {
	case l.rules.DecidesSleep:
		stayAwake = !l.askSleeper(c)
	case l.rules.Sleeps:
		stayAwake = l.nextReleaseMs(c) < l.rules.SleepAfterMs
	}
	c.setIdle(d, float64(state.One(stayAwake)))
}

// setSpeed ends the segment at a domain's old speed, and changes it.
func (l *Loop) setSpeed(d *domain, request state.Share) {
	speed := min(request, l.rules.Ceiling).Fraction()
	if l.rules.Discrete {
		speed = l.rules.Power.At(speed).Speed
	}
	if l.timed {
		l.countSpeed(d)
	}
	l.endSegment(d)
	d.reachMs = d.clockMs + float64(d.aheadMs()*speed)
	d.request = request
	d.speed, d.msPerWork = speed, 1/speed
}

// endSegment puts the time since the last change of speed into the ledger.
func (l *Loop) endSegment(d *domain) {
	busyMs := float64(d.busy.take(d.clockMs) * d.msPerWork)
	idleMs := float64(d.idle.take(d.clockMs) * d.msPerWork)
	if l.ledger.Add(ledger.Segment{Speed: d.speed, BusyMs: busyMs, IdleMs: idleMs}) {
		l.ledger.BookFull()
	}
}
