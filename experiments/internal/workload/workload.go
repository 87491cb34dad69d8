// Package workload makes the tasks and jobs of a run from a point's parameters.
package workload

import (
	"slices"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/taskset"
	"github.com/rtsweep/rtsweep/experiments/internal/param"
	"github.com/rtsweep/rtsweep/sweep"
)

// A Maker keeps the last generated set, which the next run mostly shares. The zero
// value is ready to use.
type Maker struct {
	// generated is the set that generator gave for seed.
	generated      []taskset.Task
	seed           uint64
	generator      taskset.Generator
	menu, nextMenu []taskset.Time
}

// Make returns the workload of a resolved point, which holds until the next call.
func (m *Maker) Make(p *sweep.Point, seed uint64) engine.Workload {
	w := engine.Workload{Tasks: m.tasks(p, seed), Seed: seed, Horizon: taskset.FromMs(p.Float(param.Horizon))}
	w.Execution = taskset.Execution{Model: taskset.ExecModel(slices.Index(param.ExecModels, p.Text(param.ExecModel))), Ratio: 1}
	if !p.IsNull(param.ExecRatio) {
		w.Execution.Ratio = p.Float(param.ExecRatio)
	}
	return w
}

func (m *Maker) tasks(p *sweep.Point, seed uint64) []taskset.Task {
	if file := param.TaskSetOf(p); file != nil {
		return tasksOf(p, file)
	}
	g := generatorOf(p, m.nextMenu)
	m.nextMenu = g.Periods.Menu
	if m.generated == nil || seed != m.seed || !g.Equal(&m.generator) {
		m.generated = g.Generate(m.generated, seed)
		m.seed, m.generator = seed, g
		m.menu, m.nextMenu = m.nextMenu, m.menu
	}
	return m.generated
}

// generatorOf reuses the memory of menu.
func generatorOf(p *sweep.Point, menu []taskset.Time) taskset.Generator {
	g := taskset.Generator{TotalUtilization: float64(p.Float(param.Utilization) * p.Float(param.Cores))}
	if p.Text(param.Generator) == "fill" {
		g.FillUpTo = p.Float(param.MaxTaskUtilization)
	} else {
		g.Tasks = p.Int(param.Tasks)
	}
	if p.IsNull(param.PeriodMenu) {
		g.Periods = taskset.Periods{
			Min:        taskset.FromMs(p.Float(param.PeriodMin)),
			Max:        taskset.FromMs(p.Float(param.PeriodMax)),
			Step:       taskset.FromMs(p.Float(param.PeriodStep)),
			LogUniform: p.Text(param.PeriodDistribution) == "log-uniform",
		}
	}
	g.Periods.Menu = menu[:0]
	for _, ms := range p.Floats(param.PeriodMenu) {
		g.Periods.Menu = append(g.Periods.Menu, taskset.FromMs(ms))
	}
	return g
}
