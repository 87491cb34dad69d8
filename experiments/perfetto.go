package experiments

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"math"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/taskset"
	"github.com/rtsweep/rtsweep/experiments/internal/param"
	"github.com/rtsweep/rtsweep/experiments/internal/platform"
	"github.com/rtsweep/rtsweep/sweep"
)

// A traceEvent is an entry of the Trace Event Format, which the viewer Perfetto reads. Its times are in µs. Its phase
// is "X" for an interval, "i" for a moment, "C" for a value of a counter, and "M" for the name of a thread.
type traceEvent struct {
	Name       string         `json:"name"`
	Category   string         `json:"cat,omitempty"`
	Phase      string         `json:"ph"`
	StartUs    float64        `json:"ts"`
	DurationUs float64        `json:"dur,omitempty"`
	Process    int            `json:"pid"`
	Thread     int            `json:"tid"`
	Scope      string         `json:"s,omitempty"`
	Args       map[string]any `json:"args,omitempty"`
}

// A perfetto writes the events of a run. Each core appears as a thread, and so does each cluster, after the cores.
// The speed of each domain appears as a counter, and so does the temperature of each core.
type perfetto struct {
	w io.Writer
	// separator is written before the next entry. Before the first entry, it is the opening of the file.
	separator string
	cores     int
	// domains and speeds map the first core of a domain to the domain, and to the speed that was last written for it.
	domains map[int]platform.Domain
	speeds  map[int]float64
}

func (m *Model) writeTraceEvents(ctx context.Context, run *sweep.Replay, w io.Writer) error {
	point := run.Point()
	const opening = `{"displayTimeUnit":"ms","traceEvents":[` + "\n"
	p := &perfetto{w, opening, param.CoresOf(point), map[int]platform.Domain{}, map[int]float64{}}
	var err error
	for core := range p.cores {
		err = cmp.Or(err, p.nameThread(core, coreName(core)))
	}
	for _, d := range platform.Domains(point) {
		p.domains[d.First] = d
		if !point.IsNull(param.Chip) {
			err = cmp.Or(err, p.nameThread(p.cores+d.First, d.Name))
		}
	}
	if heat := heatOf(point); heat != nil {
		for core := range p.cores {
			err = cmp.Or(err, p.writeTemperature(core, 0, heat.AmbientC))
		}
	}
	if err == nil {
		err = m.replay(ctx, run, p.add)
	}
	if err == nil {
		_, err = io.WriteString(w, "\n]}\n")
	}
	return err
}

func (p *perfetto) write(e traceEvent) error {
	e.Process = 1
	text, err := json.Marshal(e)
	if err == nil {
		_, err = fmt.Fprintf(p.w, "%s%s", p.separator, text)
	}
	p.separator = ",\n"
	return err
}

func (p *perfetto) nameThread(index int, name string) error {
	return p.write(traceEvent{Name: "thread_name", Phase: "M", Thread: index + 1, Args: map[string]any{"name": name}})
}

func (p *perfetto) writeTemperature(core int, atMs, temperatureC float64) error {
	value := map[string]any{coreName(core): temperatureC}
	return p.write(traceEvent{Name: "temperature_c", Phase: "C", StartUs: wholeNs(atMs) / 1000, Args: value})
}

// wholeNs rounds a time as the viewer does. Otherwise two neighbouring intervals could seem to overlap.
func wholeNs(ms float64) float64 { return math.Round(ms * 1e6) }

func (p *perfetto) add(e engine.Event, tasks []taskset.Task) error {
	if e.Kind == engine.EventTemperature {
		return p.writeTemperature(e.Core, e.EndMs, e.TemperatureC)
	}
	name := param.TaskName(tasks, e.Task)
	out := traceEvent{Name: string(e.Kind), Category: string(e.Kind), Phase: "i", Scope: "t", Thread: e.Core + 1}
	out.StartUs = wholeNs(e.StartMs) / 1000
	if e.Task >= 0 {
		out.Args = map[string]any{"task": name, "job": e.Job, "arrival_ms": e.ArrivalMs, "deadline_ms": e.DeadlineMs}
	} else if e.State != "" {
		out.Args = map[string]any{"state": e.State}
	}
	if e.Kind == engine.EventCluster || e.Kind == engine.EventClusterWake {
		out.Thread += p.cores
		name = e.State
	}
	if e.EndMs == e.StartMs {
		return p.write(out)
	}
	out.Name = cmp.Or(name, out.Name)
	out.Phase, out.Scope = "X", ""
	out.DurationUs = (wholeNs(e.EndMs) - wholeNs(e.StartMs)) / 1000
	if out.DurationUs == 0 {
		return nil
	}
	// The cores of a domain share their speed, so only the first core's intervals update the counter.
	domain, isFirst := p.domains[e.Core]
	if err := p.write(out); err != nil || !isFirst || e.Kind == engine.EventCluster || e.Speed == p.speeds[e.Core] {
		return err
	}
	p.speeds[e.Core] = e.Speed
	speed := map[string]any{domain.Name: e.Speed}
	return p.write(traceEvent{Name: "speed", Phase: "C", StartUs: out.StartUs, Args: speed})
}
