package param

import (
	"slices"

	"github.com/rtsweep/rtsweep/engine/power"
	"github.com/rtsweep/rtsweep/engine/taskset"
	"github.com/rtsweep/rtsweep/sweep"
)

// A TaskSet has what every point asks of a task file, worked out once.
type TaskSet struct {
	*taskset.File
	JobsPerMs, Utilization float64
	// LongestPeriod is that of the periodic tasks.
	LongestPeriod taskset.Time
	// AllACET reports that every task has its own mean work.
	AllACET bool
	// These are the tasks without what a user's exec_model, and exec_ratio, replaces.
	WithoutSpread, WithoutMean []taskset.Task
}

func loadTasks(path string, data []byte, settings map[string]string) (any, []string, error) {
	file, err := taskset.ParseWith(path, data, taskset.ReadOptions{Columns: settings["task_columns"], TimeUnit: settings["time_unit"]})
	if err != nil {
		return nil, nil, err
	}
	set := &TaskSet{File: file, JobsPerMs: taskset.JobsPerMs(file.Tasks), AllACET: true, WithoutSpread: file.Tasks, WithoutMean: file.Tasks}
	for _, t := range file.Tasks {
		set.AllACET = set.AllACET && t.ACETMs > 0
		if t.Jobs == nil || !t.Jobs.Listed {
			set.Utilization += t.WCETMs / t.Period.Ms()
			set.LongestPeriod = max(set.LongestPeriod, t.Period)
		}
	}
	if file.Settings.ExecModel != "" {
		set.WithoutSpread, set.WithoutMean = slices.Clone(file.Tasks), slices.Clone(file.Tasks)
		for i := range file.Tasks {
			set.WithoutSpread[i].BCETMs = 0
			set.WithoutMean[i].BCETMs, set.WithoutMean[i].ACETMs = 0, 0
		}
	}
	return set, file.Notes, nil
}

// TaskSetOf returns a point's task file, or nil.
func TaskSetOf(p *sweep.Point) *TaskSet {
	file, _ := p.Loaded(TaskFile).(*TaskSet)
	return file
}

func loadPower(path string, data []byte, settings map[string]string) (any, []string, error) {
	return power.ParseWith(path, data, power.ReadOptions{Rows: settings["power_rows"]})
}

// PowerOf returns a point's power model.
func PowerOf(p *sweep.Point) *power.Model {
	if model, ok := p.Loaded(PowerModel).(*power.Model); ok {
		return model
	}
	return power.Default()
}

// file declares a File that is read with some other parameters. Load stays for programs that call it.
func file(p sweep.Param, load func(string, []byte, map[string]string) (any, []string, error), readWith ...string) sweep.Param {
	p.Type = sweep.File
	p.LoadWith, p.ReadWith = load, readWith
	p.Load = func(path string, data []byte) (any, []string, error) { return load(path, data, nil) }
	return p
}

// SetDefault gives a parameter a file's word, unless that is none or the user gave one.
func SetDefault(p *sweep.Point, param int, word string) {
	if word != "" && !p.Given(param) {
		p.SetText(param, word)
	}
}
