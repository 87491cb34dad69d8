package format

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/rtsweep/rtsweep/engine/internal/format/powerfile"
	"github.com/rtsweep/rtsweep/engine/internal/format/taskfile"
	"github.com/rtsweep/rtsweep/internal/source"
)

// pairs is the example in the package comment.
var pairs = taskfile.Format{
	Name:       "a file of pairs",
	Recognises: func(s *source.Source) bool { return strings.HasPrefix(s.Text, "pairs\n") },
	Read:       read,
}

func read(f *taskfile.File) error {
	f.NoteOptions(true) // The file has its own unit, so time_unit does not apply.
	for i, line := range strings.Split(strings.TrimSpace(f.Source.Text), "\n")[1:] {
		var task taskfile.Task
		if _, err := fmt.Sscanf(line+"\n", "%g/%g\n", &task.PeriodMs, &task.WCETMs); err != nil {
			return f.Errorf(i+2, "%q is not period/wcet", line)
		}
		if err := f.Add(task); err != nil {
			return f.Errorf(i+2, "%w", err)
		}
	}
	return nil
}

func TestAFormatNeedsOnlyAPlaceInTheList(t *testing.T) {
	defer func(before []taskfile.Format) { taskFormats = before }(taskFormats)
	taskFormats = append([]taskfile.Format{pairs}, taskFormats...)
	newFile := func() *taskfile.File {
		model := taskfile.Model{Check: func(taskfile.Task) error { return nil }}
		return &taskfile.File{Options: taskfile.Options{TimeUnit: "us"}, Model: model}
	}

	f := newFile()
	err := ReadTasks(f, "f", []byte("\ufeffpairs\r\n10/2\r\n25/0.5\r\n"))
	want := []taskfile.Task{{PeriodMs: 10, WCETMs: 2}, {PeriodMs: 25, WCETMs: 0.5}}
	if err != nil || !reflect.DeepEqual(f.Tasks, want) {
		t.Errorf("got %+v, %v", f.Tasks, err)
	}
	if !slices.Equal(f.Notes, []string{"f: time_unit does not apply to a file of pairs, which has its own"}) {
		t.Errorf("the notes are %q", f.Notes)
	}
	err = ReadTasks(newFile(), "f", []byte("pairs\n10/2\n25/5us"))
	if fmt.Sprint(err) != `f:3: "25/5us" is not period/wcet` {
		t.Errorf("a bad line gives %v", err)
	}
}

func TestErrorsNameTheListedFormats(t *testing.T) {
	err := ReadTasks(&taskfile.File{}, "f", []byte("<html/>"))
	want := "f:1: not a SimSo file or a schedcat one: it starts with <html>, not <simulation> or <taskset>"
	if fmt.Sprint(err) != want {
		t.Errorf("got %v, want %s", err, want)
	}
	err = ReadPower(&powerfile.File{}, "f", []byte("<html/>"))
	want = "f: XML is not read; a power model is a table of operating points (CSV, other plain text or .xlsx), " +
		"or constants as lines of name: value or as a JSON object"
	if fmt.Sprint(err) != want {
		t.Errorf("got %v, want %s", err, want)
	}
}
