package workload

// This file estimates how many tasks and jobs a run has, and refuses a point that is impossible or too large.

import (
	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/taskset"
	"github.com/rtsweep/rtsweep/experiments/internal/param"
)

const (
	maxJobs = 1e10
	// maxMeanFill keeps the size of a filled set nine standard deviations below taskset.MaxTasks.
	maxMeanFill = 9500
)

// estimateJobRate takes a logarithm, and is a rule of its own so that it runs only when the periods change.
func estimateJobRate(p *param.Point) {
	jobsPerMs := 0.0
	if hasDrawnPeriods(p) {
		if periods := periodsOf(p.Point, nil); !periods.Empty() { // otherwise checkPeriodRange refuses the point
			jobsPerMs = periods.JobsPerMs()
		}
	}
	p.SetJobsPerMs(jobsPerMs)
}

func estimateSize(p *param.Point) {
	var tasks, jobsPerMs, listedJobs float64
	switch {
	case p.File != nil:
		tasks = float64(len(p.File.Tasks))
		jobsPerMs = p.File.JobsPerMs
		listedJobs = float64(p.File.ListedJobs)
	case isAutomotive(p):
		cores := param.CoresOf(p.Point)
		tasks = float64(cores * taskset.AutomotiveTasks)
		jobsPerMs = float64(cores) * taskset.AutomotiveJobsPerMs
	case p.Text(param.Generator) == "fill":
		tasks = 2*totalUtilizationOf(p.Point)/p.Float(param.MaxTaskUtilization) + 1
		jobsPerMs = tasks * p.JobsPerMs()
	default:
		tasks = float64(p.Int(param.Tasks))
		jobsPerMs = tasks * p.JobsPerMs()
	}
	p.SetSize(param.Size{Tasks: tasks, Jobs: float64(jobsPerMs*p.Float(param.Horizon)) + listedJobs})
}

func checkPeriodRange(p *param.Point) error {
	if p.IsNull(param.PeriodStep) {
		return nil
	}
	if periods := periodRangeOf(p.Point); !periods.Empty() {
		return nil
	}
	return p.Errorf([]int{param.PeriodMin, param.PeriodMax, param.PeriodStep},
		"no multiple of period_step_ms (%g) lies from period_min_ms (%g) to period_max_ms (%g)",
		p.Float(param.PeriodStep), p.Float(param.PeriodMin), p.Float(param.PeriodMax))
}

func checkFill(p *param.Point) error {
	if p.IsNull(param.MaxTaskUtilization) || p.Size().Tasks <= maxMeanFill {
		return nil
	}
	return p.Errorf([]int{param.MaxTaskUtilization, param.Cores, param.Utilization},
		"fill would draw about %.0f tasks, too near or past the limit of 10,000 tasks; raise max_task_utilization",
		p.Size().Tasks)
}

func checkTasksCarryLoad(p *param.Point) error {
	if p.IsNull(param.Tasks) || totalUtilizationOf(p.Point) <= p.Size().Tasks+engine.Tolerance {
		return nil
	}
	return p.Errorf([]int{param.Tasks, param.Cores, param.Utilization},
		"impossible point: utilization %g × %d cores is more than %d tasks can carry; "+
			"raise tasks, or leave the point out with where",
		p.Float(param.Utilization), param.CoresOf(p.Point), p.Int(param.Tasks))
}

func checkJobs(p *param.Point) error {
	if p.Size().Jobs <= maxJobs {
		return nil
	}
	return p.Errorf([]int{param.Horizon, param.TaskFile, param.PeriodMenu, param.PeriodMin, param.Tasks},
		"a run of %g ms would release about %.2g jobs, past the limit of 10^10 simulated jobs a run",
		p.Float(param.Horizon), p.Size().Jobs)
}
