package taskfile

import (
	"testing"

	"github.com/rtsweep/rtsweep/internal/source"
)

func newFile() *File {
	return &File{Source: &source.Source{Path: "f"}, Model: Model{Check: func(Task) error { return nil }}}
}

func TestSpansAreRoundedAndCapped(t *testing.T) {
	for ms, want := range map[float64]int64{1.5: 1_500_000, 4e-7: 0, 6e-7: 1, -1e30: -1_000_000, 1e30: 2e14} {
		if got := SpanNs(ms); got != want {
			t.Errorf("%g ms: got %d ns, want %d", ms, got, want)
		}
	}
	if IsTooLong(MaxSpanMs+4e-7) || !IsTooLong(MaxSpanMs+1e-6) {
		t.Error("the limit must apply to the rounded span")
	}
}

func TestDeadlinesOfAddedTasks(t *testing.T) {
	f := newFile()
	if err := f.Add(Task{DeadlineMs: new(4e-7)}); err == nil || f.Tasks != nil {
		t.Errorf("a deadline that rounds to 0 would mean the period, but got %v", err)
	}
	if err := f.Add(Task{DeadlineMs: new(1e12)}); err != nil || *f.Tasks[0].DeadlineMs != 1e8 || len(f.Notes) != 1 {
		t.Errorf("a huge deadline is cut with a note, but got %v and %q", err, f.Notes)
	}
}

func TestNotesAreDistinctAndBounded(t *testing.T) {
	f := newFile()
	for i := range 200 {
		f.Note("number %d", i/2)
	}
	if len(f.Notes) != 41 || f.Notes[1] != "f: number 1" || f.Notes[40] != "f: there are more notes like these" {
		t.Errorf("%q", f.Notes)
	}
}
