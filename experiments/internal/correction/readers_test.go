package correction_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rtsweep/rtsweep/engine/policy"
	"github.com/rtsweep/rtsweep/experiments"
	"github.com/rtsweep/rtsweep/sweep"
)

// fileWith returns the path of a new file.
func fileWith(t *testing.T, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "input")
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

// correctionsOf names the model's corrections that concern a run at full speed with some settings.
func correctionsOf(t *testing.T, settings ...string) string {
	t.Helper()
	model := experiments.New(experiments.Policy{Name: "own", New: policy.FullSpeed})
	spec := []byte("name: files\nparams: {policy: full-speed}\n")
	plan, err := sweep.Parse(t.Context(), model, "files.yaml", spec, sweep.Overrides{Set: settings})
	if err != nil {
		t.Fatal(err)
	}
	replay, err := plan.Find("", nil, 0)
	if err != nil {
		t.Fatal(err)
	}
	var names []string
	for _, correction := range model.Describe().Corrections {
		if correction.Concerns(replay.Point()) {
			names = append(names, correction.Name)
		}
	}
	return strings.Join(names, " ")
}

func TestFilesThatNowReadDifferentlyAreCovered(t *testing.T) {
	tasks := func(text string) string { return "task_file=" + fileWith(t, text) }
	thread := func(keys string) string { return tasks(`{"tasks": {"a": {` + keys + `}}}`) }
	const timer = `"run": 2000, "timer": {"ref": "a", "period": 10000}`
	const powerBook = "power_model=../../../engine/power/testdata/formatted.xlsx"
	for _, c := range []struct {
		want     string
		settings []string
	}{
		{"rt-app-global", []string{thread(timer)}},
		{"rt-app-deadline", []string{thread(timer + `, "cpus": [0], "policy": "SCHED_DEADLINE", "dl-runtime": 3000`)}},
		{"one-separator", []string{tasks("Period\tWCET measured (us)\tNote\n1000\t800\tmain loop")}},
		{"jitter-letter", []string{tasks("T,C,J\n10,2,1")}},
		{"percent-heading", []string{tasks("T,WCET (%)\n20,10")}},
		{"task-columns", []string{tasks("a 10 2 # fast\nb 20 4"), "task_columns=name period wcet"}},
		{"merged-cells", []string{"task_file=../../../cmd/sweep/app/testdata/faults/merged.xlsx"}},
		{"task-lists", []string{tasks("a:\n  period: 10\n  wcet: 2")}},
		{"unlike-columns", []string{tasks("T,C,stall\n10,2,0.5")}},
		{"unlike-columns", []string{tasks("T,C,power_ratio\n10,2,0")}},
		{"merged-cells number-formats", []string{powerBook, "power_rows=cpu=big"}},

		// Release 0.2.0 read these as they are read now, or refused them.
		{"", nil},
		{"", []string{thread(timer + `, "cpus": [0]`)}},
		{"", []string{tasks("T,C,J\n10,2,0")}},
		{"", []string{tasks("T,C,stall,power_ratio\n10,2,0,1")}},
		{"", []string{tasks("T,C,stall\n10,2,3us")}},
		{"", []string{tasks("T,Measured WCET\n10,2")}},
		{"", []string{"power_model=" + fileWith(t, "f,power\n1,1\n2,3")}},
	} {
		if got := correctionsOf(t, c.settings...); got != c.want {
			t.Errorf("%q: got the corrections %q, want %q", c.settings, got, c.want)
		}
	}
}
