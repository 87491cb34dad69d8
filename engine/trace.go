package engine

import (
	"math"

	"github.com/rtsweep/rtsweep/engine/internal/kernel"
	"github.com/rtsweep/rtsweep/engine/internal/state"
	"github.com/rtsweep/rtsweep/engine/power"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

// An EventKind says what an [Event] is.
type EventKind string

// Run, Idle, Sleep and Waking are intervals, and together they cover each core's time. Cluster intervals cover
// each cluster's time, and name its first core. The other kinds are moments.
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

	EventAbort       EventKind = kernel.Abort
	EventWaking      EventKind = kernel.Waking
	EventCluster     EventKind = kernel.Cluster
	EventClusterWake EventKind = kernel.ClusterWake
	// EventSpeedChange is reported only where a change of speed takes time or energy.
	EventSpeedChange EventKind = kernel.SpeedChange
	// EventTemperature is reported for each core at the end of each step of heat.
	EventTemperature EventKind = kernel.Temperature
)

// An Event is a piece of a trace. An interval is reported when it ends, and a miss when its job ends. So events
// do not come in the order of StartMs.
type Event struct {
	Kind           EventKind
	StartMs, EndMs float64
	Core           int
	// Task is an index and Job counts from 0; both are -1 where there is none.
	Task int
	Job  int64
	// FromCore is where a move comes from. It is -1 for the other kinds.
	FromCore int
	// Speed holds throughout an interval. It is 0 for a moment.
	Speed float64
	// Over all events, EnergyMJ adds up to the energy of the run.
	EnergyMJ float64
	// ArrivalMs and DeadlineMs are those of the job, if there is one.
	ArrivalMs, DeadlineMs float64
	// State is the name of a sleep state. For a cluster it is busy, idle or asleep.
	State string
	// TemperatureC is 0 for all kinds but EventTemperature.
	TemperatureC float64
}

// eventOf turns an event of the kernel into a public one.
func (ch *Chip) eventOf(e kernel.Event) Event {
	event := Event{
		Kind: EventKind(e.Kind), StartMs: e.StartMs, EndMs: e.EndMs, Core: e.Core,
		Task: e.Task, Job: e.Job, FromCore: e.FromCore, EnergyMJ: e.EnergyMJ, State: e.State,
		TemperatureC: e.TemperatureC,
	}
	if cluster := ch.Core(e.Core).Cluster(); e.Share > 0 {
		event.Speed = float64(shownSpeed(cluster.Power, e.Share) * cluster.TopSpeed)
		if point := cluster.PointAt(e.Share); math.Abs(point.Speed-event.Speed) < 1e-12 {
			event.Speed = point.Speed
		}
	}
	ch.setJobTimes(&event, e.Arrival)
	return event
}

func (ch *Chip) setJobTimes(e *Event, arrival taskset.Time) {
	if e.Task >= 0 {
		e.ArrivalMs, e.DeadlineMs = arrival.Ms(), (arrival + ch.state.Tasks[e.Task].RelativeDeadline()).Ms()
	}
}

// A tracer turns what the event loop observes into events.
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
	withJobTimes := func(e Event) {
		if e.Task >= 0 {
			spec := ch.state.Tasks[e.Task].Spec()
			ch.setJobTimes(&e, spec.Offset+taskset.Time(e.Job)*spec.Period)
		}
		emit(e)
	}
	return &tracer{chip: ch, emit: withJobTimes, open: make([]interval, ch.CoreCount())}
}

func moment(kind EventKind, atMs float64, core, task int, job int64) Event {
	return Event{Kind: kind, StartMs: atMs, EndMs: atMs, Core: core, Task: task, Job: job, FromCore: -1}
}

func (tr *tracer) nowMs(c *state.Core) float64 { return tr.chip.state.Loop.NowMs(c) }

func (tr *tracer) Released(t *state.Task, job int64, at taskset.Time) {
	tr.emit(moment(EventRelease, at.Ms(), t.Home().Index(), t.Index(), job))
}

func (tr *tracer) Moved(t *state.Task, job int64, from *state.Core) {
	e := moment(EventMove, tr.nowMs(from), t.Home().Index(), t.Index(), job)
	e.FromCore, e.EnergyMJ = from.Index(), tr.chip.platform.MigrationEnergyMJ
	tr.emit(e)
}

func (tr *tracer) Finished(t *state.Task, job int64) {
	c := t.Home()
	tr.open[c.Index()].finished = true
	tr.emit(moment(EventFinish, tr.nowMs(c), c.Index(), t.Index(), job))
}

func (tr *tracer) Missed(t *state.Task, job int64, deadline taskset.Time) {
	tr.emit(moment(EventMiss, deadline.Ms(), t.Home().Index(), t.Index(), job))
}

// Doing ends the core's interval, if it now does something else.
func (tr *tracer) Doing(c *state.Core, t *state.Task, job int64) {
	old, now := &tr.open[c.Index()], tr.intervalOf((*Core)(c), t, job)
	sameJob := old.Task == now.Task && old.Job == now.Job
	if old.Kind == now.Kind && sameJob && old.Speed == now.Speed {
		return
	}
	now.StartMs = max(now.StartMs, old.StartMs)
	tr.end(old, now.StartMs)
	if old.Kind == EventRun && !sameJob && !old.finished {
		tr.emit(moment(EventPreempt, now.StartMs, c.Index(), old.Task, old.Job))
	}
	if old.Kind == EventSleep && now.Kind != EventSleep {
		wake := moment(EventWake, now.StartMs, c.Index(), -1, -1)
		wake.EnergyMJ = tr.chip.platform.SwitchEnergyMJ
		tr.emit(wake)
	}
	*old = now
}

func (tr *tracer) intervalOf(c *Core, t *state.Task, job int64) interval {
	p := &tr.chip.platform
	level := p.Power.At(c.Speed())
	now := interval{Event: moment(EventIdle, c.NowMs(), c.Index(), -1, -1), watts: level.IdleW + p.AlwaysOnW}
	now.Speed = shownSpeed(p.Power, level.Speed)
	switch {
	case t != nil:
		now.Task, now.Job = t.Index(), job
		now.Kind, now.watts = EventRun, level.DynamicW+level.StaticW+p.AlwaysOnW
	case c.Asleep():
		now.Kind, now.watts = EventSleep, p.SleepPowerW
	case p.IdleAtMinSpeed:
		now.watts = p.Power.At(p.Power.MinSpeed()).IdleW + p.AlwaysOnW
	}
	return now
}

// shownSpeed rounds a speed for a trace. The engine adds a little to each speed so that it never falls short,
// and a trace should show 0.25 and not 0.2500000000000002.
func shownSpeed(model *power.Model, speed float64) float64 {
	if point := model.At(speed - 2*Tolerance).Speed; model.Discrete() && speed-point < 1e-12 {
		return point
	}
	return math.Round(speed*1e12) / 1e12
}

func (tr *tracer) end(open *interval, atMs float64) {
	if atMs > open.StartMs && open.Kind != "" {
		open.EndMs, open.EnergyMJ = atMs, open.watts*(atMs-open.StartMs)
		tr.emit(open.Event)
	}
}

func (tr *tracer) close(horizon taskset.Time) {
	for i := range tr.open {
		tr.end(&tr.open[i], horizon.Ms())
	}
}
