package engine

import (
	"context"
	"slices"

	"github.com/rtsweep/rtsweep/engine/taskset"
)

// A run is steady if no task moves and no core can ask for more than the floor.
// Then the speed never changes, the cores do not affect each other, and EDF misses
// nothing. So the ends of jobs need no events: each release finds out how much of
// its core's backlog is gone since the last. Leakage-aware DVS below the critical
// speed is such a run, and takes a third of the time this way.
func (ch *Chip) steady() bool {
	if ch.mover != nil || ch.sleeper != nil || ch.governor != nil || ch.tracer != nil {
		return false
	}
	for i := range ch.cores {
		if ch.cores[i].utilization > ch.floor {
			return false
		}
	}
	// A release shifts the more urgent jobs one by one, which long queues make slow.
	return len(ch.tasks) <= maxSteadyTasks*len(ch.cores)
}

const maxSteadyTasks = 1024

// A backlog is the unfinished work of a core in a steady run, as of its last release.
type backlog struct {
	at     taskset.Time
	workMs float64
	// jobs has the most urgent last.
	jobs []waiting
	// started reports that the most urgent job has run, so that it can be preempted.
	started bool
}

type waiting struct {
	key jobKey
	// behindMs is the work of the less urgent jobs: the job is done when the backlog is down to it.
	behindMs float64
}

func (ch *Chip) runSteady(ctx context.Context) error {
	for i := range ch.cores {
		b := &ch.cores[i].backlog
		*b = backlog{jobs: slices.Grow(b.jobs[:0], cap(ch.cores[i].queue))}
	}
	cal, level, r := &ch.calendar, ch.platform.Power.At(ch.domains[0].speed), &ch.result
	for ctx.Err() == nil {
		ch.releaseSteadily(cal.jobs[:cal.count], level.Speed)
		if r.JobsReleased += int64(cal.count); cal.jobs[cal.count].at >= cal.workload.Horizon {
			ch.endSteadily(level.Speed)
			r.WorkMs = max(0, r.WorkMs)
			r.BusyMs = r.WorkMs / level.Speed
			r.DynamicMJ, r.StaticMJ, r.IdleMJ = r.BusyMs*level.DynamicW, r.BusyMs*level.StaticW, r.IdleMs*level.IdleW
			return nil
		}
		cal.turn()
	}
	return ctx.Err()
}

func (ch *Chip) releaseSteadily(jobs []job, speed float64) {
	msPerWork, toleranceMs := 1/speed, ch.toleranceMs
	// A core whose job ends at the release itself does not sleep.
	sleepAfterMs := max(ch.sleepAfterMs, toleranceMs*msPerWork)
	r := &ch.result
	for i := range jobs {
		j := &jobs[i]
		t := &ch.tasks[j.slot]
		b, key := &t.home.backlog, jobKey(j.at+t.relativeDeadline)<<slotBits|jobKey(j.slot)
		leftMs := b.workMs - float64(toMs(j.at-b.at)*speed)
		r.WorkMs += j.workMs
		if leftMs <= toleranceMs {
			restMs := float64(-leftMs * msPerWork)
			slept := float64(one(restMs >= sleepAfterMs))
			ch.wakeups += slept
			r.IdleMs += float64(restMs * (1 - slept))
			b.at, b.workMs, b.started = j.at, j.workMs, false
			b.jobs = b.jobs[:1]
			b.jobs[0] = waiting{key, 0}
			continue
		}
		b.workTo(j.at, leftMs, toleranceMs)
		b.jobs = append(b.jobs, waiting{})
		queue, place, behindMs := b.jobs, len(b.jobs)-1, leftMs
		for ; place > 0 && queue[place-1].key.before(key); place-- {
			behindMs = queue[place-1].behindMs
			queue[place] = waiting{queue[place-1].key, behindMs + j.workMs}
		}
		queue[place], b.workMs = waiting{key, behindMs}, leftMs+j.workMs
		r.Preemptions += int64(one(b.started) & one(place == len(queue)-1))
		b.started = b.started && place < len(queue)-1
	}
}

// workTo drops the jobs that are done when leftMs of the backlog remains.
func (b *backlog) workTo(now taskset.Time, leftMs, toleranceMs float64) {
	if now == b.at {
		return
	}
	count := len(b.jobs)
	b.at, b.started = now, true
	for ; count > 0 && b.jobs[count-1].behindMs >= leftMs-toleranceMs; count-- {
		b.started = b.jobs[count-1].behindMs > leftMs+toleranceMs
	}
	b.jobs = b.jobs[:count]
}

// endSteadily takes the cores from their last release to the horizon.
func (ch *Chip) endSteadily(speed float64) {
	r, horizon := &ch.result, ch.calendar.workload.Horizon
	ch.openWindow()
	for place := ch.calendar.count; ch.calendar.jobs[place].at != never; place++ {
		ch.tasks[ch.calendar.jobs[place].slot].home.upcoming.add(place)
	}
	for i := range ch.cores {
		c := &ch.cores[i]
		b := &c.backlog
		leftMs := b.workMs - float64(toMs(horizon-b.at)*speed)
		b.workTo(horizon, leftMs, ch.toleranceMs)
		r.JobsCompleted -= int64(len(b.jobs))
		if leftMs >= -ch.toleranceMs {
			r.WorkMs -= leftMs
			continue
		}
		restMs, next := -leftMs/speed, ch.calendar.jobs[c.upcoming.firstFrom(ch.calendar.count)].at
		if restMs+toMs(next-horizon) < ch.sleepAfterMs {
			r.IdleMs += restMs
		} else {
			c.idle = 0
		}
	}
}
