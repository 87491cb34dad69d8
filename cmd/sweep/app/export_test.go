package app

import (
	"bytes"
	"encoding/csv"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"testing"

	"github.com/rtsweep/rtsweep/engine"
)

// sumIn returns the sum of a column of whole numbers in a CSV text.
func sumIn(t *testing.T, text []byte, column string) (sum int) {
	t.Helper()
	records, err := csv.NewReader(bytes.NewReader(text)).ReadAll()
	must(t, err)
	for _, record := range records[1:] {
		number, _ := strconv.Atoi(record[slices.Index(records[0], column)]) // A null counts as 0.
		sum += number
	}
	return sum
}

func TestReleasedFoldersGiveTheirTasksOrAskForAnUpgrade(t *testing.T) {
	path := filepath.Join(t.TempDir(), "tasks.csv")
	outdated := "../../../experiments/testdata/released-0.2.0/whole"
	upgraded := filepath.Join(t.TempDir(), "new")
	variant{}.wants(t, 2, words("export", outdated, "--per-task", "-o", path), "upgrade "+outdated+" -o NEW")
	variant{}.wants(t, 2, words("export", released+"/misread-units", "--task-sets", "-o", path), "-o NEW")
	call(t, "upgrade", outdated, "-o", upgraded)
	for _, dir := range []string{released + "/half-done", upgraded} {
		call(t, "export", dir, "--per-task", "-o", path)
		tasks, err := os.ReadFile(path)
		must(t, err)
		if got, want := sumIn(t, tasks, "jobs"), sumIn(t, exported(t, dir), "jobs_released"); got != want || got == 0 {
			t.Errorf("%s: the tasks have %d jobs, and the runs %d", dir, got, want)
		}
	}
}

type flooredAt float64

func (f flooredAt) Start(*engine.Chip) engine.Rules { return engine.Rules{SpeedFloor: float64(f)} }

func TestAnEditedPolicyIsNotExported(t *testing.T) {
	withFloor := func(floor flooredAt) variant {
		return variant{WithPolicy("mine", func() engine.Policy { return floor })}
	}
	dir, path := t.TempDir(), filepath.Join(t.TempDir(), "rows.csv")
	run := words("run", "testdata/empty.yaml", "-o", dir, "--reps", "3", "--no-report")
	withFloor(0.8).wants(t, 0, append(run, sets("policy=mine horizon_ms=50")...))
	for _, form := range []string{"--per-task", "--task-sets", "--jobs"} {
		export := words("export", dir, form, "-o", path)
		withFloor(0.8).wants(t, 0, export)
		withFloor(0.9).wants(t, 1, export, "rep 0: energy_mj is stored as ", "code was edited")
		variant{}.wants(t, 2, export, "cannot simulate the runs again", `"mine"`)
	}
}
