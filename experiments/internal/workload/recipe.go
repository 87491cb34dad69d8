package workload

import (
	"slices"

	"github.com/rtsweep/rtsweep/engine/hardware"
	"github.com/rtsweep/rtsweep/engine/taskset"
	"github.com/rtsweep/rtsweep/experiments/internal/param"
	"github.com/rtsweep/rtsweep/sweep"
)

// A recipe is all that a generated set depends on, but for its seed. The generator's utilizations are
// shares of the fastest core, so that no task is too large for that core.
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

// recipeOf returns the recipe of a point. It keeps the menu of periods in the memory of the slice that it is given.
func recipeOf(p *sweep.Point, menu []taskset.Time) (r recipe) {
	_, fastest := param.CapacityOf(p)
	r.options = options{fastest: fastest, deadlineSpread: p.Float(param.DeadlineSpread)}
	r.TotalUtilization = totalUtilizationOf(p)
	switch p.Text(param.Generator) {
	case "automotive":
		r.options.utilization = p.Float(param.Utilization)
		r.options.cores = param.CoresOf(p)
		r.options.chip = param.ChipOf(p)
		r.Periods.Menu = menu[:0]
		return r
	case "fill":
		r.FillUpTo = p.Float(param.MaxTaskUtilization)
	default:
		r.Tasks = p.Int(param.Tasks)
	}
	r.Periods = periodsOf(p, menu)
	return r
}

// periodsOf keeps the menu in the memory of the slice that it is given.
func periodsOf(p *sweep.Point, menu []taskset.Time) (periods taskset.Periods) {
	if p.IsNull(param.PeriodMenu) {
		periods = periodRangeOf(p)
	}
	periods.Menu = menu[:0]
	for _, ms := range p.Floats(param.PeriodMenu) {
		periods.Menu = append(periods.Menu, taskset.FromMs(ms))
	}
	return periods
}

func totalUtilizationOf(p *sweep.Point) float64 {
	capacity, fastest := param.CapacityOf(p)
	return float64(p.Float(param.Utilization)*capacity) / fastest
}

func periodRangeOf(p *sweep.Point) taskset.Periods {
	return taskset.Periods{
		Min:        taskset.FromMs(p.Float(param.PeriodMin)),
		Max:        taskset.FromMs(p.Float(param.PeriodMax)),
		Step:       taskset.FromMs(p.Float(param.PeriodStep)),
		LogUniform: p.Text(param.PeriodDistribution) == "log-uniform",
	}
}

// generate returns the set for a seed, in the memory of the tasks that it is given.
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
