package taskset

import (
	"fmt"
	"reflect"
	"slices"

	"github.com/rtsweep/rtsweep/engine/internal/format"
	"github.com/rtsweep/rtsweep/engine/internal/format/taskfile"
)

// A File is what a task file says.
type File struct {
	Tasks []Task
	// Cores and Horizon are zero unless the file gives them.
	Cores   int
	Horizon Time
	// Notes say what the reader assumed, and what the file has that the simulator does not model.
	Notes []string

	// Settings is how the file asks to be run.
	Settings Settings
	// Unitless reports that neither the file nor the options name a unit for the periods.
	Unitless bool
	// Corrections names the corrections that concern this file. For each, an earlier release read the file without
	// complaint, but got other tasks or settings from it.
	Corrections []string
}

// Settings are how a file asks to be run. Each has a value of the parameter of the same name, or "" if the file
// does not say.
type Settings struct {
	// AtWCET says that every job takes its WCET.
	AtWCET bool
	// ExecModel, if it is set, says that the tasks' ACETs belong to the settings. So do their BCETs, which stand
	// for the spread around those. A user's own ratio or model replaces both.
	ExecModel                 string
	Scheduler, Placement      string
	Partition, PartitionOrder string
	OnMiss, PriorityOrder     string
	ClusterCores              int
}

// ReadOptions let the user say what a file leaves unsaid.
type ReadOptions struct {
	// Columns names the columns of a table in order, with spaces between them. A "-" skips a column.
	Columns string
	// TimeUnit is the unit of the times that name none: ns, us, ms or s.
	TimeUnit string
}

// Parse reads a task file, and tells its format from its content. It may be a table, a workbook, or the file of
// a tool such as SimSo or rt-app; docs/inputs.md describes all the formats. The path is only for messages.
func Parse(path string, data []byte) (*File, error) { return ParseWith(path, data, ReadOptions{}) }

// ParseWith is [Parse] with options.
func ParseWith(path string, data []byte, options ReadOptions) (*File, error) {
	f := &taskfile.File{Options: taskfile.Options(options), Model: rules}
	if err := format.ReadTasks(f, path, data); err != nil {
		return nil, err
	}
	tasks := tasksOf(f.Tasks)
	if err := Check(tasks); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	if i := slices.IndexFunc(tasks, func(t Task) bool { return t.Density() > 1+1e-9 }); i >= 0 {
		f.Note("task %d has a wcet of %g ms and only %g ms to run in, so no schedule is feasible; are the units right?",
			i+1, tasks[i].WCETMs, tasks[i].Window().Ms())
	}
	return &File{
		Tasks: tasks, Cores: f.Cores, Horizon: FromMs(f.HorizonMs), Notes: f.Notes,
		Settings: Settings(f.Settings), Unitless: f.Unitless, Corrections: f.Corrections,
	}, nil
}

// rules let a format check each task as it reads it, so that an error can name the line.
var rules = taskfile.Model{
	Check:    func(t taskfile.Task) error { return taskOf(t).Check() },
	IsValid:  func(read []taskfile.Task) bool { return Check(tasksOf(read)) == nil },
	AreEqual: func(a, b []taskfile.Task) bool { return reflect.DeepEqual(effectsOf(a), effectsOf(b)) },
}

// effectsOf is tasksOf without the stalls of 0 and the power ratios of 1, which by themselves change no run.
func effectsOf(read []taskfile.Task) []Task {
	tasks := tasksOf(read)
	for i := range tasks {
		if t := &tasks[i]; !t.IsUnlike() {
			t.HasStall = false
			t.PowerRatio, t.HasPowerRatio = 0, false
		}
	}
	return tasks
}

func tasksOf(read []taskfile.Task) []Task {
	tasks := make([]Task, len(read))
	for i := range read {
		tasks[i] = taskOf(read[i])
	}
	return tasks
}

// taskOf rounds the times of a file's task to nanoseconds.
func taskOf(read taskfile.Task) Task {
	span := func(ms float64) Time { return Time(taskfile.SpanNs(ms)) }
	t := Task{
		Name: read.Name, Period: span(read.PeriodMs), Offset: span(read.OffsetMs), Jitter: span(read.JitterMs),
		WCETMs: read.WCETMs, BCETMs: read.BCETMs, ACETMs: read.ACETMs,
		Priority: read.Priority, HasPriority: read.HasPriority, Core: read.Core, HasCore: read.HasCore,
		Stall: read.Stall, HasStall: read.HasStall, PowerRatio: read.PowerRatio, HasPowerRatio: read.HasPowerRatio,
	}
	if read.DeadlineMs != nil {
		t.Deadline = span(*read.DeadlineMs)
	}
	if read.IsListed || read.WorkMs != nil {
		t.Jobs = &Jobs{Listed: read.IsListed, WorkMs: read.WorkMs}
		for _, ms := range read.ArrivalsMs {
			// The cap keeps a huge arrival from wrapping around, so that Check refuses it.
			t.Jobs.Arrivals = append(t.Jobs.Arrivals, FromMs(max(-1, min(ms, 2*maxArrival.Ms()))))
		}
		slices.Sort(t.Jobs.Arrivals)
	}
	return t
}
