package param

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/rtsweep/rtsweep/engine/power"
	"github.com/rtsweep/rtsweep/engine/taskset"
	"github.com/rtsweep/rtsweep/sweep"
)

// A TaskSet has what every point asks of a task file, worked out once.
type TaskSet struct {
	*taskset.File
	// These three are of the tasks that list no arrivals.
	JobsPerMs, Utilization float64
	LongestPeriod          taskset.Time
	ListedJobs             int
	// Grid divides every period, deadline, offset and WCET.
	Grid taskset.Time
	// AllACET reports that every task has its own mean work.
	AllACET bool
	// Irregular covers jitter and both kinds of list. ShortWindows covers jitter and deadlines before periods.
	Irregular, HasJitter, HasListed, HasShortGap, ShortWindows bool
	// Priorities and Placed count the tasks with a priority and with a core. Lowest and Highest are tasks, by priority.
	Priorities, Lowest, Highest int
	Placed, LastCore            int
	// These are the tasks without what a user's exec_model, and exec_ratio, replaces.
	WithoutSpread, WithoutMean []taskset.Task
}

func loadTasks(path string, data []byte, settings map[string]string) (any, []string, error) {
	file, err := taskset.ParseWith(path, data, taskset.ReadOptions{Columns: settings["task_columns"], TimeUnit: settings["time_unit"]})
	if err != nil {
		return nil, nil, err
	}
	set := &TaskSet{File: file, AllACET: true, WithoutSpread: file.Tasks, WithoutMean: file.Tasks}
	for i := range file.Tasks {
		set.countTimes(&file.Tasks[i])
		set.countPlace(i)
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

func (s *TaskSet) countTimes(t *taskset.Task) {
	s.AllACET = s.AllACET && t.ACETMs > 0
	s.HasJitter = s.HasJitter || t.Jitter > 0
	s.HasListed = s.HasListed || t.IsListed()
	s.HasShortGap = s.HasShortGap || t.LeastGap() < t.Period
	s.Irregular = s.Irregular || t.Jitter > 0 || t.Jobs != nil
	s.ShortWindows = s.ShortWindows || t.Jitter > 0 || t.Window() < t.Period
	for _, time := range [...]taskset.Time{t.Period, t.Deadline, t.Offset, taskset.FromMs(min(t.WCETMs, 1e12))} {
		for time != 0 {
			s.Grid, time = time, s.Grid%time
		}
	}
	if t.IsListed() {
		s.ListedJobs += len(t.Jobs.Arrivals)
		return
	}
	s.JobsPerMs += 1 / t.Period.Ms()
	s.Utilization += t.WCETMs / t.Period.Ms()
	s.LongestPeriod = max(s.LongestPeriod, t.Period)
}

func (s *TaskSet) countPlace(i int) {
	t := &s.Tasks[i]
	if t.HasCore {
		s.Placed++
		s.LastCore = max(s.LastCore, t.Core)
	}
	if t.HasPriority {
		s.Priorities++
	}
	if t.Priority < s.Tasks[s.Lowest].Priority {
		s.Lowest = i
	}
	if t.Priority > s.Tasks[s.Highest].Priority {
		s.Highest = i
	}
}

// TaskName returns "" for the index -1.
func TaskName(tasks []taskset.Task, index int) string {
	if index < 0 {
		return ""
	}
	return cmp.Or(tasks[index].Name, fmt.Sprintf("T%d", index+1))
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
	if p.Text(PowerModel) == "jejurikar-70nm" {
		return power.Jejurikar70nm()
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

// SetDefault gives a parameter another default, unless that word is none or the user gave one.
func SetDefault(p *sweep.Point, param int, word string) {
	if word != "" && !p.Given(param) && p.Text(param) != word {
		p.SetText(param, word)
	}
}
