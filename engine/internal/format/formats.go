// Package format lists the file formats, and chooses among them by a file's content. Users reach it through
// taskset.Parse, power.Parse and hardware.Parse. Every format starts from a decoded file, a [source.Source].
// The folders here are:
//
//	table        cells with units, from text or from a sheet
//	list         the same, from a list in JSON or YAML
//	taskfile     what the formats of task files share, and xmlfile what those in XML do
//	tasktable    tasks from a table or a list
//	simso        tasks from SimSo, and likewise schedcat and rtapp
//	powerfile    power models
//	chipfile     the keys of a chip file
//	formattest   helpers for the tests of a format
//
// # Adding a format of task files
//
// Say that a tool writes the line "pairs", and then a line such as "10/2" for each task, with its period and its
// WCET in ms. Write pairs/pairs.go in this folder:
//
//	// Package pairs reads lines of the form period/wcet.
//	package pairs
//
//	// Format declares the format.
//	var Format = taskfile.Format{
//		Name:       "a file of pairs",
//		Recognises: func(s *source.Source) bool { return strings.HasPrefix(s.Text, "pairs\n") },
//		Read:       read,
//	}
//
//	func read(f *taskfile.File) error {
//		f.NoteOptions(true) // The file has its own unit, so time_unit does not apply.
//		for i, line := range strings.Split(strings.TrimSpace(f.Source.Text), "\n")[1:] {
//			var task taskfile.Task
//			if _, err := fmt.Sscanf(line+"\n", "%g/%g\n", &task.PeriodMs, &task.WCETMs); err != nil {
//				return f.Errorf(i+2, "%q is not period/wcet", line)
//			}
//			if err := f.Add(task); err != nil {
//				return f.Errorf(i+2, "%w", err)
//			}
//		}
//		return nil
//	}
//
// Then add pairs.Format to taskFormats below, and describe it in docs/inputs.md. It must stand before any format
// that would also take its files, and tasktable.Format takes all.
//
// A format in XML declares an [xmlfile.Schema] instead, as package schedcat does, and joins the other schemas in
// that list. The error for unknown XML then names it. A format of power models declares a [powerfile.Format] and
// joins powerFormats, from which [PowerFormats] follows.
package format

import (
	"fmt"
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/engine/internal/format/powerfile"
	"github.com/rtsweep/rtsweep/engine/internal/format/rtapp"
	"github.com/rtsweep/rtsweep/engine/internal/format/schedcat"
	"github.com/rtsweep/rtsweep/engine/internal/format/simso"
	"github.com/rtsweep/rtsweep/engine/internal/format/taskfile"
	"github.com/rtsweep/rtsweep/engine/internal/format/tasktable"
	"github.com/rtsweep/rtsweep/engine/internal/format/xmlfile"
	"github.com/rtsweep/rtsweep/internal/source"
	"github.com/rtsweep/rtsweep/internal/tabletext"
	"github.com/rtsweep/rtsweep/internal/xlsx"
)

// Open decodes a file, which is a workbook or text.
func Open(path string, data []byte) (*source.Source, error) {
	if xlsx.IsWorkbook(data) {
		return xlsx.Open(path, data)
	}
	return source.Decode(path, data)
}

// taskFormats lists the formats of task files. The first that recognises a file reads it, and the last takes any.
var taskFormats = []taskfile.Format{
	xmlfile.Format(simso.Schema, schedcat.Schema),
	rtapp.Format,
	tasktable.Format,
}

// ReadTasks fills in a file whose Options and Model are set.
func ReadTasks(f *taskfile.File, path string, data []byte) (err error) {
	if _, isKnown := tabletext.TimeUnits[f.Options.TimeUnit]; !isKnown && f.Options.TimeUnit != "" {
		return fmt.Errorf("%s: unknown time unit %q; use one of %s", path, f.Options.TimeUnit, tabletext.TimeUnits)
	}
	if f.Source, err = Open(path, data); err != nil {
		return err
	}
	i := slices.IndexFunc(taskFormats, func(candidate taskfile.Format) bool { return candidate.Recognises(f.Source) })
	f.Notes = f.Source.Notes
	f.FormatName = taskFormats[i].Name
	return taskFormats[i].Read(f)
}

// powerFormats lists the formats of power models, and the files that people try in vain. The first that recognises
// a file reads or refuses it, and the last takes any.
var powerFormats = []powerfile.Format{
	{Refusal: "XML is not read", Recognises: func(f *powerfile.File) bool { return f.Source.IsXML() }},
	{Refusal: "a device tree is not read", Recognises: func(f *powerfile.File) bool { return f.Source.IsDeviceTree() }},
	powerfile.Constants,
	{
		Refusal:    "this JSON has none of the constants, and is not read",
		Recognises: func(f *powerfile.File) bool { return f.Source.IsJSON() },
	},
	powerfile.Table,
}

// ReadPower fills in a file whose Rows, CheckPoint and Constants are set.
func ReadPower(f *powerfile.File, path string, data []byte) (err error) {
	if f.Source, err = Open(path, data); err != nil {
		return err
	}
	i := slices.IndexFunc(powerFormats, func(candidate powerfile.Format) bool { return candidate.Recognises(f) })
	if refusal := powerFormats[i].Refusal; refusal != "" {
		return fmt.Errorf("%s: %s; %s", path, refusal, PowerFormats())
	}
	return powerFormats[i].Read(f)
}

// PowerFormats says which formats of power models are read. It starts with the last, which is the most usual.
func PowerFormats() string {
	var names []string
	for _, known := range slices.Backward(powerFormats) {
		if known.Refusal == "" {
			names = append(names, known.Name)
		}
	}
	return "a power model is " + strings.Join(names, ", or ")
}
