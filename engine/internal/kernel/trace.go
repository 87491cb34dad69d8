package kernel

import "github.com/rtsweep/rtsweep/engine/taskset"

// The kinds of event, as package engine describes them.
const (
	Run     = "run"
	Idle    = "idle"
	Sleep   = "sleep"
	Waking  = "waking"
	Cluster = "cluster"

	Release     = "release"
	Finish      = "finish"
	Miss        = "miss"
	Abort       = "abort"
	Preempt     = "preempt"
	Move        = "move"
	Wake        = "wake"
	ClusterWake = "cluster-wake"
	SpeedChange = "speed-change"
	Temperature = "temperature"
)

// An Event is a piece of a trace. Package engine describes its fields.
type Event struct {
	Kind                 string
	StartMs, EndMs       float64
	Core, Task, FromCore int
	Job                  int64
	Arrival              taskset.Time
	State                string
	// Share is the speed, as a share of the core's top speed.
	Share, EnergyMJ, TemperatureC float64
}

// An interval is what a core or a cluster has been doing since StartMs.
type interval struct {
	Event
	// leakageW is the part of watts that grows with heat.
	watts, leakageW float64
}

// A tracer turns the kernel's steps into events.
type tracer struct {
	k    *Kernel
	emit func(Event)
	// These hold the open intervals, by core. A cluster has the place of its first core.
	cores, clusters []interval
	// heated is by core, and is nil without heat.
	heated []heatedTime
}

func newTracer(k *Kernel, emit func(Event)) *tracer {
	tr := &tracer{k: k, emit: emit, cores: make([]interval, len(k.cores)), clusters: make([]interval, len(k.cores))}
	if k.hasHeat() {
		tr.watchHeat()
	}
	return tr
}

// nowMs returns the present time. At an instant it is exact, so that events of one instant have equal times.
func (tr *tracer) nowMs() float64 {
	if tr.k.MsUntil(tr.k.instant) == 0 {
		return tr.k.instant.Ms()
	}
	return tr.k.NowMs(nil)
}

func moment(kind string, atMs float64, c *core) Event {
	return Event{Kind: kind, StartMs: atMs, EndMs: atMs, Core: c.Index(), Task: -1, Job: -1, FromCore: -1}
}

// job reports an event of a job. Its core is the one on which the task last ran, or else the group's first.
func (tr *tracer) job(kind string, atMs float64, j *Job, number int64, arrival taskset.Time) {
	c := &j.group.cores[0]
	if j.lastCore != nil {
		c = j.lastCore
	}
	e := moment(kind, atMs, c)
	e.Task, e.Job = j.task.Index(), number
	e.Arrival = arrival
	tr.emit(e)
}

func (tr *tracer) move(j *Job, from, to *core) {
	e := moment(Move, tr.nowMs(), to)
	e.Task, e.Job = j.task.Index(), j.number
	e.Arrival, e.FromCore = j.Arrival(), from.Index()
	e.EnergyMJ = tr.k.setup.MigrationMJ
	tr.emit(e)
}

func (tr *tracer) spend(kind string, c *core, state string, energyMJ float64) {
	e := moment(kind, tr.nowMs(), c)
	e.State, e.EnergyMJ = state, energyMJ
	tr.emit(e)
}

// update ends the intervals of the cores and clusters that now do something else.
func (tr *tracer) update() {
	for i := range tr.k.subsystem.cores {
		c := &tr.k.subsystem.cores[i]
		tr.switchTo(&tr.cores[c.Index()], tr.intervalOf(c))
	}
	for i := range tr.k.subsystem.domains {
		if d := &tr.k.subsystem.domains[i]; d.cluster.Points != nil {
			tr.switchTo(&tr.clusters[d.cores[0].Index()], clusterInterval(d))
		}
	}
}

func (tr *tracer) intervalOf(c *core) interval {
	drawn, alwaysOnW := c.domain.drawn, tr.k.setup.AlwaysOnW
	now := interval{Event: moment(Idle, 0, c), watts: drawn.IdleW + alwaysOnW}
	if tr.heated != nil {
		power := tr.k.powerOf(c)
		now.leakageW = power.StaticW + power.IdleW
	}
	now.Share = c.domain.speed
	switch c.mode {
	case busy:
		now.Kind, now.watts = Run, c.dynamicW()+drawn.StaticW+alwaysOnW
		now.Task, now.Job = c.job.task.Index(), c.job.number
		now.Arrival = c.job.Arrival()
	case asleep:
		now.Kind, now.watts = Sleep, c.sleep.PowerW
		now.State = c.sleep.Name
	case waking:
		now.Kind, now.State = Waking, c.sleep.Name
	default:
	}
	return now
}

func clusterInterval(d *domain) interval {
	now := interval{Event: moment(Cluster, 0, &d.cores[0]), watts: d.clusterW()}
	now.Share, now.State = d.speed, "idle"
	switch {
	case d.asleep:
		now.State = "asleep"
	case d.busyCores > 0:
		now.State = "busy"
	}
	return now
}

// switchTo ends an open interval and begins another, unless the two are alike.
func (tr *tracer) switchTo(open *interval, now interval) {
	now.StartMs = open.StartMs
	if now == *open {
		return
	}
	now.StartMs = max(open.StartMs, tr.nowMs())
	tr.end(*open, now.StartMs)
	*open = now
}

func (tr *tracer) end(open interval, atMs float64) {
	if atMs > open.StartMs && open.Kind != "" {
		open.EndMs, open.EnergyMJ = atMs, open.watts*(atMs-open.StartMs)
		if tr.heated != nil && open.Kind != Cluster {
			open.EnergyMJ = tr.heatedMJ(&open, atMs)
		}
		tr.emit(open.Event)
	}
}

// close ends the subsystem's intervals at the horizon.
func (tr *tracer) close() {
	for i := range tr.k.subsystem.cores {
		index := tr.k.subsystem.cores[i].Index()
		tr.end(tr.cores[index], tr.k.setup.Horizon.Ms())
		tr.end(tr.clusters[index], tr.k.setup.Horizon.Ms())
	}
}
