package app

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// The tests draw a metric that has no parts, and so no second figure, since drawing is slow.
const smallSpec = `
reps: 4
baseline: {policy: la-dvs}
params: {horizon_ms: 20, policy: [la-dvs, la-realloc], utilization: [0.2, 0.4]}
figures: {spread: {kind: cdf, y: busy_ms, where: utilization < 0.3}}
`

func writeSmallSpec(t *testing.T) string {
	spec := filepath.Join(t.TempDir(), "small.yaml")
	must(t, os.WriteFile(spec, []byte(smallSpec), 0o666))
	return spec
}

func TestAReportHasTheSameBytesHoweverItsRowsWereMade(t *testing.T) {
	var stock variant
	spec, plain, other := writeSmallSpec(t), t.TempDir(), filepath.Join(t.TempDir(), "it's elsewhere")
	stock.wants(t, 0, words("run", spec, "-o", plain, "-j", "1", "--no-report"))
	stock.wants(t, 0, words("report", plain, "-j", "1", "--y", "wakeups"))
	for _, shard := range []string{"2/3", "0/3", "1/3"} {
		stock.wants(t, 0, words("run", spec, "-o", other, "-j", "3", "--shard", shard))
	}
	t.Chdir(other)
	stock.wants(t, 0, words("report", ".", "-j", "4", "--y", "wakeups"))
	figures, err := filepath.Glob(filepath.Join("figures", "*"))
	must(t, err)
	if len(figures) != 9 {
		t.Errorf("the figures are %v", figures)
	}
	for _, name := range append(figures, "report.html") {
		first, err := os.ReadFile(filepath.Join(plain, name))
		must(t, err)
		second, err := os.ReadFile(name)
		must(t, err)
		if string(first) != string(second) {
			t.Errorf("%s differs", name)
		}
	}
}

func TestVerifyNamesEachStaleFigure(t *testing.T) {
	var stock variant
	spec, dir := writeSmallSpec(t), t.TempDir()
	narrowed := words("report", dir, "--y", "wakeups_p50", "--where", "utilization < 0.3")
	stock.wants(t, 0, words("run", spec, "-o", dir, "--shard", "0/2"))
	stock.wants(t, 0, narrowed)
	stock.wants(t, 0, words("report", dir, "--y", "busy_ms"))
	stock.wants(t, 1, words("verify", dir), "ok: every figure shows the numbers that the rows give (4 checked)")

	stock.wants(t, 0, words("run", spec, "-o", dir, "--no-report"))
	stock.wants(t, 1, words("verify", dir), "ok: every file",
		"the figure main-y_busy_ms is stale", filepath.Join(dir, "figures", "main-y_busy_ms.pdf"), dir+" --y busy_ms",
		"the figure main-y_wakeups_p50-where_", "--y wakeups_p50 --where 'utilization < 0.3'",
		"the figure spread is stale", "report.html is stale: it shows 8 runs, and the folder has 16")

	// Each remedy mends its own figure, and so does deleting it.
	stock.wants(t, 0, narrowed)
	if out := stock.wants(t, 1, words("verify", dir), "main-y_busy_ms is stale"); strings.Contains(out, "where_") {
		t.Errorf("a figure that was drawn again is named:\n%s", out)
	}
	for _, format := range words(".csv", ".svg", ".pdf", ".png") {
		must(t, os.Remove(filepath.Join(dir, "figures", "main-y_busy_ms"+format)))
		must(t, os.Remove(filepath.Join(dir, "figures", "spread"+format)))
	}
	stock.wants(t, 0, words("verify", dir), "(2 checked)")
}

func TestVerifyDrawsAFigureAgainThatHasLostItsHash(t *testing.T) {
	var stock variant
	dir := t.TempDir()
	stock.wants(t, 0, words("run", writeSmallSpec(t), "-o", dir, "--no-report"))
	stock.wants(t, 0, words("report", dir, "--y", "busy_ms"))
	must(t, os.RemoveAll(filepath.Join(dir, ".rtsweep")))
	edited := filepath.Join(dir, "figures", "main-y_busy_ms.svg")
	must(t, os.WriteFile(edited, []byte("<svg/>"), 0o666))
	if out := stock.wants(t, 1, words("verify", dir), edited+" was changed"); strings.Count(out, "busy_ms.") != 1 {
		t.Errorf("an intact file is named:\n%s", out)
	}
}
