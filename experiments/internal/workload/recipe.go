package workload

import (
	"slices"

	"github.com/rtsweep/rtsweep/engine/hardware"
	"github.com/rtsweep/rtsweep/engine/taskset"
	"github.com/rtsweep/rtsweep/experiments/internal/param"
	"github.com/rtsweep/rtsweep/sweep"
)

// A recipe is all that a generated set depends on, but for its seed. The generator's
// utilizations are shares of the fastest core, so that no task is too large for it.
type recipe struct {
	taskset.Generator
	options options
}

type options struct {
	fastest, deadlineSpread float64
	// These are for the automotive generator, and otherwise zero.
	utilization float64
	cores       int
	chip        *hardware.Chip
}

// recipeOf reuses the memory of menu.
func recipeOf(p *sweep.Point, menu []taskset.Time) (r recipe) {
	capacity, fastest := param.CapacityOf(p)
	r.options = options{fastest: fastest, deadlineSpread: p.Float(param.DeadlineSpread)}
	r.TotalUtilization = float64(p.Float(param.Utilization)*capacity) / fastest
	r.Periods.Menu = menu[:0]
	switch p.Text(param.Generator) {
	case "automotive":
		r.options.utilization = p.Float(param.Utilization)
		r.options.cores, r.options.chip = param.CoresOf(p), param.ChipOf(p)
		return r
	case "fill":
		r.FillUpTo = p.Float(param.MaxTaskUtilization)
	default:
		r.Tasks = p.Int(param.Tasks)
	}
	if p.IsNull(param.PeriodMenu) {
		r.Periods.Min, r.Periods.Max = taskset.FromMs(p.Float(param.PeriodMin)), taskset.FromMs(p.Float(param.PeriodMax))
		r.Periods.Step = taskset.FromMs(p.Float(param.PeriodStep))
		r.Periods.LogUniform = p.Text(param.PeriodDistribution) == "log-uniform"
	}
	for _, ms := range p.Floats(param.PeriodMenu) {
		r.Periods.Menu = append(r.Periods.Menu, taskset.FromMs(ms))
	}
	return r
}

// generate reuses the memory of tasks.
func (r *recipe) generate(tasks []taskset.Task, seed uint64) []taskset.Task {
	o := &r.options
	if o.cores > 0 {
		tasks = o.automotive(tasks, seed)
	} else {
		tasks = r.Generate(tasks, seed)
		for i := range tasks {
			tasks[i].WCETMs *= o.fastest
		}
	}
	if o.deadlineSpread > 0 {
		taskset.DrawDeadlines(tasks, o.deadlineSpread, o.fastest, seed)
	}
	return tasks
}

func (o *options) automotive(tasks []taskset.Task, seed uint64) []taskset.Task {
	tasks = slices.Grow(tasks[:0], o.cores*taskset.AutomotiveTasks)
	clusters := []hardware.Cluster{{Cores: o.cores, TopSpeed: 1}}
	if o.chip != nil {
		clusters = o.chip.Clusters
	}
	core := 0
	for i := range clusters {
		for range clusters[i].Cores {
			tasks = taskset.AppendAutomotive(tasks, core, o.utilization*clusters[i].TopSpeed, seed)
			core++
		}
	}
	return tasks
}
