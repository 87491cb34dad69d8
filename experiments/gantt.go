package experiments

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/taskset"
	"github.com/rtsweep/rtsweep/experiments/internal/param"
	"github.com/rtsweep/rtsweep/experiments/internal/platform"
	"github.com/rtsweep/rtsweep/output/report"
	"github.com/rtsweep/rtsweep/sweep"
)

const (
	// defaultJobsPerCore is about as many jobs as stay readable across the width of a page.
	defaultJobsPerCore = 20
	maxChartItems      = 50_000
)

var ganttShapes = map[engine.EventKind]report.Shape{
	engine.EventRelease: report.Pointer, engine.EventMiss: report.Cross,
	engine.EventMove: report.Arrow, engine.EventAbort: report.Square,
}

// Gantt returns the chart of a run from one time to another. If toMs is 0, the window is made as long as stays
// readable. If fromMs is 0 too, the window is placed so that it shows the first missed deadline, if there is one.
func (m *Model) Gantt(ctx context.Context, run *sweep.Replay, fromMs, toMs float64) (*report.Timeline, error) {
	run, err := run.Settled(ctx)
	if err != nil {
		return nil, err
	}
	point := run.Point()
	tasks := tasksOf(run)
	horizonMs := point.Float(param.Horizon)
	if horizonMs == 0 {
		return nil, fmt.Errorf("%w: horizon_ms is 0, so nothing was simulated, and there is no schedule to draw",
			sweep.ErrBadInput)
	}
	if fromMs >= horizonMs {
		return nil, fmt.Errorf("%w: the window starts at %g ms, and the run ends at %g ms",
			sweep.ErrBadInput, fromMs, horizonMs)
	}
	lengthMs := defaultJobsPerCore * float64(param.CoresOf(point)) / taskset.JobsPerMs(tasks)
	if fromMs == 0 && toMs == 0 {
		s, err := m.runTimed(ctx, run)
		if err != nil {
			return nil, err
		}
		// A miss near the end of the window, or past it, is put three quarters of the way along.
		if missMs := s.outcome.Timing.FirstMissMs; missMs > 0.9*lengthMs {
			fromMs = math.Max(0, math.Min(missMs-float64(0.75*lengthMs), horizonMs-lengthMs))
		}
	}
	g := newGantt(point, tasks)
	g.From, g.To = fromMs, min(cmp.Or(toMs, fromMs+lengthMs), horizonMs)
	if heat := heatOf(point); heat != nil {
		g.heat = newHeatPanel(heat, param.CoresOf(point), g.From, g.To)
		g.Panel = g.heat.Panel
	}
	return g.Timeline, m.replay(ctx, run, g.add)
}

// A gantt builds a chart from the events of a run. It has a lane for each core and for each cluster that can sleep,
// and a curve for the speed of each domain.
type gantt struct {
	*report.Timeline
	// last holds the latest bar of each lane.
	last []lastBar
	// curves and clusterLanes map the first core of a domain to the domain's curve, and to its lane if it has one.
	curves, clusterLanes map[int]int
	// states lists the sleep states seen so far.
	states []string
	// heat is nil in a run without it.
	heat *heatPanel
	// heatedSpeeds counts the steps of the curves in a run with heat. Throttling can change a speed in every step of
	// heat, so the number of bars and marks does not bound them.
	heatedSpeeds int
}

// A lastBar is the latest bar of a lane. An interval that differs from the bar only in speed extends it.
type lastBar struct {
	// end is the bar's index in Bars plus 1, or 0 if the lane has no bar yet.
	end   int
	shade report.Shade
	task  int
	job   int64
}

func newGantt(point *sweep.Point, tasks []taskset.Task) *gantt {
	g := &gantt{curves: map[int]int{}, clusterLanes: map[int]int{}}
	g.Timeline = &report.Timeline{TimeLabel: "time (ms)", CurveLabel: "speed"}
	g.ShadeLabels = map[report.Shade]string{report.Pale: "idle", report.Rising: "waking", report.Dark: "cluster asleep"}
	g.ShapeLabels = map[report.Shape]string{
		report.Pointer: "release", report.Tick: "deadline", report.Cross: "missed deadline",
		report.Square: "aborted", report.Arrow: "move",
	}
	for core := range param.CoresOf(point) {
		g.Lanes = append(g.Lanes, coreName(core))
	}
	for i := range tasks {
		g.Owners = append(g.Owners, param.TaskName(tasks, i))
	}
	for i, d := range platform.Domains(point) {
		g.curves[d.First] = i
		g.Curves, g.CurveNames = append(g.Curves, nil), append(g.CurveNames, d.Name)
		if d.CanSleep {
			g.clusterLanes[d.First] = len(g.Lanes)
			g.Lanes = append(g.Lanes, d.Name)
		}
	}
	g.last = make([]lastBar, len(g.Lanes))
	return g
}

func (g *gantt) add(e engine.Event, _ []taskset.Task) error {
	if e.Kind == engine.EventTemperature {
		g.heat.add(e)
		return nil
	}
	if shape, ok := ganttShapes[e.Kind]; ok {
		g.mark(e, e.StartMs, shape)
	}
	if e.Kind == engine.EventRelease {
		g.mark(e, e.DeadlineMs, report.Tick)
	}
	if e.EndMs > e.StartMs && e.EndMs > g.From && e.StartMs < g.To {
		g.addInterval(e)
	}
	if len(g.Bars)+len(g.Marks)+g.heatedSpeeds > maxChartItems {
		return fmt.Errorf("%w: the window has more than %d things to draw; choose a shorter one with --window",
			sweep.ErrBadInput, maxChartItems)
	}
	return nil
}

func (g *gantt) mark(e engine.Event, atMs float64, shape report.Shape) {
	if atMs >= g.From && atMs <= g.To {
		mark := report.Mark{Lane: e.Core, FromLane: e.FromCore, Owner: e.Task, At: atMs, Shape: shape}
		g.Marks = append(g.Marks, mark)
	}
}

func (g *gantt) addInterval(e engine.Event) {
	lane, shown := e.Core, true
	if e.Kind == engine.EventCluster {
		lane, shown = g.clusterLanes[e.Core]
	} else if curve, isFirst := g.curves[e.Core]; isFirst {
		g.Curves[curve] = append(g.Curves[curve], report.Step{From: e.StartMs, To: e.EndMs, Value: e.Speed})
		if g.heat != nil {
			g.heatedSpeeds++
		}
	}
	if !shown {
		return
	}
	shade := g.shadeOf(e)
	if last := &g.last[lane]; last.end > 0 && last.shade == shade && last.task == e.Task && last.job == e.Job {
		g.Bars[last.end-1].To = e.EndMs
	} else {
		g.Bars = append(g.Bars, report.Bar{Lane: lane, Owner: e.Task, From: e.StartMs, To: e.EndMs, Shade: shade})
		*last = lastBar{len(g.Bars), shade, e.Task, e.Job}
	}
}

func (g *gantt) shadeOf(e engine.Event) report.Shade {
	switch {
	case e.Kind == engine.EventRun:
		return report.Solid
	case e.Kind == engine.EventWaking:
		return report.Rising
	case e.Kind == engine.EventCluster && e.State == "asleep":
		return report.Dark
	case e.Kind != engine.EventSleep:
		return report.Pale
	}
	// Each sleep state gets a shade of its own, in the order in which the states first appear.
	if !slices.Contains(g.states, e.State) {
		g.ShadeLabels[report.ThinShade(len(g.states))] = strings.TrimSuffix("asleep: "+e.State, ": ")
		g.states = append(g.states, e.State)
	}
	return report.ThinShade(slices.Index(g.states, e.State))
}
