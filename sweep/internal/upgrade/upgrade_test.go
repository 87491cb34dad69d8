package upgrade

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/stored"
	"github.com/rtsweep/rtsweep/sweep/internal/usererr"
)

func writeFiles(t *testing.T, root string, names ...string) {
	t.Helper()
	for _, name := range names {
		path := filepath.Join(root, name)
		if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o777), os.WriteFile(path, nil, 0o666)); err != nil {
			t.Fatal(err)
		}
	}
}

func TestWhereACopyMayGo(t *testing.T) {
	root := t.TempDir()
	writeFiles(t, root, "old/manifest.json", "taken/file")
	from := output.Folder{FS: output.OS(), Dir: filepath.Join(root, "old")}
	for name, want := range map[string]string{
		"older": "", "taken": "is not empty", "taken/file": "it is a file", "old/new": "it is inside",
	} {
		_, err := checkPlace(from, filepath.Join(root, name))
		if errors.Is(err, usererr.Err) != (want != "") || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", name, err, want)
		}
	}
}

func TestANewStageRemovesOnlyItsOwnLeftovers(t *testing.T) {
	root := t.TempDir()
	writeFiles(t, root, ".new.unfinished-1/manifest.json", ".new.unfinished-1/runs/part", ".other.unfinished-1/file")
	if _, err := newStage(output.OS(), filepath.Join(root, "new")); err != nil {
		t.Fatal(err)
	}
	if left, err := os.ReadDir(root); len(left) != 1 || left[0].Name() != ".other.unfinished-1" {
		t.Errorf("%v is left: %v", left, err)
	}
}

func TestExcerptsKeepTheOrderAndTheGroupsOfTheirParts(t *testing.T) {
	span := func(rep int64, part, group, row int32) stored.Span {
		return stored.Span{Span: output.Span{FirstRep: rep, Reps: 1}, Part: part, Group: group, Row: row}
	}
	from := &stored.Inventory{
		Parts: []*output.Part{{Path: "a"}, {Path: "b"}, {Path: "c"}},
		Spans: []stored.Span{span(0, 2, 0, 0), span(1, 0, 3, 0), span(2, 0, 1, 7), span(3, 0, 1, 2)},
	}
	var got []string
	for _, e := range excerptsOf(from) {
		for _, group := range e.part.Groups {
			text := e.part.Path
			for _, s := range group {
				text += fmt.Sprint(s.FirstRep)
			}
			got = append(got, text)
		}
	}
	// Each is the name of a part, and the reps in one of its row groups.
	if want := []string{"a32", "a1", "c0"}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
