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
	JobsPerMs float64
	// AllACET reports that every task has its own mean work.
	AllACET bool
}

func loadTasks(path string, data []byte) (any, []string, error) {
	file, err := taskset.Parse(path, data)
	if err != nil {
		return nil, nil, err
	}
	lacksACET := func(t taskset.Task) bool { return t.ACETMs == 0 }
	return &TaskSet{file, taskset.JobsPerMs(file.Tasks), !slices.ContainsFunc(file.Tasks, lacksACET)}, file.Notes, nil
}

// TaskSetOf returns a point's task file, or nil.
func TaskSetOf(p *sweep.Point) *TaskSet {
	file, _ := p.Loaded(TaskFile).(*TaskSet)
	return file
}

func loadPower(path string, data []byte) (any, []string, error) { return power.Parse(path, data) }

// PowerOf returns a point's power model.
func PowerOf(p *sweep.Point) *power.Model {
	if model, ok := p.Loaded(PowerModel).(*power.Model); ok {
		return model
	}
	return power.Default()
}
