// Package metric declares the result columns of the scheduling model.
package metric

import (
	"math"
	"slices"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/sweep"
)

// An Outcome holds all that the metrics of one run are read from.
type Outcome struct {
	engine.Result
	Tasks int
	// Simulated is false if a schedulability test ran alone. Tested says that there was a test.
	Simulated, Tested bool
}

// A metric is the declaration of a column, with the function that reads its value. NaN stands for null.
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

// metrics lists the columns in their order. Programs know a column by its place, so a new metric goes last.
var metrics = []metric{
	{sweep.Metric{Name: "energy_mj", Unit: "mJ", Ratio: true,
		Help: "total energy: the sum of the next six, and of energy_cluster_mj"},
		func(o *Outcome) float64 { return o.EnergyMJ }},
	energy("energy_dynamic_mj", "dynamic, while jobs run", func(o *Outcome) float64 { return o.DynamicMJ }),
	energy("energy_static_mj", "static, while jobs run", func(o *Outcome) float64 { return o.StaticMJ }),
	energy("energy_idle_mj", "idle, on awake cores with no job", func(o *Outcome) float64 { return o.IdleMJ }),
	energy("energy_switch_mj", "wake-ups, and changes of speed", func(o *Outcome) float64 { return o.SwitchMJ }),
	energy("energy_sleep_mj", "sleep", func(o *Outcome) float64 { return o.SleepMJ }),
	energy("energy_migration_mj", "moves", func(o *Outcome) float64 { return o.MigrationMJ }),
	{sweep.Metric{Name: "energy_bound_mj", Unit: "mJ", Ratio: true, FloorOf: "energy_mj",
		Help: "the least that any schedule could spend on the same work"},
		func(o *Outcome) float64 { return o.BoundMJ }},
	duration("work_ms", "work done, as time at the top speed", func(o *Outcome) float64 { return o.WorkMs }),
	duration("busy_ms", "core time running jobs", func(o *Outcome) float64 { return o.BusyMs }),
	duration("idle_ms", "core time awake with no job", func(o *Outcome) float64 { return o.IdleMs }),
	duration("sleep_ms", "core time asleep; the three add up to cores × horizon",
		func(o *Outcome) float64 { return o.SleepMs }),
	count("jobs_released", "jobs released before the horizon",
		func(o *Outcome) float64 { return float64(o.JobsReleased) }),
	count("jobs_completed", "jobs finished by the horizon",
		func(o *Outcome) float64 { return float64(o.JobsCompleted) }),
	{sweep.Metric{Name: "deadline_misses", Type: sweep.Int, Trouble: "missed a deadline",
		LeadsWith: "scheduler placement preemption on_miss", Help: "jobs unfinished at their deadline"},
		func(o *Outcome) float64 { return float64(o.DeadlineMisses) }},
	count("preemptions", "times an unfinished running job lost its core",
		func(o *Outcome) float64 { return float64(o.Preemptions) }),
	count("migrations", "moves of a task to another core; in a group, times that it ran on another than it last did",
		func(o *Outcome) float64 { return float64(o.Migrations) }),
	count("wakeups", "times a sleeping core woke", func(o *Outcome) float64 { return float64(o.Wakeups) }),
	count("task_count", "tasks in the set", func(o *Outcome) float64 { return float64(o.Tasks) }),
	{sweep.Metric{Name: "feasible", Type: sweep.Bool, Trouble: "had a density above 1 on some core",
		Help: "no core starts with a density above 1: the sum of WCET / min(deadline, period)"},
		func(o *Outcome) float64 { return truth(o.Feasible) }},

	duration("mean_response_ms", "from arrival to finish, over the finished jobs",
		func(o *Outcome) float64 { return onlyIf(o.hasResponses(), o.Timing.MeanResponseMs) }),
	duration("max_response_ms", "the longest of those",
		func(o *Outcome) float64 { return onlyIf(o.hasResponses(), o.Timing.MaxResponseMs) }),
	duration("max_tardiness_ms", "the latest that a job finished after its deadline",
		func(o *Outcome) float64 { return onlyIf(o.hasResponses(), o.Timing.MaxTardinessMs) }),
	duration("first_miss_ms", "the first missed deadline; null if there is none",
		func(o *Outcome) float64 { return onlyIf(o.Timing.FirstMissMs > 0, o.Timing.FirstMissMs) }),
	count("jobs_aborted", "jobs dropped at their deadline; each is also a miss",
		func(o *Outcome) float64 { return float64(o.JobsAborted) }),
	count("job_migrations", "migrations in the middle of a job",
		func(o *Outcome) float64 { return float64(o.JobMigrations) }),
	{sweep.Metric{Name: "schedulable", Type: sweep.Bool, LeadsWith: "test",
		Help: "the verdict of test; null without one"},
		func(o *Outcome) float64 { return onlyIf(o.Tested, truth(o.Schedulable)) }},
	{sweep.Metric{Name: "no_miss_seen", Type: sweep.Bool, CeilingOf: "schedulable",
		Help: "whether the simulation met every deadline"},
		func(o *Outcome) float64 { return truth(o.DeadlineMisses == 0) }},
	energy("energy_cluster_mj", "clusters, beside their cores", func(o *Outcome) float64 { return o.ClusterMJ }),
	duration("waking_ms", "core time waking; a part of idle_ms", func(o *Outcome) float64 { return o.WakingMs }),
	count("speed_changes", "changes of speed, after the first; a timing column",
		func(o *Outcome) float64 { return onlyIf(o.Timing.Measured, float64(o.Timing.SpeedChanges)) }),

	{sweep.Metric{Name: "peak_temperature_c", Unit: "°C", Help: "of any core, at the end of a step; null without heat"},
		func(o *Outcome) float64 { return o.withHeat(o.Temperatures.PeakC) }},
	{sweep.Metric{Name: "mean_temperature_c", Unit: "°C", Help: "of all cores, at the ends of the steps"},
		func(o *Outcome) float64 { return o.withHeat(o.Temperatures.MeanC) }},
	duration("throttled_ms", "core time held at the lowest speed by throttle_c",
		func(o *Outcome) float64 { return o.withHeat(o.Temperatures.ThrottledMs) }),
	{sweep.Metric{Name: "overheated", Type: sweep.Bool, TroubleIfTrue: "overheated",
		Help: "a core passed 150 °C, where its leakage stops growing"},
		func(o *Outcome) float64 { return o.withHeat(truth(o.Temperatures.Overheated)) }},
}

func truth(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}

// onlyIf returns a value if a condition holds, and otherwise null.
func onlyIf(condition bool, value float64) float64 {
	if !condition {
		return math.NaN()
	}
	return value
}

func (o *Outcome) hasResponses() bool { return o.Timing.Measured && o.JobsCompleted > 0 }

func (o *Outcome) withHeat(value float64) float64 { return onlyIf(o.Temperatures.Measured, value) }

// needNoRun lists the metrics that have a value even if a test runs alone.
var needNoRun = []string{"task_count", "feasible", "schedulable"}

// hasValueWithNoRun says for each metric whether needNoRun lists it, so that no run has to compare names.
var hasValueWithNoRun = func() (flags []bool) {
	for _, m := range metrics {
		flags = append(flags, slices.Contains(needNoRun, m.Name))
	}
	return flags
}()

// IsSimulated reports whether a name is that of a metric which only a simulation can find.
func IsSimulated(name string) bool {
	isMetric := slices.ContainsFunc(metrics, func(m metric) bool { return m.Name == name })
	return isMetric && !slices.Contains(needNoRun, name)
}

// Declare returns all metrics.
func Declare() (declared []sweep.Metric) {
	for _, m := range metrics {
		declared = append(declared, m.Metric)
	}
	return declared
}

// Fill sets the value of each metric, in the order of the columns.
func (o *Outcome) Fill(values []float64) {
	for i := range metrics {
		values[i] = onlyIf(o.Simulated || hasValueWithNoRun[i], metrics[i].of(o))
	}
}
