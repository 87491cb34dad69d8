package main

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rtsweep/rtsweep/cmd/sweep/app"
	"github.com/rtsweep/rtsweep/engine"
)

// Dhall's effect: under EDF the two light tasks take both cores first, and the heavy one is late.
func TestHeavyTaskMeetsItsDeadline(t *testing.T) {
	tasks := filepath.Join(t.TempDir(), "dhall.csv")
	if err := os.WriteFile(tasks, []byte("period,wcet\n10,2\n10,2\n11,10\n"), 0o666); err != nil {
		t.Fatal(err)
	}
	for name, want := range map[string]string{"edf": `"deadline_misses":1,`, "edf-us": `"deadline_misses":0,`} {
		var out bytes.Buffer
		args := strings.Fields("sim --json --set placement=global --set exec_ratio=1 " +
			"--set horizon_ms=12 --set scheduler=" + name)
		option := app.WithScheduler("edf-us", func() engine.Scheduler { return edfUS{} })
		code := app.Run(t.Context(), append(args, tasks), &out, &out, option)
		if code != 0 || !strings.Contains(out.String(), want) {
			t.Errorf("%s: exit code %d:\n%s", name, code, &out)
		}
	}
}
