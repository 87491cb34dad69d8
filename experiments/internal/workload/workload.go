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
	// generated is the set that recipe gave for seed.
	generated      []taskset.Task
	seed           uint64
	recipe         recipe
	menu, nextMenu []taskset.Time
	adjusted       []taskset.Task
}

// Make returns the workload of a resolved point, which holds until the next call.
func (m *Maker) Make(p *sweep.Point, seed uint64) engine.Workload {
	w := engine.Workload{
		Tasks: m.adjust(p, m.tasks(p, seed)), Seed: seed, Horizon: taskset.FromMs(p.Float(param.Horizon)), ArrivalSpread: p.Float(param.ArrivalSpread),
	}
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
	r := recipeOf(p, m.nextMenu)
	m.nextMenu = r.Periods.Menu
	if m.generated == nil || seed != m.seed || r.options != m.recipe.options || !r.Equal(&m.recipe.Generator) {
		m.generated = r.generate(m.generated, seed)
		m.seed, m.recipe = seed, r
		m.menu, m.nextMenu = m.nextMenu, m.menu
	}
	return m.generated
}

// adjust gives tasks with no jitter of their own the point's, and makes the least priority the most urgent.
func (m *Maker) adjust(p *sweep.Point, tasks []taskset.Task) []taskset.Task {
	ratio, highFirst := p.Float(param.JitterRatio), p.Text(param.PriorityOrder) == "high-first"
	if ratio == 0 && !highFirst {
		return tasks
	}
	m.adjusted = append(slices.Grow(m.adjusted[:0], cap(tasks)), tasks...)
	for i := range m.adjusted {
		t := &m.adjusted[i]
		if t.Jitter == 0 {
			t.Jitter = taskset.FromMs(ratio * t.Period.Ms())
		}
		if highFirst {
			t.Priority = 0 - t.Priority // not -0
		}
	}
	return m.adjusted
}
