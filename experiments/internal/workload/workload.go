// Package workload declares the parameters that shape a run's tasks and jobs, and makes those from a point.
package workload

import (
	"slices"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/taskset"
	"github.com/rtsweep/rtsweep/experiments/internal/param"
	"github.com/rtsweep/rtsweep/sweep"
)

// A Maker makes workloads. It keeps the last generated set, because the next run mostly has the same
// set under another policy. The zero value is ready to use.
type Maker struct {
	// generated is the set that recipe gave for seed.
	generated []taskset.Task
	seed      uint64
	recipe    recipe
	// menu is the memory of the recipe's periods. The next recipe is made in nextMenu, so the two can be compared.
	menu, nextMenu []taskset.Time
	// adjusted is the memory for a copy of the tasks with other jitters or priorities.
	adjusted []taskset.Task
	// unlike is the memory for a copy with stalls and power ratios.
	unlike []taskset.Task
	scaler scaler
}

// ShapingTreatments names the treatments that [Maker.Make] reads all the same. A generated set is scaled to its
// chip, the order of priorities decides their sign, and wcet_scale multiplies the work. The last two give the tasks
// their stalls and power ratios.
var ShapingTreatments = []string{"chip", "priority_order", "wcet_scale", "stall_ratio", "power_spread"}

// Make returns the workload of a resolved point, which holds until the next call.
func (m *Maker) Make(p *sweep.Point, seed uint64) engine.Workload {
	model := taskset.ExecModel(slices.Index(param.ExecModels, p.Text(param.ExecModel)))
	tasks := m.makeUnlike(p, m.adjust(p, m.tasks(p, seed)), seed)
	w := engine.Workload{
		Tasks:         m.scaler.scale(tasks, p.Float(param.WCETScale)),
		Seed:          seed,
		Horizon:       taskset.FromMs(p.Float(param.Horizon)),
		ArrivalSpread: p.Float(param.ArrivalSpread),
		Execution:     taskset.Execution{Model: model, Ratio: 1},
	}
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
		m.seed = seed
		m.recipe = r
		m.menu, m.nextMenu = m.nextMenu, m.menu
	}
	return m.generated
}

// adjust gives the point's jitter to each task that has none of its own. The engine takes the least priority
// for the most urgent, so under high-first it also negates the priorities.
func (m *Maker) adjust(p *sweep.Point, tasks []taskset.Task) []taskset.Task {
	ratio := p.Float(param.JitterRatio)
	highFirst := p.Text(param.PriorityOrder) == "high-first"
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
