package workload

import (
	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/taskset"
	"github.com/rtsweep/rtsweep/experiments/internal/param"
	"github.com/rtsweep/rtsweep/sweep"
)

// Params declares the parameters that shape a workload, but for the two that package scheduling checks:
// arrival_spread and jitter_ratio.
func Params() param.Stage {
	taskFile := sweep.Param{Name: "task_file", ReadWith: []string{"task_columns", "time_unit"}}
	timeUnit := sweep.Param{Name: "time_unit", Type: sweep.Text, Words: []string{"ns", "us", "ms", "s"}}
	tasks := sweep.Param{Name: "tasks", Type: sweep.Int, Default: "20", Min: 1, Max: taskset.MaxTasks}
	horizon := sweep.Param{Name: "horizon_ms", Default: "10000", Max: engine.MaxHorizon.Ms(), Unit: "ms"}
	// As a treatment, the scale enters no seed. So each of its values scales the same set.
	scale := sweep.Param{Name: "wcet_scale", Default: "1", AboveMin: true, Max: 1e9, Treatment: true}
	// These two are treatments for the same reason.
	stall := sweep.Param{Name: "stall_ratio", Default: "0", Max: 1, Treatment: true}
	powerSpread := sweep.Param{Name: "power_spread", Default: "0", Max: 1, Treatment: true}
	return param.Stage{Prepare: []func(*param.Point){estimateJobRate, estimateSize}, Params: []*param.Declaration{
		param.CoreCount(param.Cores, "cores", "2").
			Help("number of cores").
			FromFile("the processors of a task file", takeCoresOfFile).
			ExcludedBy(param.ByChip).
			Check(checkSearchedCores, noteSearchedSet),
		param.File(param.TaskFile, taskFile, param.LoadTasks).
			Help("a table, .xlsx, SimSo or schedcat XML, or rt-app JSON, in place of a generated set").
			Check(checkFile).
			TimedWhen(func(p *param.Point) bool { return p.File != nil && (p.File.Irregular || p.File.HasUnlike) }),
		param.New(param.TaskColumns, sweep.Param{Name: "task_columns", Type: sweep.Text}).
			Help(`what the columns of a task table are, as in "name - wcet period"`).
			Applies(withFile),
		param.New(param.TimeUnit, timeUnit).
			Help("unit of a task file's times that name none").
			Applies(withFile),

		param.Choice(param.Generator, "generator", "randfixedsum", "fill", "uunifast", "automotive").
			Help("a fixed number of tasks (uunifast is another name), small tasks until the sum is reached, "+
				"or engine-control runnables").
			DependsOn("`uunifast` is stored as `randfixedsum`", renameUUniFast).
			Applies(withoutFile).
			TimedWhen(isAutomotive),
		param.Fraction(param.Utilization, "utilization", "0.3").
			Help("mean per core: a generated set sums to utilization × cores").
			Applies(withoutFile),
		param.Period(param.PeriodMenu, "period_menu_ms", "").List().
			Help("periods to draw from with equal chances, in place of the four above").
			Applies(withDrawnPeriods),
		param.Period(param.PeriodMin, "period_min_ms", "10").
			Help("shortest period").
			Applies(withPeriodRange),
		param.Period(param.PeriodMax, "period_max_ms", "100").
			Help("longest period").
			Applies(withPeriodRange),
		param.Period(param.PeriodStep, "period_step_ms", "1").
			Help("periods are multiples of this").
			Applies(withPeriodRange).
			Check(checkPeriodRange),
		param.Choice(param.PeriodDistribution, "period_distribution", "uniform", "log-uniform").
			Help("how periods are drawn").
			Applies(withPeriodRange),
		param.Fraction(param.MaxTaskUtilization, "max_task_utilization", "0.1").
			Help("largest task that fill draws").
			Applies(withGenerator("fill")).
			Check(checkFill),
		param.New(param.Tasks, tasks).
			Help("tasks that randfixedsum generates").
			Applies(withGenerator("randfixedsum")).
			Check(checkTasksCarryLoad),
		param.Share(param.DeadlineSpread, "deadline_spread", 1).
			Help("generated deadlines are uniform from T − this × (T − C) to T").
			Applies(withGeneratedDeadlines).
			Otherwise(noteDeadlinesOfFile).
			Check(noteSearchByDensity, noteUnscaledDeadlines).
			Timed(),

		param.New(param.WCETScale, scale).
			Help("multiplies every WCET, BCET, ACET and listed work").
			Check(checkScaledLoad),
		param.New(param.StallRatio, stall).
			Help("share of a job that waits for memory, and that a lower speed does not stretch").
			Check(noteOwnStalls).
			Timed(),
		param.New(param.PowerSpread, powerSpread).
			Help("each task's dynamic power is multiplied by a ratio that is uniform in 1 ± this").
			Check(noteOwnPowerRatios).
			Timed(),
		param.Fraction(param.ExecRatio, "exec_ratio", "0.5").
			Help("mean of actual work / WCET").
			FromFile("1 if a task file says that jobs take their WCET", takeExecRatioOfFile).
			Applies(withoutOwnMeans).
			Check(noteSearchBelowWCET),
		param.Choice(param.ExecModel, "exec_model", param.ExecModels...).
			Help("distribution of a job's work").
			FromFile("a task file that has its own", takeExecModelOfFile),
		param.New(param.Horizon, horizon).
			Help("simulated time; 0 runs a test alone").
			FromFile("the duration of a task file", takeHorizonOfFile).
			Check(checkJobs),
	}}
}

var (
	withFile    = &param.Condition{Text: "to a task file", Holds: func(p *param.Point) bool { return p.File != nil }}
	withoutFile = &param.Condition{Text: "to a generated set", Holds: isGenerated}

	withDrawnPeriods = &param.Condition{Text: "under `randfixedsum` and `fill`", Holds: hasDrawnPeriods}
	withPeriodRange  = &param.Condition{
		Text:  "under `randfixedsum` and `fill`, without `period_menu_ms`",
		Holds: func(p *param.Point) bool { return hasDrawnPeriods(p) && p.IsNull(param.PeriodMenu) },
	}
	withGeneratedDeadlines = &param.Condition{
		Text: "to a generated set",
		// With a file, a 0 stays 0, because stored points have it so.
		Holds: func(p *param.Point) bool { return p.File == nil || p.Float(param.DeadlineSpread) == 0 },
	}
	withoutOwnMeans = &param.Condition{
		Text:  "unless every task has its own mean work, from its file or from `automotive`",
		Holds: func(p *param.Point) bool { return !isAutomotive(p) && !takesMeansOfFile(p) },
	}
)

func withGenerator(name string) *param.Condition {
	return &param.Condition{
		Text:  "under `" + name + "`",
		Holds: func(p *param.Point) bool { return p.File == nil && p.Text(param.Generator) == name },
	}
}

func isGenerated(p *param.Point) bool { return p.File == nil }

func isAutomotive(p *param.Point) bool {
	return p.File == nil && p.Text(param.Generator) == "automotive"
}

func hasDrawnPeriods(p *param.Point) bool { return p.File == nil && !isAutomotive(p) }

// renameUUniFast can do so because UUniFast with discard has the same distribution as randfixedsum.
func renameUUniFast(p *param.Point) {
	if p.Text(param.Generator) == "uunifast" {
		p.SetText(param.Generator, "randfixedsum")
	}
}
