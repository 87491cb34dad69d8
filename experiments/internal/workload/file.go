package workload

import (
	"fmt"
	"math"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/taskset"
	"github.com/rtsweep/rtsweep/experiments/internal/param"
	"github.com/rtsweep/rtsweep/sweep"
)

// resolveFile makes what a task file says the default of each parameter concerned.
func resolveFile(p *sweep.Point) (tasks, jobsPerMs float64, err error) {
	file := param.TaskSetOf(p)
	p.SetNull(param.Tasks, param.Utilization, param.Generator, param.MaxTaskUtilization)
	p.SetNull(param.PeriodMin, param.PeriodMax, param.PeriodStep, param.PeriodDistribution, param.PeriodMenu)
	if p.Float(param.DeadlineSpread) > 0 {
		p.Note("deadline_spread is for generated sets, and does not apply to a task file")
		p.SetNull(param.DeadlineSpread)
	}
	if file.Cores > 0 && !p.Given(param.Cores) && p.IsNull(param.Chip) {
		if file.Cores > engine.MaxCores {
			return 0, 0, p.Errorf([]int{param.TaskFile}, "%s has %d processors, past the limit of 1,024 cores", p.Text(param.TaskFile), file.Cores)
		}
		p.SetFloat(param.Cores, float64(file.Cores))
	}
	if file.Horizon > 0 && !p.Given(param.Horizon) {
		p.SetFloat(param.Horizon, file.Horizon.Ms())
	}
	resolveExecution(p, file)
	noteScale(p, file)
	return float64(len(file.Tasks)), file.JobsPerMs, nil
}

func resolveExecution(p *sweep.Point, file *param.TaskSet) {
	switch given := p.Given(param.ExecRatio); {
	case file.Settings.AtWCET && !given:
		p.SetFloat(param.ExecRatio, 1)
	case file.Settings.ExecModel != "" && given:
	case file.AllACET:
		p.SetNull(param.ExecRatio)
		param.SetDefault(p, param.ExecModel, file.Settings.ExecModel)
	}
}

// tasksOf returns a file's tasks as a resolved point has them.
func tasksOf(p *sweep.Point, file *param.TaskSet) []taskset.Task {
	switch {
	case !p.IsNull(param.ExecRatio):
		return file.WithoutMean
	case p.Text(param.ExecModel) == "normal" && file.Settings.ExecModel == "normal":
		return file.Tasks
	}
	return file.WithoutSpread
}

// noteScale looks for a unit or a number of cores that the file cannot have meant.
func noteScale(p *sweep.Point, file *param.TaskSet) {
	name, horizonMs := p.Text(param.TaskFile), p.Float(param.Horizon)
	if longestMs := file.LongestPeriod.Ms(); longestMs >= horizonMs && horizonMs > 0 && (file.Unitless || file.Horizon == 0) {
		advice := "raise horizon_ms"
		if file.Unitless {
			advice = "its times name no unit and are read in ms; if they are in µs, set time_unit=us"
		}
		p.Note(fmt.Sprintf("%s: its periods reach the horizon (the longest is %g ms), so some tasks have only one job; %s", name, longestMs, advice))
	}
	if file.Cores == 0 && !p.Given(param.Cores) && p.IsNull(param.Chip) && file.Utilization > p.Float(param.Cores)+engine.Tolerance {
		p.Note(fmt.Sprintf("%s: its tasks need at least %g cores, and the default is %d; set cores", name, math.Ceil(file.Utilization), p.Int(param.Cores)))
	}
}
