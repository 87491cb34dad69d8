// Package formattest helps to test a format of task files. It reads them through package taskset, as a user does,
// under the name "f". Only tests import it.
package formattest

import (
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/rtsweep/rtsweep/engine/taskset"
)

// A Reading is a file, and what it must be read as.
type Reading struct {
	// Text is the file, and Same is a plain table that has the same tasks.
	Text, Same string
	// Correction lists the file's corrections. It is "" if release 0.2.0 refused the file, or read the same tasks.
	Correction string
	// Note is a part of one of the notes.
	Note    string
	Options taskset.ReadOptions
}

// Read returns what a file says, and ends the test if it is refused.
func Read(t *testing.T, text string, options taskset.ReadOptions) *taskset.File {
	t.Helper()
	file, err := taskset.ParseWith("f", []byte(text), options)
	if err != nil {
		t.Fatalf("%.200q: %v", text, err)
	}
	return file
}

// CheckReadings checks the tasks, the corrections and the note of each reading.
func CheckReadings(t *testing.T, readings []Reading) {
	t.Helper()
	for _, r := range readings {
		got, want := Read(t, r.Text, r.Options), Read(t, r.Same, taskset.ReadOptions{})
		if !reflect.DeepEqual(got.Tasks, want.Tasks) || !slices.Equal(got.Corrections, strings.Fields(r.Correction)) {
			t.Errorf("%.200q:\ngot  %+v, %q\nwant %+v, %q", r.Text, got.Tasks, got.Corrections, want.Tasks,
				r.Correction)
		}
		CheckNote(t, r.Text, got, r.Note)
	}
}

// CheckNote wants some words in a file's notes. After a "!", it wants them absent.
func CheckNote(t *testing.T, name string, file *taskset.File, want string) {
	t.Helper()
	words, isUnwanted := strings.CutPrefix(want, "!")
	if strings.Contains(strings.Join(file.Notes, "\n"), words) == isUnwanted {
		t.Errorf("%.200q: want %q in the notes %q", name, want, file.Notes)
	}
}

// CheckFile wants all that a file says. Each of the wanted notes is a part of the true one.
func CheckFile(t *testing.T, text string, want taskset.File) {
	t.Helper()
	got := Read(t, text, taskset.ReadOptions{})
	if slices.EqualFunc(got.Notes, want.Notes, strings.Contains) {
		got.Notes = want.Notes
	}
	if !reflect.DeepEqual(*got, want) {
		t.Errorf("got  %+v\nwant %+v", *got, want)
	}
}

// CheckRefusals takes a part of the error for each file.
func CheckRefusals(t *testing.T, options taskset.ReadOptions, refusals map[string]string) {
	t.Helper()
	for text, want := range refusals {
		if _, err := taskset.ParseWith("f", []byte(text), options); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.200q: got %v, want %s", text, err, want)
		}
	}
}

// CheckAny is for fuzzers. It wants tasks that the engine takes, or an error that names the file.
func CheckAny(t *testing.T, data []byte, options taskset.ReadOptions) {
	file, err := taskset.ParseWith("f", data, options)
	if err == nil && taskset.Check(file.Tasks) != nil || err != nil && !strings.HasPrefix(err.Error(), "f") {
		t.Errorf("%+v, %v", file, err)
	}
}

// Fuzz runs [CheckAny] on variations of some files.
func Fuzz(f *testing.F, seeds ...string) {
	for _, text := range seeds {
		f.Add([]byte(text))
	}
	f.Fuzz(func(t *testing.T, data []byte) { CheckAny(t, data, taskset.ReadOptions{}) })
}
