// Package metric declares the result columns of the scheduling model.
package metric

import (
	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/sweep"
)

// An Outcome is what the metrics are read from.
type Outcome struct {
	engine.Result
	Tasks int
}

type metric struct {
	sweep.Metric
	of func(*Outcome) float64
}

func energy(name, help string, of func(*Outcome) float64) metric {
	return metric{sweep.Metric{Name: name, Unit: "mJ", Help: help, PartOf: "energy_mj"}, of}
}

func duration(name, help string, of func(*Outcome) float64) metric {
	return metric{sweep.Metric{Name: name, Unit: "ms", Help: help}, of}
}

func count(name, help string, of func(*Outcome) float64) metric {
	return metric{sweep.Metric{Name: name, Type: sweep.Int, Help: help}, of}
}

// metrics is in the order of the columns. Programs know them by it, so a new one goes last.
var metrics = []metric{
	{sweep.Metric{Name: "energy_mj", Unit: "mJ", Ratio: true, Help: "total energy: the sum of the next six"}, func(o *Outcome) float64 { return o.EnergyMJ }},
	energy("energy_dynamic_mj", "dynamic, while jobs run", func(o *Outcome) float64 { return o.DynamicMJ }),
	energy("energy_static_mj", "static, while jobs run", func(o *Outcome) float64 { return o.StaticMJ }),
	energy("energy_idle_mj", "idle, on awake cores with no job", func(o *Outcome) float64 { return o.IdleMJ }),
	energy("energy_switch_mj", "wake-ups", func(o *Outcome) float64 { return o.SwitchMJ }),
	energy("energy_sleep_mj", "sleep", func(o *Outcome) float64 { return o.SleepMJ }),
	energy("energy_migration_mj", "moves", func(o *Outcome) float64 { return o.MigrationMJ }),
	{sweep.Metric{Name: "energy_bound_mj", Unit: "mJ", Ratio: true, FloorOf: "energy_mj", Help: "the least that any schedule could spend on the same work"},
		func(o *Outcome) float64 { return o.BoundMJ }},
	duration("work_ms", "work done, as time at the top speed", func(o *Outcome) float64 { return o.WorkMs }),
	duration("busy_ms", "core time running jobs", func(o *Outcome) float64 { return o.BusyMs }),
	duration("idle_ms", "core time awake with no job", func(o *Outcome) float64 { return o.IdleMs }),
	duration("sleep_ms", "core time asleep; the three add up to cores × horizon", func(o *Outcome) float64 { return o.SleepMs }),
	count("jobs_released", "jobs released before the horizon", func(o *Outcome) float64 { return float64(o.JobsReleased) }),
	count("jobs_completed", "jobs finished by the horizon", func(o *Outcome) float64 { return float64(o.JobsCompleted) }),
	{sweep.Metric{Name: "deadline_misses", Type: sweep.Int, Trouble: "missed a deadline", Help: "jobs unfinished at their deadline"},
		func(o *Outcome) float64 { return float64(o.DeadlineMisses) }},
	count("preemptions", "times an unfinished running job lost its core", func(o *Outcome) float64 { return float64(o.Preemptions) }),
	count("migrations", "moves of a task to another core", func(o *Outcome) float64 { return float64(o.Migrations) }),
	count("wakeups", "times a sleeping core woke", func(o *Outcome) float64 { return float64(o.Wakeups) }),
	count("task_count", "tasks in the set", func(o *Outcome) float64 { return float64(o.Tasks) }),
	{sweep.Metric{Name: "feasible", Type: sweep.Bool, Trouble: "had an infeasible partition", Help: "no core starts with a utilization above 1"},
		func(o *Outcome) float64 {
			if o.Feasible {
				return 1
			}
			return 0
		}},
}

// Declare returns all metrics.
func Declare() (declared []sweep.Metric) {
	for _, m := range metrics {
		declared = append(declared, m.Metric)
	}
	return declared
}

// Fill sets a value for each metric.
func (o *Outcome) Fill(values []float64) {
	for i := range metrics {
		values[i] = metrics[i].of(o)
	}
}
