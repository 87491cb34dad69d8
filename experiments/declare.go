package experiments

import (
	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/power"
	"github.com/rtsweep/rtsweep/engine/taskset"
	"github.com/rtsweep/rtsweep/sweep"
)

// The places of the parameters.
const (
	pPolicy = iota
	pCores
	pTasks
	pUtilization
	pGenerator
	pMaxTaskUtilization
	pPeriodMin
	pPeriodMax
	pPeriodStep
	pPeriodDistribution
	pPeriodMenu
	pTaskFile
	pExecRatio
	pExecModel
	pSwitchEnergy
	pCriticalSpeed
	pSleepThreshold
	pIdleSpeed
	pAlwaysOn
	pSleepPower
	pMigrationEnergy
	pPowerModel
	pDVSDomain
	pPartition
	pPartitionCapacity
	pHorizon
)

// These lists are in the order of the engine's constants.
var (
	execModels = []string{taskset.Uniform: "uniform", taskset.Fixed: "fixed", taskset.Normal: "normal", taskset.Bimodal: "bimodal"}
	partitions = []string{engine.WorstFit: "worst-fit", engine.FirstFit: "first-fit", engine.BestFit: "best-fit"}
)

func declareParams(policies []string) []sweep.Param {
	choice := func(name string, words []string, help string) sweep.Param {
		return sweep.Param{Name: name, Type: sweep.Text, Default: words[0], Words: words, Help: help}
	}
	fraction := func(name, standard, help string, words ...string) sweep.Param {
		return sweep.Param{Name: name, Default: standard, Max: 1, AboveMin: true, Words: words, Help: help}
	}
	period := func(name, standard, help string) sweep.Param {
		return sweep.Param{Name: name, Default: standard, Min: 1e-6, Max: taskset.MaxSpan.Ms(), Unit: "ms", Help: help}
	}
	amount := func(name, standard, unit, help string, words ...string) sweep.Param {
		return sweep.Param{Name: name, Default: standard, Max: 1e9, Unit: unit, Words: words, Help: help}
	}
	params := []sweep.Param{
		pPolicy:             {Name: "policy", Type: sweep.Text, Default: "la-realloc", Words: policies, Help: "how speed, sleep and placement are managed"},
		pCores:              {Name: "cores", Type: sweep.Int, Default: "2", Min: 1, Max: engine.MaxCores, Help: "number of cores"},
		pTasks:              {Name: "tasks", Type: sweep.Int, Default: "20", Min: 1, Max: taskset.MaxTasks, Help: "tasks that randfixedsum generates"},
		pUtilization:        fraction("utilization", "0.3", "mean per core: a generated set sums to utilization × cores"),
		pGenerator:          choice("generator", []string{"randfixedsum", "fill"}, "a fixed number of tasks, or small tasks until the sum is reached"),
		pMaxTaskUtilization: fraction("max_task_utilization", "0.1", "largest task that fill draws"),
		pPeriodMin:          period("period_min_ms", "10", "shortest period"),
		pPeriodMax:          period("period_max_ms", "100", "longest period"),
		pPeriodStep:         period("period_step_ms", "1", "periods are multiples of this"),
		pPeriodDistribution: choice("period_distribution", []string{"uniform", "log-uniform"}, "how periods are drawn"),
		pPeriodMenu:         period("period_menu_ms", "", "periods to draw from with equal chances, in place of the four above"),
		pTaskFile:           {Name: "task_file", Type: sweep.File, Load: loadTasks, Help: "a table, SimSo XML or rt-app JSON, in place of a generated set"},
		pExecRatio:          fraction("exec_ratio", "0.5", "mean of actual work / WCET"),
		pExecModel:          choice("exec_model", execModels, "distribution of a job's work"),
		pSwitchEnergy:       amount("switch_energy_mj", "0.5", "mJ", "paid at each wake-up"),
		pCriticalSpeed:      fraction("critical_speed", "0.4", "floor of the leakage-aware policies; auto, the default with a power table, minimizes P(s)/s", "auto"),
		pSleepThreshold:     amount("sleep_threshold_ms", "", "ms", "shortest idle time to sleep through; by default the break-even time", "derived"),
		pIdleSpeed:          choice("idle_speed", []string{"global", "min"}, "speed whose power an awake idle core draws"),
		pAlwaysOn:           amount("always_on_w", "0", "W", "added to the static power of an awake core"),
		pSleepPower:         amount("sleep_power_w", "0", "W", "drawn by a sleeping core"),
		pMigrationEnergy:    amount("migration_energy_mj", "0", "mJ", "paid at each move of a task"),
		pPowerModel: {Name: "power_model", Type: sweep.File, Default: "cmos-70nm", Words: []string{"cmos-70nm"}, Load: loadPower,
			Help: "the paper's equations, or a file of constants or of operating points"},
		pDVSDomain:         choice("dvs_domain", []string{"shared", "per-core"}, "one speed for all cores, or one each"),
		pPartition:         choice("partition", partitions, "how tasks are first placed, largest first"),
		pPartitionCapacity: fraction("partition_capacity", "1", "utilization up to which first-fit and best-fit fill a core"),
		pHorizon:           {Name: "horizon_ms", Default: "10000", Min: 1e-6, Max: engine.MaxHorizon.Ms(), Unit: "ms", Help: "simulated time"},
	}
	params[pPeriodMenu].Type = sweep.FloatList
	for i := range params {
		params[i].Treatment = i == pPolicy || i >= pSwitchEnergy && i <= pPartitionCapacity
	}
	return params
}

func loadTasks(path string, data []byte) (any, []string, error) {
	file, err := taskset.Parse(path, data)
	if err != nil {
		return nil, nil, err
	}
	return newTaskFile(file), file.Notes, nil
}

func loadPower(path string, data []byte) (any, []string, error) { return power.Parse(path, data) }

// An outcome is what the metrics are read from.
type outcome struct {
	engine.Result
	tasks int
}

type metric struct {
	sweep.Metric
	of func(*outcome) float64
}

func energy(name, help string, of func(*outcome) float64) metric {
	return metric{sweep.Metric{Name: name, Unit: "mJ", Help: help, PartOf: "energy_mj"}, of}
}

func duration(name, help string, of func(*outcome) float64) metric {
	return metric{sweep.Metric{Name: name, Unit: "ms", Help: help}, of}
}

func count(name, help string, of func(*outcome) float64) metric {
	return metric{sweep.Metric{Name: name, Type: sweep.Int, Help: help}, of}
}

var metrics = []metric{
	{sweep.Metric{Name: "energy_mj", Unit: "mJ", Ratio: true, Help: "total energy: the sum of the next six"}, func(o *outcome) float64 { return o.EnergyMJ }},
	energy("energy_dynamic_mj", "dynamic, while jobs run", func(o *outcome) float64 { return o.DynamicMJ }),
	energy("energy_static_mj", "static, while jobs run", func(o *outcome) float64 { return o.StaticMJ }),
	energy("energy_idle_mj", "idle, on awake cores with no job", func(o *outcome) float64 { return o.IdleMJ }),
	energy("energy_switch_mj", "wake-ups", func(o *outcome) float64 { return o.SwitchMJ }),
	energy("energy_sleep_mj", "sleep", func(o *outcome) float64 { return o.SleepMJ }),
	energy("energy_migration_mj", "moves", func(o *outcome) float64 { return o.MigrationMJ }),
	{sweep.Metric{Name: "energy_bound_mj", Unit: "mJ", Ratio: true, FloorOf: "energy_mj", Help: "the least that any schedule could spend on the same work"},
		func(o *outcome) float64 { return o.BoundMJ }},
	duration("work_ms", "work done, as time at the top speed", func(o *outcome) float64 { return o.WorkMs }),
	duration("busy_ms", "core time running jobs", func(o *outcome) float64 { return o.BusyMs }),
	duration("idle_ms", "core time awake with no job", func(o *outcome) float64 { return o.IdleMs }),
	duration("sleep_ms", "core time asleep; the three add up to cores × horizon", func(o *outcome) float64 { return o.SleepMs }),
	count("jobs_released", "jobs released before the horizon", func(o *outcome) float64 { return float64(o.JobsReleased) }),
	count("jobs_completed", "jobs finished by the horizon", func(o *outcome) float64 { return float64(o.JobsCompleted) }),
	{sweep.Metric{Name: "deadline_misses", Type: sweep.Int, Trouble: "missed a deadline", Help: "jobs unfinished at their deadline"},
		func(o *outcome) float64 { return float64(o.DeadlineMisses) }},
	count("preemptions", "times an unfinished running job lost its core", func(o *outcome) float64 { return float64(o.Preemptions) }),
	count("migrations", "moves of a task to another core", func(o *outcome) float64 { return float64(o.Migrations) }),
	count("wakeups", "times a sleeping core woke", func(o *outcome) float64 { return float64(o.Wakeups) }),
	count("task_count", "tasks in the set", func(o *outcome) float64 { return float64(o.tasks) }),
	{sweep.Metric{Name: "feasible", Type: sweep.Bool, Trouble: "had an infeasible partition", Help: "no core starts with a utilization above 1"},
		func(o *outcome) float64 {
			if o.Feasible {
				return 1
			}
			return 0
		}},
}
