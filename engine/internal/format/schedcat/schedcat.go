// Package schedcat reads a task set as the module model.serialize of schedcat writes it:
//
//	<taskset><task id="a" period="10000" wcet="2500" partition="0"/></taskset>
package schedcat

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/rtsweep/rtsweep/engine/internal/format/taskfile"
	"github.com/rtsweep/rtsweep/engine/internal/format/xmlfile"
	"github.com/rtsweep/rtsweep/internal/source"
	"github.com/rtsweep/rtsweep/internal/tabletext"
)

// Schema declares the format.
var Schema = xmlfile.Schema{
	Tool:      "schedcat",
	Name:      "schedcat's XML",
	Roots:     []string{"taskset", "testpoint"},
	NewReader: func(f *taskfile.File) xmlfile.Reader { return &reader{File: f} },
}

// A reader counts the task sets, because a file may have only one.
type reader struct {
	*taskfile.File
	sets int
}

func (r *reader) Read(e *xmlfile.Element) error {
	switch e.Name {
	case "taskset":
		r.sets++
		if r.sets > 1 {
			return errors.New("a second task set starts here; give each a file of its own")
		}
	case "task":
		return r.task(e)
	case "resources", "requirement":
		r.Note("shared resources are not modelled: the tasks are independent")
	case "testpoint", "properties":
	default:
		r.Note("the element <%.40s> is ignored", e.Name)
	}
	return nil
}

func (r *reader) task(e *xmlfile.Element) error {
	inMs := func(name string) float64 {
		return source.Shifted(e.Number(name, 0), tabletext.TimeUnits[cmp.Or(r.Options.TimeUnit, "us")])
	}
	t := taskfile.Task{Name: e.Text("id"), PeriodMs: inMs("period"), WCETMs: inMs("wcet")}
	if e.Text("deadline") != "" {
		t.DeadlineMs = new(inMs("deadline"))
	}
	if core := e.Number("partition", -1); core >= 0 && core < 1<<20 {
		t.Core, t.HasCore = int(core), true
	}
	for _, name := range slices.Sorted(maps.Keys(e.Attributes)) {
		if !slices.Contains([]string{"id", "period", "wcet", "deadline", "partition"}, name) {
			r.Note("the attribute %.40s is ignored", name)
		}
	}
	if err := cmp.Or(e.Err, r.Add(t)); err != nil {
		return fmt.Errorf("task %d: %w", len(r.Tasks), err)
	}
	return nil
}

func (r *reader) End() {
	r.NoteOptions(false)
	if r.Options.TimeUnit == "" {
		r.Note("schedcat's files name no unit, and the times are read in µs, as is usual there; " +
			"if they are not, set time_unit")
	}
	if len(r.Tasks) > 0 && !slices.ContainsFunc(r.Tasks, func(t taskfile.Task) bool { return !t.HasCore }) {
		r.Settings.Partition = "file"
		r.Cores = slices.MaxFunc(r.Tasks, func(a, b taskfile.Task) int { return a.Core - b.Core }).Core + 1
	}
}
