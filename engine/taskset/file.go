package taskset

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/engine/internal/format"
	"github.com/rtsweep/rtsweep/internal/syntax"
)

// A File is what a task file says.
type File struct {
	Tasks []Task
	// Cores and Horizon are zero unless the file gives them.
	Cores   int
	Horizon Time
	// Notes name what was assumed, and what the file has and the simulator does not model.
	Notes []string

	// Settings is how the file asks to be run.
	Settings Settings
	// Unitless reports that neither the file nor the options name a unit for the periods.
	Unitless bool
	// Corrections names the mended misreadings that this file meets: an earlier release read
	// it without complaint, and got other tasks or settings from it.
	Corrections []string
}

// Settings are in the words of the parameters of those names; "" is none.
type Settings struct {
	// AtWCET says that every job takes its WCET.
	AtWCET bool
	// ExecModel says that the tasks' ACETs are a setting, and with it their BCETs,
	// which stand for a spread: a user's ratio or model replaces them.
	ExecModel                 string
	Scheduler, Placement      string
	Partition, PartitionOrder string
	OnMiss, PriorityOrder     string
	ClusterCores              int
}

// ReadOptions say what a file does not.
type ReadOptions struct {
	// Columns names those of a table in order, between spaces; "-" skips one.
	Columns string
	// TimeUnit is that of the times that name none: ns, us, ms or s.
	TimeUnit string
}

// Parse reads a table as text or .xlsx, a list of tasks in JSON or YAML, a SimSo configuration,
// a schedcat task set or an rt-app use case, whichever the content is. The path is for messages.
// docs/inputs.md describes the formats.
func Parse(path string, data []byte) (*File, error) { return ParseWith(path, data, ReadOptions{}) }

// ParseWith is [Parse] with options.
func ParseWith(path string, data []byte, options ReadOptions) (*File, error) {
	if _, known := timeUnits[options.TimeUnit]; !known && options.TimeUnit != "" {
		return nil, fmt.Errorf("%s: unknown time unit %q; use one of %s", path, options.TimeUnit, timeUnits)
	}
	s, err := format.Open(path, data)
	if err != nil {
		return nil, err
	}
	b := &builder{File: &File{Notes: s.Notes}, path: path, options: options}
	switch {
	case strings.HasPrefix(strings.TrimSpace(s.Text), "<"):
		err = b.readXML(s.Text)
	case syntax.IsJSON(s.Text):
		err = b.readJSON(s)
	default:
		err = b.readTable(s)
	}
	if err != nil {
		return nil, err
	}
	if err := Check(b.Tasks); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	if i := slices.IndexFunc(b.Tasks, func(t Task) bool { return t.Density() > 1+1e-9 }); i >= 0 {
		b.note("task %d has a wcet of %g ms and only %g ms to run in, so no schedule is feasible; are the units right?",
			i+1, b.Tasks[i].WCETMs, b.Tasks[i].Window().Ms())
	}
	return b.File, nil
}

// A builder fills in a File.
type builder struct {
	*File
	path    string
	options ReadOptions
}

// fresh returns a builder for another reading of the same file, with only the notes so far.
func (b *builder) fresh() *builder {
	return &builder{File: &File{Notes: slices.Clone(b.Notes)}, path: b.path, options: b.options}
}

// times are a task's numbers as a file gives them, in ms.
type times struct {
	period, wcet, offset, bcet, acet, jitter float64
	deadline                                 *float64
}

// spanOf is capped, so that Check sees a time that is too long and not one that wrapped around.
func spanOf(ms float64) Time { return FromMs(max(-1, min(ms, 2*MaxSpan.Ms()))) }

// add gives a task its times, and appends it.
func (b *builder) add(t Task, ms times) error {
	t.Period, t.Offset = spanOf(ms.period), spanOf(ms.offset)
	t.Jitter, t.WCETMs = spanOf(ms.jitter), ms.wcet
	t.BCETMs, t.ACETMs = ms.bcet, ms.acet
	if ms.deadline != nil {
		t.Deadline = spanOf(*ms.deadline)
		if t.Deadline <= 0 {
			return errors.New("the deadline must be above 0; leave it out to use the period")
		}
	}
	if t.Deadline > MaxSpan {
		t.Deadline = MaxSpan
		b.note("a deadline of over 10^8 ms (28 hours) is as good as none, and is taken as 10^8 ms")
	}
	if len(b.Tasks) == MaxTasks {
		return errors.New("the file is past the limit of 10,000 tasks")
	}
	b.Tasks = append(b.Tasks, t)
	return t.Check()
}

// maxNotes bounds those of one file.
const maxNotes = 40

// note records something once.
func (b *builder) note(format string, args ...any) {
	if len(b.Notes) > maxNotes {
		return
	}
	note := b.path + ": " + fmt.Sprintf(format, args...)
	if len(b.Notes) == maxNotes {
		note = b.path + ": there are more notes like these"
	}
	if !slices.Contains(b.Notes, note) {
		b.Notes = append(b.Notes, note)
	}
}

// corrected records that an earlier release misread this file, in the way that the named correction mends.
func (b *builder) corrected(name string) {
	if !slices.Contains(b.Corrections, name) {
		b.Corrections = append(b.Corrections, name)
	}
}

// noteOptions is for a format that has its own names, and perhaps its own unit.
func (b *builder) noteOptions(format string, hasUnit bool) {
	if b.options.Columns != "" {
		b.note("task_columns is for tables, and does not apply to %s", format)
	}
	if b.options.TimeUnit != "" && hasUnit {
		b.note("time_unit does not apply to %s, which has its own", format)
	}
}
