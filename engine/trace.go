package engine

import "github.com/rtsweep/rtsweep/engine/taskset"

// An EventKind says what an [Event] is.
type EventKind string

// Run, Idle and Sleep are intervals that together cover each core's time. The
// other kinds are moments.
const (
	EventRun     EventKind = "run"
	EventIdle    EventKind = "idle"
	EventSleep   EventKind = "sleep"
	EventRelease EventKind = "release"
	EventFinish  EventKind = "finish"
	EventMiss    EventKind = "miss"
	EventPreempt EventKind = "preempt"
	EventMove    EventKind = "move"
	EventWake    EventKind = "wake"
)

// An Event is a piece of a trace. Intervals are reported when they end and
// misses when their job does, so events are not in the order of StartMs.
type Event struct {
	Kind           EventKind
	StartMs, EndMs float64
	Core           int
	// Task is an index and Job counts from 0; both are -1 where there is none.
	Task int
	Job  int64
	// FromCore is where a move comes from; -1 for the other kinds.
	FromCore int
	// Speed holds throughout an interval; 0 for a moment.
	Speed float64
	// EnergyMJ adds up to the run's over all events.
	EnergyMJ float64
}

// A tracer derives events from the state of the chip.
type tracer struct {
	chip *Chip
	emit func(Event)
	open []interval
}

// An interval is what a core has been doing since StartMs.
type interval struct {
	Event
	watts    float64
	finished bool
}

func newTracer(ch *Chip, emit func(Event)) *tracer {
	return &tracer{chip: ch, emit: emit, open: make([]interval, len(ch.cores))}
}

func moment(kind EventKind, atMs float64, core, task int, job int64) Event {
	return Event{Kind: kind, StartMs: atMs, EndMs: atMs, Core: core, Task: task, Job: job, FromCore: -1}
}

func (tr *tracer) releases(jobs []job) {
	for _, j := range jobs {
		t := &tr.chip.tasks[j.slot]
		tr.emit(moment(EventRelease, j.at.Ms(), t.home.index, t.index, int64((j.at-t.offset)/t.period)))
	}
}

func (tr *tracer) move(t *Task, from *Core) {
	e := moment(EventMove, from.NowMs(), t.home.index, t.index, t.headJob())
	e.FromCore, e.EnergyMJ = from.index, tr.chip.platform.MigrationEnergyMJ
	tr.emit(e)
}

func (tr *tracer) finish(t *Task, late bool) {
	if late {
		tr.misses(t, 1)
	}
	tr.open[t.home.index].finished = true
	tr.emit(moment(EventFinish, t.home.NowMs(), t.home.index, t.index, t.headJob()))
}

// misses reports the deadlines of a task's oldest pending jobs as missed.
func (tr *tracer) misses(t *Task, count int64) {
	for k := range count {
		deadline := t.deadline + taskset.Time(k)*t.period
		tr.emit(moment(EventMiss, deadline.Ms(), t.home.index, t.index, t.headJob()+k))
	}
}

// observe ends the interval of each core that now does something else.
func (tr *tracer) observe(d *domain) {
	for i := range d.cores {
		c := &d.cores[i]
		old, now := &tr.open[c.index], tr.state(c)
		sameJob := old.Task == now.Task && old.Job == now.Job
		if old.Kind == now.Kind && sameJob && old.Speed == now.Speed {
			continue
		}
		now.StartMs = max(now.StartMs, old.StartMs)
		tr.end(old, now.StartMs)
		if old.Kind == EventRun && !sameJob && !old.finished {
			tr.emit(moment(EventPreempt, now.StartMs, c.index, old.Task, old.Job))
		}
		if old.Kind == EventSleep && now.Kind != EventSleep {
			wake := moment(EventWake, now.StartMs, c.index, -1, -1)
			wake.EnergyMJ = tr.chip.platform.SwitchEnergyMJ
			tr.emit(wake)
		}
		*old = now
	}
}

func (tr *tracer) state(c *Core) interval {
	p, level := &tr.chip.platform, tr.chip.platform.Power.At(c.domain.speed)
	now := interval{Event: moment(EventIdle, c.NowMs(), c.index, -1, -1), watts: level.IdleW + p.AlwaysOnW}
	now.Speed = level.Speed
	switch {
	case c.running != nil:
		t := c.running
		now.Kind, now.Task, now.Job, now.watts = EventRun, t.index, t.headJob(), level.DynamicW+level.StaticW+p.AlwaysOnW
	case c.Asleep():
		now.Kind, now.watts = EventSleep, p.SleepPowerW
	case p.IdleAtMinSpeed:
		now.watts = p.Power.At(p.Power.MinSpeed()).IdleW + p.AlwaysOnW
	}
	return now
}

func (tr *tracer) end(open *interval, atMs float64) {
	if atMs > open.StartMs && open.Kind != "" {
		open.EndMs, open.EnergyMJ = atMs, open.watts*(atMs-open.StartMs)
		tr.emit(open.Event)
	}
}

func (tr *tracer) close() {
	for i := range tr.open {
		tr.end(&tr.open[i], tr.chip.calendar.workload.Horizon.Ms())
	}
}
