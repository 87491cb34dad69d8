package app

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestVerifyNamesEachEditedFile(t *testing.T) {
	var stock variant
	inputs, made := t.TempDir(), t.TempDir()
	spec := filepath.Join(inputs, "spec.yaml")
	must(t, os.WriteFile(filepath.Join(inputs, "tasks.csv"), []byte("period_ms,wcet_ms\n10,2\n"), 0o666))
	must(t, os.WriteFile(spec, []byte("reps: 1\nparams: {task_file: tasks.csv, horizon_ms: 20}"), 0o666))
	stock.wants(t, 0, words("run", spec, "-o", made))
	must(t, os.WriteFile(filepath.Join(made, "figures", "mine.svg"), []byte("the user's own"), 0o666))
	if out := stock.wants(t, 0, words("verify", made)); strings.Contains(out, "note") {
		t.Errorf("a new folder has files with no hash:\n%s", out)
	}
	for pattern, remedy := range map[string]string{
		"summary.parquet": " summary ", "report.html": " report ", "figures/index.json": " report ",
		"figures/main.svg": " report ", "figures/main.pdf": " report ", "figures/main.png": " report ",
		"figures/main.csv": " report ", "manifest.json": " run SPEC ", "inputs/*": "copy tasks.csv", "plan/*": " run ",
	} {
		dir := copyOf(t, made)
		paths, err := filepath.Glob(filepath.Join(dir, pattern))
		must(t, err)
		content, err := os.ReadFile(paths[0])
		must(t, err)
		must(t, os.WriteFile(paths[0], append(content, '\n'), 0o666))
		stock.wants(t, 1, words("verify", dir), paths[0]+" was changed", remedy)
		switch {
		case remedy == " summary " || pattern == "figures/main.svg":
			stock.wants(t, 0, words(strings.TrimSpace(remedy), dir))
		case remedy != " report ":
			stock.wants(t, 0, words("run", spec, "-o", dir, "--no-report"))
		default:
			continue // drawing is slow, and once is enough
		}
		stock.wants(t, 0, words("verify", dir))
	}
}

func TestFilesOfAReleaseGetANoteUntilTheyAreWrittenAgain(t *testing.T) {
	var stock variant
	dir := copyOf(t, released+"/half-done")
	summary := filepath.Join(dir, "summary.parquet")
	must(t, os.WriteFile(summary, []byte("as the release wrote it"), 0o666))
	stock.wants(t, 1, words("verify", dir), "no hash was recorded", summary, "ok: every file")
	stock.wants(t, 0, words("summary", dir))
	must(t, os.WriteFile(summary, []byte("edited"), 0o666))
	stock.wants(t, 1, words("verify", dir), summary+" was changed")
}
