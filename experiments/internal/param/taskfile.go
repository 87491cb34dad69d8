package param

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/rtsweep/rtsweep/engine/taskset"
	"github.com/rtsweep/rtsweep/sweep"
)

// A TaskSet is a task file, with the answers to all that points ask about it. They are worked out once.
type TaskSet struct {
	*taskset.File
	// JobsPerMs, Utilization and LongestPeriod count only the tasks that list no arrivals.
	JobsPerMs, Utilization float64
	LongestPeriod          taskset.Time
	// ListedJobs counts the jobs of the other tasks.
	ListedJobs int
	// Density is the sum of the densities of all tasks.
	Density float64
	// timeGrid is the longest time that divides every period, deadline and offset. wcetGrid divides every WCET.
	timeGrid, wcetGrid taskset.Time
	// AllACET reports that every task has its own mean work.
	AllACET bool
	// Irregular reports that some task has jitter, or lists its arrivals or the work of its jobs.
	Irregular bool
	// HasListed reports that some task lists its arrivals, and HasShortGap that two are under a period apart.
	HasJitter, HasListed, HasShortGap bool
	// ShortWindows reports that some task has jitter, or a deadline before its period.
	ShortWindows bool
	// Priorities counts the tasks with a priority. Lowest and Highest are the tasks with the extreme ones.
	Priorities, Lowest, Highest int
	// Placed counts the tasks that name a core, and LastCore is the greatest core named.
	Placed, LastCore int
	// Stalls and PowerRatios count the tasks that have their own. HasUnlike reports that one of those has an effect.
	Stalls, PowerRatios int
	HasUnlike           bool
	// WithoutSpread is the tasks without their BCETs, for a point whose exec_model replaces the file's.
	// WithoutMean lacks their ACETs too, for a point whose exec_ratio replaces those.
	WithoutSpread, WithoutMean []taskset.Task
}

// LoadTasks reads a task file, and returns a *[TaskSet].
func LoadTasks(path string, data []byte, settings map[string]string) (any, []string, error) {
	options := taskset.ReadOptions{Columns: settings["task_columns"], TimeUnit: settings["time_unit"]}
	file, err := taskset.ParseWith(path, data, options)
	if err != nil {
		return nil, nil, err
	}
	set := &TaskSet{File: file, AllACET: true, WithoutSpread: file.Tasks, WithoutMean: file.Tasks}
	for i := range file.Tasks {
		set.countTimes(&file.Tasks[i])
		set.countPlace(i)
		set.countUnlike(&file.Tasks[i])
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
	s.Density += t.Density()
	s.timeGrid = commonDivisor(s.timeGrid, t.Period, t.Deadline, t.Offset)
	s.wcetGrid = commonDivisor(s.wcetGrid, roundedWCET(t, 1))
	if t.IsListed() {
		s.ListedJobs += len(t.Jobs.Arrivals)
		return
	}
	s.JobsPerMs += 1 / t.Period.Ms()
	s.Utilization += t.WCETMs / t.Period.Ms()
	s.LongestPeriod = max(s.LongestPeriod, t.Period)
}

func commonDivisor(times ...taskset.Time) (divisor taskset.Time) {
	for _, time := range times {
		for time != 0 {
			divisor, time = time, divisor%time
		}
	}
	return divisor
}

func roundedWCET(t *taskset.Task, scale float64) taskset.Time {
	return taskset.FromMs(min(t.WCETMs*scale, 1e12))
}

// IsOnGrid reports whether a step divides every period, deadline and offset, and every WCET once that is scaled.
func (s *TaskSet) IsOnGrid(step taskset.Time, wcetScale float64) bool {
	if s.timeGrid%step != 0 {
		return false
	}
	if wcetScale == 1 {
		return s.wcetGrid%step == 0
	}
	return !slices.ContainsFunc(s.Tasks, func(t taskset.Task) bool { return roundedWCET(&t, wcetScale)%step != 0 })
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

func (s *TaskSet) countUnlike(t *taskset.Task) {
	if t.HasStall {
		s.Stalls++
	}
	if t.HasPowerRatio {
		s.PowerRatios++
	}
	s.HasUnlike = s.HasUnlike || t.IsUnlike()
}

// TaskName returns the name of a task, such as T3 if it has none of its own. For the index -1 it returns "".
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
