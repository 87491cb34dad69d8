// Package param declares the parameters of the scheduling model.
package param

import (
	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/analysis"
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
	Scheduler
	Placement
	ClusterCores
	Preemption
	OnMiss
	PreemptionCost
	MigrationCost
	Quantum
	PriorityOrder
	PartitionOrder
	ArrivalSpread
	JitterRatio
	DeadlineSpread
	Test
	ResponseTimes
	WakeLatency
	WakeTiming
	SpeedChange
	SpeedChangeEnergy
	CoresPerDomain
	Chip
	Bound
)

// These lists are in the order of the engine's constants.
var (
	ExecModels = []string{taskset.Uniform: "uniform", taskset.Fixed: "fixed", taskset.Normal: "normal", taskset.Bimodal: "bimodal"}
	Partitions = []string{engine.WorstFit: "worst-fit", engine.FirstFit: "first-fit", engine.BestFit: "best-fit", engine.AsGiven: "file", engine.Efficient: "efficient"}
	Tests      = []string{
		analysis.None: "none", analysis.LiuLayland: "liu-layland", analysis.Hyperbolic: "hyperbolic", analysis.RTA: "rta",
		analysis.Density: "density", analysis.QPA: "qpa", analysis.GFB: "gfb", analysis.GlobalRTA: "global-rta",
	}
)

// Plugins are the values of a parameter that a program may add to.
type Plugins struct {
	Names    []string
	Versions map[string]int
}

// Declare returns all parameters.
func Declare(policies, schedulers Plugins) []sweep.Param {
	return []sweep.Param{
		Policy: {Name: "policy", Type: sweep.Text, Default: "la-realloc", Words: policies.Names, Versions: policies.Versions, Treatment: true,
			Help: "how speed, sleep and moves are managed; full-speed by default where scheduler, placement, preemption or test is set"},
		Cores:              {Name: "cores", Type: sweep.Int, Default: "2", Min: 1, Max: engine.MaxCores, Help: "number of cores"},
		Tasks:              {Name: "tasks", Type: sweep.Int, Default: "20", Min: 1, Max: taskset.MaxTasks, Help: "tasks that randfixedsum generates"},
		Utilization:        fraction("utilization", "0.3", "mean per core: a generated set sums to utilization × cores"),
		Generator:          choice("generator", []string{"randfixedsum", "fill", "uunifast", "automotive"}, "a fixed number of tasks (uunifast is another name), small tasks until the sum is reached, or engine-control runnables"),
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
		PowerModel: file(sweep.Param{Name: "power_model", Default: "cmos-70nm", Words: []string{"cmos-70nm", "jejurikar-70nm"}, Treatment: true,
			Help: "the paper's equations, eleven points of them, or a file of constants or of operating points"}, loadPower, "power_rows"),
		DVSDomain:         treatment(choice("dvs_domain", []string{"shared", "per-core"}, "one speed for all cores, or one each")),
		Partition:         treatment(choice("partition", Partitions, "how tasks are first placed")),
		PartitionCapacity: treatment(fraction("partition_capacity", "1", "utilization up to which first-fit, best-fit and efficient fill a core")),
		Horizon:           {Name: "horizon_ms", Default: "10000", Max: engine.MaxHorizon.Ms(), Unit: "ms", Help: "simulated time; 0 runs a test alone"},
		TaskColumns:       {Name: "task_columns", Type: sweep.Text, Help: `what the columns of a task table are, as in "name - wcet period"`},
		TimeUnit:          {Name: "time_unit", Type: sweep.Text, Words: []string{"ns", "us", "ms", "s"}, Help: "unit of a task file's times that name none"},
		PowerRows:         {Name: "power_rows", Type: sweep.Text, Treatment: true, Help: `which rows of a power table to use, as in "workload=idle cpu=big"`},

		Scheduler: {Name: "scheduler", Type: sweep.Text, Default: "edf", Words: schedulers.Names, Versions: schedulers.Versions, Treatment: true,
			Help: "which of the ready jobs run"},
		Placement:      treatment(choice("placement", []string{"partitioned", "global", "clustered"}, "whether a task has one core, all of them, or a group")),
		ClusterCores:   coreCount("cluster_cores", "neighbouring cores in a group, under clustered placement"),
		Preemption:     treatment(choice("preemption", []string{"full", "none"}, "with none, a job that has started keeps its core")),
		OnMiss:         treatment(choice("on_miss", []string{"continue", "abort"}, "whether a job unfinished at its deadline runs on, or is dropped")),
		PreemptionCost: treatment(amount("preemption_cost_ms", "0", "ms", "work added to a job that resumes on the core it left")),
		MigrationCost:  treatment(amount("migration_cost_ms", "0", "ms", "work added to a job that resumes on another core")),
		Quantum:        treatment(period("quantum_ms", "1", "of llf and pd2")),
		PriorityOrder:  treatment(choice("priority_order", []string{"low-first", "high-first"}, "which priorities are the most urgent; high-first for SimSo and rt-app files")),
		PartitionOrder: treatment(choice("partition_order", []string{"largest", "given"}, "order in which tasks are placed")),
		ArrivalSpread:  {Name: "arrival_spread", Default: "0", Max: taskset.MaxSpread, Help: "a gap between arrivals is the period × (1 + x), with x uniform from 0 to this"},
		JitterRatio:    {Name: "jitter_ratio", Default: "0", Max: 1, Help: "a job is released up to this share of its period after it arrives"},
		DeadlineSpread: {Name: "deadline_spread", Default: "0", Max: 1, Help: "generated deadlines are uniform from T − this × (T − C) to T"},
		Test:           treatment(choice("test", Tests, "schedulability test")),
		ResponseTimes:  treatment(choice("response_times", []string{"off", "on"}, "fills the timing columns; on wherever a newer policy, or a parameter from scheduler to chip, is set")),

		WakeLatency:       treatment(amount("wake_latency_ms", "0", "ms", "from the start of a wake-up until the core can run")),
		WakeTiming:        treatment(choice("wake_timing", []string{"ahead", "late"}, "whether a core is up when it is due, or starts to wake then")),
		SpeedChange:       treatment(amount("speed_change_ms", "0", "ms", "taken by a change of speed")),
		SpeedChangeEnergy: treatment(amount("speed_change_mj", "0", "mJ", "paid at each change of speed")),
		CoresPerDomain:    coreCount("cores_per_domain", "islands of this many cores, each with a speed of its own"),
		Chip: file(sweep.Param{Name: "chip", Words: chipNames, Treatment: true,
			Help: "a real chip or a chip file, in place of cores, power_model, the domains, sleep and the latencies"}, loadChip),
		Bound: treatment(choice("bound", []string{"even", "tight"}, "whether energy_bound_mj spreads the work evenly, or respects releases and deadlines")),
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

func coreCount(name, help string) sweep.Param {
	return sweep.Param{Name: name, Type: sweep.Int, Min: 1, Max: engine.MaxCores, Treatment: true, Help: help}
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
