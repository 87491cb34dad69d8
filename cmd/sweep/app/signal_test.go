//go:build unix

package app

import (
	"bytes"
	"encoding/json"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"testing"
	"time"
)

func waitFor(t testing.TB, what string, happened func() bool) {
	t.Helper()
	for deadline := time.Now().Add(2 * time.Minute); !happened(); time.Sleep(2 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting for %s", what)
		}
	}
}

func countParts(dir string) int {
	entries, _ := os.ReadDir(filepath.Join(dir, "runs"))
	if len(entries) == 1 && entries[0].Name() == "empty.parquet" {
		return 0
	}
	return len(entries)
}

func status(t testing.TB, dir string) (s struct{ Done, Total int }) {
	must(t, json.Unmarshal(call(t, "status", dir, "--json"), &s))
	return s
}

func writeSpec(t testing.TB, text string) string {
	path := filepath.Join(t.TempDir(), "spec.yaml")
	must(t, os.WriteFile(path, []byte(text), 0o666))
	return path
}

// The second point's run would take minutes, so the signal arrives inside it.
func TestSignalsStopInsideALongRun(t *testing.T) {
	spec := writeSpec(t, "reps: 5\nparams: {horizon_ms: [100, 1e10]}")
	for _, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGUSR1} {
		dir := t.TempDir()
		process := exec.CommandContext(t.Context(), "sweep", "run", spec, "-o", dir, "-j", "1", "--checkpoint", "20ms")
		must(t, process.Start())
		waitFor(t, "the short runs", func() bool { return countParts(dir) > 0 && status(t, dir).Done == 5 })
		must(t, process.Process.Signal(signal))
		if code := exitCode(process.Wait()); code != 128+int(signal) || status(t, dir).Done != 5 {
			t.Errorf("%v: exit code %d, %+v", signal, code, status(t, dir))
		}
	}
}

// No checkpoint comes in time, so only an orderly stop can save the five short runs. The sixth never ends.
func TestEveryWayToStopSavesAndCleansUp(t *testing.T) {
	const model = `echo '{"name": "m", "metrics": [{"name": "y"}]}'
		for run in 1 2 3 4 5; do read -r _; echo '{"y": 1}'; done
		trap 'sleep 0.05; : >cleaned; exit' TERM
		read -r _; sh -c ': >busy; exec sleep 1000' & wait`
	for way, wantCode := range map[string]int{"closed pipe": 141, "stop file": 143} {
		t.Run(way, func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			exists := func(name string) bool { _, err := os.Stat(filepath.Join(dir, name)); return err == nil }
			must(t, os.WriteFile(filepath.Join(dir, "model.sh"), []byte(model), 0o666))
			process := exec.CommandContext(t.Context(), "sweep", "run", writeSpec(t, "reps: 6"), "-o", "out", "-j", "1",
				"--program", "sh model.sh", "--checkpoint", "1h", "--progress-json")
			process.Dir = dir
			process.Env = append(os.Environ(), stopFileVariable+"=stop")
			stderr, err := process.StderrPipe()
			must(t, err)
			must(t, process.Start())
			waitFor(t, "the long run", func() bool { return exists("busy") })
			if way == "closed pipe" {
				must(t, stderr.Close())
			} else {
				must(t, os.WriteFile(filepath.Join(dir, "stop"), nil, 0o666))
			}
			code := exitCode(process.Wait())
			if saved := status(t, filepath.Join(dir, "out")).Done; code != wantCode || saved == 0 {
				t.Errorf("exit code %d, with %d runs saved", code, saved)
			}
			if !exists("cleaned") || exists("stop") {
				t.Error("the program had no time to clean up, or the request to stop was not acknowledged")
			}
		})
	}
}

func TestKilledAndRivalProcesses(t *testing.T) {
	const grid = "params: {policy: [la-dvs, la-realloc], utilization: [0.2, 0.5], horizon_ms: 2000}\n"
	t.Run("equal reps", func(t *testing.T) { killAndResume(t, grid+"reps: 1500") })
	t.Run("precision", func(t *testing.T) { killAndResume(t, grid+precise) })
}

const precise = "reps: 20\nbaseline: {policy: la-dvs}\nprecision: {metric: energy_mj_ratio, ci95: 0.002}"

func killAndResume(t *testing.T, text string) {
	spec, clean, dir := writeSpec(t, text), t.TempDir(), t.TempDir()
	call(t, "run", spec, "-o", clean, "--no-report")
	start := func() *exec.Cmd {
		process := exec.CommandContext(t.Context(),
			"sweep", "run", spec, "-o", dir, "-j", "1", "--checkpoint", "5ms", "--no-report")
		must(t, process.Start())
		return process
	}
	r := rand.New(rand.NewPCG(1, 1))
	for range 4 {
		before, process := countParts(dir), start()
		waitFor(t, "a part", func() bool {
			return countParts(dir) > before || before > 0 && status(t, dir).Done == status(t, clean).Done
		})
		time.Sleep(time.Duration(r.IntN(8000)) * time.Microsecond)
		_ = process.Process.Kill() // it may have finished
		_ = process.Wait()
		status(t, dir)
	}
	first, second := start(), start()
	must(t, first.Wait())
	must(t, second.Wait())
	if !bytes.Equal(exported(t, dir), exported(t, clean)) {
		t.Error("the rows differ from those of an undisturbed sweep")
	}
}
