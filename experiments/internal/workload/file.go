package workload

// This file has the rules for a point with a task file. What the file says is the default of each parameter concerned.

import (
	"math"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/taskset"
	"github.com/rtsweep/rtsweep/experiments/internal/param"
	"github.com/rtsweep/rtsweep/sweep"
)

func hasDefaultCores(p *param.Point) bool { return !p.Given(param.Cores) && p.IsNull(param.Chip) }

func takeCoresOfFile(p *param.Point) {
	if p.File.Cores > 0 && hasDefaultCores(p) {
		p.SetFloat(param.Cores, float64(p.File.Cores))
	}
}

func takeHorizonOfFile(p *param.Point) {
	if p.File.Horizon > 0 && !p.Given(param.Horizon) {
		p.SetFloat(param.Horizon, p.File.Horizon.Ms())
	}
}

func takeExecRatioOfFile(p *param.Point) {
	if p.File.Settings.AtWCET && !p.Given(param.ExecRatio) {
		p.SetFloat(param.ExecRatio, 1)
	}
}

func takeExecModelOfFile(p *param.Point) {
	if takesMeansOfFile(p) {
		p.SetDefault(param.ExecModel, p.File.Settings.ExecModel)
	}
}

// takesMeansOfFile reports whether each task's mean work is the one in the file, so that exec_ratio has no effect.
func takesMeansOfFile(p *param.Point) bool {
	switch {
	case p.File == nil || !p.File.AllACET:
		return false
	case p.Given(param.ExecRatio):
		// The user's ratio replaces a file's model of execution, but not a table's column of ACETs.
		return p.File.Settings.ExecModel == ""
	}
	return !p.File.Settings.AtWCET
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

func noteDeadlinesOfFile(p *param.Point) error {
	p.Note("deadline_spread is for generated sets, and does not apply to a task file")
	return nil
}

// checkFile looks for a unit or a number of cores that the file cannot have meant.
func checkFile(p *param.Point) error {
	file := p.File
	if file == nil {
		return nil
	}
	if file.Cores > engine.MaxCores && hasDefaultCores(p) {
		return p.Errorf([]int{param.TaskFile}, "%s has %d processors, past the limit of 1,024 cores",
			p.Text(param.TaskFile), file.Cores)
	}
	longestMs, horizonMs := file.LongestPeriod.Ms(), p.Float(param.Horizon)
	if longestMs >= horizonMs && horizonMs > 0 && (file.Unitless || file.Horizon == 0) {
		advice := "raise horizon_ms"
		if file.Unitless {
			advice = "its times name no unit and are read in ms; if they are in µs, set time_unit=us"
		}
		p.NoteFile("its periods reach the horizon (the longest is %g ms), so some tasks have only one job; %s",
			longestMs, advice)
	}
	// A scale below 1 may make the tasks fit. An overload that comes from a scale above 1 is meant.
	load := float64(file.Utilization * min(1, p.Float(param.WCETScale)))
	if file.Cores == 0 && hasDefaultCores(p) && load > p.Float(param.Cores)+engine.Tolerance {
		p.NoteFile("its tasks need at least %g cores, and the default is %d; set cores",
			math.Ceil(file.Utilization), p.Int(param.Cores))
	}
	return nil
}
