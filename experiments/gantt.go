package experiments

import (
	"context"
	"fmt"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/taskset"
	"github.com/rtsweep/rtsweep/experiments/internal/param"
	"github.com/rtsweep/rtsweep/experiments/internal/platform"
	"github.com/rtsweep/rtsweep/experiments/internal/workload"
	"github.com/rtsweep/rtsweep/output/report"
	"github.com/rtsweep/rtsweep/sweep"
)

const (
	// defaultJobsPerCore is about as many as stay readable across a page.
	defaultJobsPerCore = 20
	maxChartItems      = 50_000
)

var (
	ganttShades = map[engine.EventKind]report.Shade{engine.EventRun: report.Solid, engine.EventIdle: report.Pale, engine.EventSleep: report.Thin}
	ganttShapes = map[engine.EventKind]report.Shape{engine.EventRelease: report.Pointer, engine.EventMiss: report.Cross, engine.EventMove: report.Arrow}
)

// Gantt returns the chart of a run from one time to another. If toMs is 0, the
// window is as long as stays readable.
func (m *Model) Gantt(ctx context.Context, run *sweep.Replay, fromMs, toMs float64) (*report.Timeline, error) {
	point := run.Point()
	tasks, horizonMs := new(workload.Maker).Make(point, run.Seed()).Tasks, point.Float(param.Horizon)
	if fromMs >= horizonMs {
		return nil, fmt.Errorf("%w: the window starts at %g ms, and the run ends at %g ms", sweep.ErrBadInput, fromMs, horizonMs)
	}
	if toMs == 0 {
		toMs = fromMs + defaultJobsPerCore*point.Float(param.Cores)/taskset.JobsPerMs(tasks)
	}
	chart := &report.Timeline{
		From: fromMs, To: min(toMs, horizonMs), TimeLabel: "time (ms)", CurveLabel: "speed", Curves: make([][]report.Step, 1),
		ShadeLabels: map[report.Shade]string{report.Pale: "idle", report.Thin: "asleep"},
		ShapeLabels: map[report.Shape]string{report.Pointer: "release", report.Cross: "missed deadline", report.Arrow: "move"},
	}
	for core := range point.Int(param.Cores) {
		chart.Lanes = append(chart.Lanes, coreName(core))
	}
	for i := range tasks {
		chart.Owners = append(chart.Owners, taskName(tasks, i))
	}
	if !platform.SharesSpeed(point) {
		chart.Curves = make([][]report.Step, len(chart.Lanes))
	}
	g := gantt{chart, make([]lastBar, len(chart.Lanes))}
	return chart, m.replay(ctx, run, g.add)
}

type gantt struct {
	*report.Timeline
	last []lastBar
}

// A lastBar is the latest bar of a lane, which goes on through changes of speed.
type lastBar struct {
	index int
	kind  engine.EventKind
	task  int
	job   int64
}

func (g *gantt) add(e engine.Event, _ []taskset.Task) error {
	if shape, ok := ganttShapes[e.Kind]; ok && e.StartMs >= g.From && e.StartMs <= g.To {
		g.Marks = append(g.Marks, report.Mark{Lane: e.Core, FromLane: e.FromCore, Owner: e.Task, At: e.StartMs, Shape: shape})
	}
	if shade, ok := ganttShades[e.Kind]; ok && e.EndMs > g.From && e.StartMs < g.To {
		if last := &g.last[e.Core]; last.kind == e.Kind && last.task == e.Task && last.job == e.Job {
			g.Bars[last.index].To = e.EndMs
		} else {
			*last = lastBar{len(g.Bars), e.Kind, e.Task, e.Job}
			g.Bars = append(g.Bars, report.Bar{Lane: e.Core, Owner: e.Task, From: e.StartMs, To: e.EndMs, Shade: shade})
		}
		if e.Core < len(g.Curves) {
			g.Curves[e.Core] = append(g.Curves[e.Core], report.Step{From: e.StartMs, To: e.EndMs, Value: e.Speed})
		}
	}
	if len(g.Bars)+len(g.Marks) > maxChartItems {
		return fmt.Errorf("%w: the window has more than %d things to draw; choose a shorter one with --window", sweep.ErrBadInput, maxChartItems)
	}
	return nil
}
