// Package param declares the parameters of the scheduling model.
package param

import (
	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/taskset"
	"github.com/rtsweep/rtsweep/sweep"
)

// The places of the parameters. Programs know them by these, so a new one goes last.
const (
	Policy = iota
	Cores
	Tasks
	Utilization
	Generator
	MaxTaskUtilization
	PeriodMin
	PeriodMax
	PeriodStep
	PeriodDistribution
	PeriodMenu
	TaskFile
	ExecRatio
	ExecModel
	SwitchEnergy
	CriticalSpeed
	SleepThreshold
	IdleSpeed
	AlwaysOn
	SleepPower
	MigrationEnergy
	PowerModel
	DVSDomain
	Partition
	PartitionCapacity
	Horizon
	TaskColumns
	TimeUnit
	PowerRows
)

// These lists are in the order of the engine's constants.
var (
	ExecModels = []string{taskset.Uniform: "uniform", taskset.Fixed: "fixed", taskset.Normal: "normal", taskset.Bimodal: "bimodal"}
	Partitions = []string{engine.WorstFit: "worst-fit", engine.FirstFit: "first-fit", engine.BestFit: "best-fit"}
)

// Plugins are the values of a parameter that a program may add to.
type Plugins struct {
	Names    []string
	Versions map[string]int
}

// Declare returns all parameters.
func Declare(policies Plugins) []sweep.Param {
	return []sweep.Param{
		Policy: {Name: "policy", Type: sweep.Text, Default: "la-realloc", Words: policies.Names, Versions: policies.Versions, Treatment: true,
			Help: "how speed, sleep and placement are managed"},
		Cores:              {Name: "cores", Type: sweep.Int, Default: "2", Min: 1, Max: engine.MaxCores, Help: "number of cores"},
		Tasks:              {Name: "tasks", Type: sweep.Int, Default: "20", Min: 1, Max: taskset.MaxTasks, Help: "tasks that randfixedsum generates"},
		Utilization:        fraction("utilization", "0.3", "mean per core: a generated set sums to utilization × cores"),
		Generator:          choice("generator", []string{"randfixedsum", "fill"}, "a fixed number of tasks, or small tasks until the sum is reached"),
		MaxTaskUtilization: fraction("max_task_utilization", "0.1", "largest task that fill draws"),
		PeriodMin:          period("period_min_ms", "10", "shortest period"),
		PeriodMax:          period("period_max_ms", "100", "longest period"),
		PeriodStep:         period("period_step_ms", "1", "periods are multiples of this"),
		PeriodDistribution: choice("period_distribution", []string{"uniform", "log-uniform"}, "how periods are drawn"),
		PeriodMenu:         list(period("period_menu_ms", "", "periods to draw from with equal chances, in place of the four above")),
		TaskFile:           file(sweep.Param{Name: "task_file", Help: "a table, .xlsx, SimSo or schedcat XML, or rt-app JSON, in place of a generated set"}, loadTasks, "task_columns", "time_unit"),
		ExecRatio:          fraction("exec_ratio", "0.5", "mean of actual work / WCET"),
		ExecModel:          choice("exec_model", ExecModels, "distribution of a job's work"),
		SwitchEnergy:       treatment(amount("switch_energy_mj", "0.5", "mJ", "paid at each wake-up")),
		CriticalSpeed: treatment(fraction("critical_speed", "0.4",
			"floor of the leakage-aware policies; auto, the default with a power table, minimizes P(s)/s", "auto")),
		SleepThreshold:  treatment(amount("sleep_threshold_ms", "", "ms", "shortest idle time to sleep through; by default the break-even time", "derived")),
		IdleSpeed:       treatment(choice("idle_speed", []string{"global", "min"}, "speed whose power an awake idle core draws")),
		AlwaysOn:        treatment(amount("always_on_w", "0", "W", "added to the static power of an awake core")),
		SleepPower:      treatment(amount("sleep_power_w", "0", "W", "drawn by a sleeping core")),
		MigrationEnergy: treatment(amount("migration_energy_mj", "0", "mJ", "paid at each move of a task")),
		PowerModel: file(sweep.Param{Name: "power_model", Default: "cmos-70nm", Words: []string{"cmos-70nm"}, Treatment: true,
			Help: "the paper's equations, or a file of constants or of operating points"}, loadPower, "power_rows"),
		DVSDomain:         treatment(choice("dvs_domain", []string{"shared", "per-core"}, "one speed for all cores, or one each")),
		Partition:         treatment(choice("partition", Partitions, "how tasks are first placed, largest first")),
		PartitionCapacity: treatment(fraction("partition_capacity", "1", "utilization up to which first-fit and best-fit fill a core")),
		Horizon:           {Name: "horizon_ms", Default: "10000", Min: 1e-6, Max: engine.MaxHorizon.Ms(), Unit: "ms", Help: "simulated time"},
		TaskColumns:       {Name: "task_columns", Type: sweep.Text, Help: `what the columns of a task table are, as in "name - wcet period"`},
		TimeUnit:          {Name: "time_unit", Type: sweep.Text, Words: []string{"ns", "us", "ms", "s"}, Help: "unit of a task file's times that name none"},
		PowerRows:         {Name: "power_rows", Type: sweep.Text, Treatment: true, Help: `which rows of a power table to use, as in "workload=idle cpu=big"`},
	}
}

// choice has its first word as the default.
func choice(name string, words []string, help string) sweep.Param {
	return sweep.Param{Name: name, Type: sweep.Text, Default: words[0], Words: words, Help: help}
}

func fraction(name, standard, help string, words ...string) sweep.Param {
	return sweep.Param{Name: name, Default: standard, Max: 1, AboveMin: true, Words: words, Help: help}
}

func period(name, standard, help string) sweep.Param {
	return sweep.Param{Name: name, Default: standard, Min: 1e-6, Max: taskset.MaxSpan.Ms(), Unit: "ms", Help: help}
}

func amount(name, standard, unit, help string, words ...string) sweep.Param {
	return sweep.Param{Name: name, Default: standard, Max: 1e9, Unit: unit, Words: words, Help: help}
}

func list(p sweep.Param) sweep.Param {
	p.Type = sweep.FloatList
	return p
}

// treatment marks what does not shape the workload, and so never enters a seed.
func treatment(p sweep.Param) sweep.Param {
	p.Treatment = true
	return p
}
