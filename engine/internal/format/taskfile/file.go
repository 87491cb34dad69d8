// Package taskfile is what all formats of task files share: the [Format] by which each declares itself, and the
// [File] that it fills in. Package format has a worked example.
package taskfile

import (
	"errors"
	"fmt"
	"slices"

	"github.com/rtsweep/rtsweep/internal/source"
	"github.com/rtsweep/rtsweep/internal/syntax"
)

// A Format is one way to write a set of tasks.
type Format struct {
	// Name is what messages call such a file, as in "an rt-app file".
	Name string
	// Recognises reports whether a file is of this format. It goes by the content, never by the file's name.
	Recognises func(*source.Source) bool
	// Read fills in the file from its Source.
	Read func(*File) error
}

// A File is a task file that is being read.
type File struct {
	// These are given to a format.
	Source     *source.Source
	Options    Options
	Model      Model
	FormatName string

	// A format fills in these. They become the fields of taskset.File, which says what each means.
	Tasks       []Task
	Cores       int
	HorizonMs   float64
	Notes       []string
	Settings    Settings
	Unitless    bool
	Corrections []string
}

// Options are taskset.ReadOptions: what the user says of a file.
type Options struct{ Columns, TimeUnit string }

// Settings are taskset.Settings: how the file asks to be run.
type Settings struct {
	AtWCET                    bool
	ExecModel                 string
	Scheduler, Placement      string
	Partition, PartitionOrder string
	OnMiss, PriorityOrder     string
	ClusterCores              int
}

// A Model holds the rules of package taskset. They are passed in, because that package imports the formats.
type Model struct {
	// Check returns what is wrong with a task, if anything.
	Check func(Task) error
	// IsValid reports whether a whole set can be simulated.
	IsValid func([]Task) bool
	// AreEqual reports whether two sets are the same once their times are rounded.
	AreEqual func(a, b []Task) bool
}

// Add appends a task, and returns what is wrong with it, if anything. The caller adds the line to that error.
func (f *File) Add(t Task) error {
	switch {
	case t.DeadlineMs == nil:
	case SpanNs(*t.DeadlineMs) <= 0:
		return errors.New("the deadline must be above 0; leave it out to use the period")
	case IsTooLong(*t.DeadlineMs):
		t.DeadlineMs = new(float64(MaxSpanMs))
		f.Note("a deadline of over 10^8 ms (28 hours) is as good as none, and is taken as 10^8 ms")
	}
	if len(f.Tasks) == MaxTasks {
		return errors.New("the file is past the limit of 10,000 tasks")
	}
	f.Tasks = append(f.Tasks, t)
	return f.Model.Check(t)
}

// Errorf returns an error that starts with the file's path and a line.
func (f *File) Errorf(line int, format string, args ...any) error {
	return syntax.Errorf(f.Source.Path, line, format, args...)
}

// maxNotes bounds the notes on one file.
const maxNotes = 40

// Note tells the user what was assumed or ignored. The same note is added only once.
func (f *File) Note(format string, args ...any) {
	if len(f.Notes) > maxNotes {
		return
	}
	note := f.Source.Path + ": " + fmt.Sprintf(format, args...)
	if len(f.Notes) == maxNotes {
		note = f.Source.Path + ": there are more notes like these"
	}
	if !slices.Contains(f.Notes, note) {
		f.Notes = append(f.Notes, note)
	}
}

// Corrected records that an earlier release misread this file, in the way that the named correction mends.
func (f *File) Corrected(name string) {
	if !slices.Contains(f.Corrections, name) {
		f.Corrections = append(f.Corrections, name)
	}
}

// NoteOptions tells the user of options that a format does not use. It is for a format that has its own names for
// a task's numbers, and perhaps its own unit.
func (f *File) NoteOptions(hasUnit bool) {
	if f.Options.Columns != "" {
		f.Note("task_columns is for tables, and does not apply to %s", f.FormatName)
	}
	if f.Options.TimeUnit != "" && hasUnit {
		f.Note("time_unit does not apply to %s, which has its own", f.FormatName)
	}
}

// Fresh returns a file for another reading of the same source. It has only the notes so far.
func (f *File) Fresh() *File {
	return &File{
		Source: f.Source, Options: f.Options, Model: f.Model, FormatName: f.FormatName, Notes: slices.Clone(f.Notes),
	}
}

// DiffersFrom reports whether another reading of the source succeeds, and gives other tasks or settings.
// That tells whether a correction concerns this file.
func (f *File) DiffersFrom(read func(other *File) error) bool {
	other := f.Fresh()
	return read(other) == nil && f.Model.IsValid(other.Tasks) &&
		(other.Settings != f.Settings || !f.Model.AreEqual(other.Tasks, f.Tasks))
}
