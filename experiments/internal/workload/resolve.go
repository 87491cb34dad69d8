package workload

import (
	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/taskset"
	"github.com/rtsweep/rtsweep/experiments/internal/param"
	"github.com/rtsweep/rtsweep/sweep"
)

const (
	maxJobs = 1e10
	// maxMeanFill keeps the size of a filled set nine deviations below taskset.MaxTasks.
	maxMeanFill = 9500
)

// A Size is what a run is expected to have.
type Size struct{ Tasks, Jobs float64 }

// Resolve checks and completes the parameters of the workload.
func Resolve(p *sweep.Point) (Size, error) {
	resolve := resolveGenerator
	if !p.IsNull(param.TaskFile) {
		resolve = resolveFile
	}
	tasks, jobsPerMs, err := resolve(p)
	if err != nil {
		return Size{}, err
	}
	jobs := float64(jobsPerMs * p.Float(param.Horizon))
	if file := param.TaskSetOf(p); file != nil {
		jobs += float64(file.ListedJobs)
	}
	if jobs > maxJobs {
		return Size{}, p.Errorf([]int{param.Horizon, param.TaskFile, param.PeriodMenu, param.PeriodMin, param.Tasks},
			"a run of %g ms would release about %.2g jobs, past the limit of 10^10 simulated jobs a run", p.Float(param.Horizon), jobs)
	}
	return Size{tasks, jobs}, nil
}

func resolveGenerator(p *sweep.Point) (tasks, jobsPerMs float64, err error) {
	p.SetNull(param.TaskColumns, param.TimeUnit)
	switch p.Text(param.Generator) {
	case "uunifast": // with discard, it has this distribution
		p.SetText(param.Generator, "randfixedsum")
	case "automotive":
		p.SetNull(param.Tasks, param.MaxTaskUtilization, param.ExecRatio)
		p.SetNull(param.PeriodMin, param.PeriodMax, param.PeriodStep, param.PeriodDistribution, param.PeriodMenu)
		cores := param.CoresOf(p)
		return float64(cores * taskset.AutomotiveTasks), float64(float64(cores) * taskset.AutomotiveJobsPerMs), nil
	}
	g := recipeOf(p, nil)
	if len(g.Periods.Menu) > 0 {
		p.SetNull(param.PeriodMin, param.PeriodMax, param.PeriodStep, param.PeriodDistribution)
	} else if g.Periods.Empty() {
		return 0, 0, p.Errorf([]int{param.PeriodMin, param.PeriodMax, param.PeriodStep}, "no multiple of period_step_ms (%g) lies from period_min_ms (%g) to period_max_ms (%g)",
			p.Float(param.PeriodStep), p.Float(param.PeriodMin), p.Float(param.PeriodMax))
	}
	if g.FillUpTo > 0 {
		p.SetNull(param.Tasks)
		tasks = 2*g.TotalUtilization/g.FillUpTo + 1
		if tasks > maxMeanFill {
			err = p.Errorf([]int{param.MaxTaskUtilization, param.Cores, param.Utilization},
				"fill would draw about %.0f tasks, too near or past the limit of 10,000 tasks; raise max_task_utilization", tasks)
		}
	} else {
		p.SetNull(param.MaxTaskUtilization)
		tasks = float64(g.Tasks)
		if g.TotalUtilization > tasks+engine.Tolerance {
			err = p.Errorf([]int{param.Tasks, param.Cores, param.Utilization},
				"impossible point: utilization %g × %d cores is more than %d tasks can carry; raise tasks, or leave the point out with where",
				p.Float(param.Utilization), param.CoresOf(p), g.Tasks)
		}
	}
	return tasks, tasks * g.Periods.JobsPerMs(), err
}
