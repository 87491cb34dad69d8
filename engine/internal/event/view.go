package event

import (
	"github.com/rtsweep/rtsweep/engine/internal/calendar"
	"github.com/rtsweep/rtsweep/engine/internal/state"
)

// This file answers the questions that a policy may ask in a run, and reports to the observer.

// NowMs implements state.Loop.
func (l *Loop) NowMs(c *state.Core) float64 {
	d := l.cores[c.Index()].domain
	return d.instant.Ms() - d.aheadMs()
}

// Speed implements state.Loop.
func (l *Loop) Speed(c *state.Core) float64 { return l.cores[c.Index()].domain.speed }

// Asleep implements state.Loop.
func (l *Loop) Asleep(c *state.Core) bool { return l.cores[c.Index()].asleep() }

// CoreReleaseMs implements state.Loop.
func (l *Loop) CoreReleaseMs(c *state.Core) float64 { return l.nextReleaseMs(&l.cores[c.Index()]) }

func (l *Loop) nextReleaseMs(c *core) float64 {
	return c.domain.msUntil(l.Calendar.Jobs[c.upcoming.firstFrom(l.Calendar.Cursor)].At)
}

// TaskReleaseMs implements state.Loop.
func (l *Loop) TaskReleaseMs(seen *state.Task) float64 {
	t := l.byIndex[seen.Index()]
	return t.core.domain.msUntil(l.Calendar.Jobs[t.next].At)
}

// Clock implements state.Loop.
func (l *Loop) Clock(c *state.Core) state.Clock {
	d := l.cores[c.Index()].domain
	return state.Clock{Instant: d.instant, AheadMs: d.aheadMs(), CountsBack: true}
}

// DoneMs implements state.Loop.
func (l *Loop) DoneMs(seen *state.Task) float64 {
	t := l.byIndex[seen.Index()]
	c := t.core
	leftMs := [2]float64{t.leftMs, c.finishAt - c.domain.clockMs}
	return t.workMs - leftMs[state.One(c.running == t)]
}

// Moved implements state.Loop.
func (l *Loop) Moved(seen *state.Task, _ *state.Core) {
	t := l.byIndex[seen.Index()]
	from, to := t.core, &l.cores[t.Home().Index()]
	t.core = to
	from.upcoming.remove(t.next)
	to.upcoming.add(t.next)
	if to.wakeAt != 0 {
		to.wakeAt = 1 // a time long past, so that the job wakes the core at once
	}
	l.markChanged(from)
	l.ledger.Migrations++
	if l.observer != nil {
		l.observer.Moved(seen, t.headJob(), &from.Core)
	}
}

// EndMoves implements state.Loop.
func (l *Loop) EndMoves() { l.rules.Moves, l.seeksHandover = false, true }

func (l *Loop) observeReleases(jobs []calendar.Job) {
	for _, j := range jobs {
		t := &l.tasks[j.Slot]
		l.observer.Released(&t.Task, int64((j.At-t.offset)/t.Period()), j.At)
	}
}

func (l *Loop) observe(d *domain) {
	for i := range d.cores {
		if c := &d.cores[i]; c.running != nil {
			l.observer.Doing(&c.Core, &c.running.Task, c.running.headJob())
		} else {
			l.observer.Doing(&c.Core, nil, 0)
		}
	}
}
