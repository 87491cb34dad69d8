package app

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/rtsweep/rtsweep/cmd/sweep/internal/grown"
	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/experiments"
	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep"
)

// released holds what release 0.1.0 wrote. Never make it again.
const released = "../../../experiments/testdata/released-0.1.0"

func copyOf(t *testing.T, folder string) string {
	t.Helper()
	dir := filepath.Join(t.TempDir(), "results")
	must(t, os.CopyFS(dir, os.DirFS(folder)))
	return dir
}

// A variant is the command with some options.
type variant []Option

// wants runs a command, and checks its exit code and that its output has each of says.
func (p variant) wants(t *testing.T, code int, args []string, says ...string) string {
	t.Helper()
	var out bytes.Buffer
	if got := Run(t.Context(), args, &out, &out, p...); got != code {
		t.Fatalf("%v: exit code %d, want %d:\n%s", args, got, code, &out)
	}
	for _, text := range says {
		if !strings.Contains(out.String(), text) {
			t.Errorf("%v does not say %q:\n%s", args, text, &out)
		}
	}
	return out.String()
}

func words(args ...string) []string { return args }

func filesOf(t *testing.T, dir string) map[string]string {
	t.Helper()
	files := map[string]string{}
	must(t, filepath.WalkDir(dir, func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			data, readErr := os.ReadFile(path)
			files[path], err = string(data), readErr
		}
		return err
	}))
	return files
}

func columnsOf(t *testing.T, table []byte) map[string][]string {
	t.Helper()
	records, err := csv.NewReader(bytes.NewReader(table)).ReadAll()
	must(t, err)
	columns := map[string][]string{}
	for _, record := range records[1:] {
		for i, name := range records[0] {
			columns[name] = append(columns[name], record[i])
		}
	}
	return columns
}

func TestReleasedFolderOutlivesNewColumns(t *testing.T) {
	later := variant{WithModel(grown.New())}
	dir, upgraded := copyOf(t, released+"/half-done"), filepath.Join(t.TempDir(), "new")
	later.wants(t, 0, words("status", dir), "30 of 60 runs done")
	later.wants(t, 1, words("verify", dir, "--all"), "30 of 30 runs were simulated again, with the same bits")
	later.wants(t, 0, words("run", dir, "--no-report"), "30 new runs")
	later.wants(t, 0, words("run", dir, "--reps", "6", "--set", "price_per_mj=2"), "30 new runs")
	later.wants(t, 0, words("verify", dir, "--all"), "90 of 90")
	want, err := os.ReadFile(released + "/half-six-reps.csv")
	must(t, err)
	if !bytes.Equal(exported(t, dir), want) {
		t.Error("the rows are not those that the release gave")
	}
	m, err := output.Folder{FS: output.OS(), Dir: dir}.Manifest()
	must(t, err)
	if releases := m.Releases(); m.ToolVersion != "0.1.0" || len(releases) != 2 || releases[0] != "0.1.0" {
		t.Errorf("made by %s, added to by %v", m.ToolVersion, releases)
	}

	before := filesOf(t, dir)
	later.wants(t, 2, words("run", dir, "--set", "price_per_mj=2,3"),
		"no column for price_per_mj", "upgrade "+dir+" -o NEW")
	later.wants(t, 0, words("upgrade", dir, "-o", upgraded), "price_per_mj", "cost")
	later.wants(t, 2, words("upgrade", dir, "-o", upgraded), "not empty")
	if !maps.Equal(filesOf(t, dir), before) {
		t.Error("the original has changed")
	}
	got := columnsOf(t, exported(t, upgraded))
	for name, values := range columnsOf(t, want) {
		if !slices.Equal(got[name], values) {
			t.Errorf("the upgrade has changed %s", name)
		}
	}
	if !slices.Equal(slices.Compact(got["price_per_mj"]), words("2.0")) ||
		!slices.Equal(slices.Compact(got["cost"]), words("")) {
		t.Errorf("the old runs have the prices %v and the costs %v", got["price_per_mj"], got["cost"])
	}
	later.wants(t, 0, words("verify", upgraded, "--all"), "90 of 90")
	later.wants(t, 0, words("run", upgraded, "--set", "price_per_mj=2,3"), "90 new runs")
	later.wants(t, 0, words("verify", upgraded, "--all"), "180 of 180")
	later.wants(t, 0, words("report", upgraded, "--y", "cost"))
	variant{}.wants(t, 2, words("run", upgraded), "price_per_mj")
}

func TestReleasedFolderIsRepaired(t *testing.T) {
	later, dir := variant{WithModel(grown.New())}, copyOf(t, released+"/half-done")
	parts, err := filepath.Glob(filepath.Join(dir, "runs", "*"))
	must(t, err)
	must(t, os.Truncate(parts[0], 100))
	later.wants(t, 1, words("upgrade", dir, "-o", filepath.Join(t.TempDir(), "new")), "is damaged")
	later.wants(t, 0, words("run", dir, "--no-report"), "set-aside", "45 new runs")
	later.wants(t, 0, words("verify", dir, "--all"), "60 of 60")
}

func TestFolderOfAnOlderModelUpgradesForReading(t *testing.T) {
	later, dir := variant{WithModel(grown.New())}, filepath.Join(t.TempDir(), "new")
	later.wants(t, 0, words("upgrade", released+"/../format-1", "-o", dir), "cost")
	later.wants(t, 0, words("status", dir), "48 of 48 runs done, complete")
	later.wants(t, 2, words("run", dir), "version 1")
}

type floorPolicy struct {
	floor   float64
	version int
}

func (p floorPolicy) Start(*engine.Chip) engine.Rules { return engine.Rules{SpeedFloor: p.floor} }

func (p floorPolicy) Version() int { return p.version }

func TestEditedPluginIsRefusedByName(t *testing.T) {
	with := func(p floorPolicy) variant { return variant{WithPolicy("mine", func() engine.Policy { return p })} }
	spec := filepath.Join(t.TempDir(), "spec.yaml")
	const specText = "reps: 4\nparams: {policy: [la-dvs, mine], utilization: [0.2, 0.4], horizon_ms: 200}"
	must(t, os.WriteFile(spec, []byte(specText), 0o666))
	for _, version := range []int{0, 1} {
		dir := t.TempDir()
		run := words("run", spec, "-o", dir, "--no-report")
		with(floorPolicy{0.5, version}).wants(t, 0, run)
		before := filesOf(t, dir)
		for _, more := range [][]string{nil, {"--reps", "8"}, {"--reps", "8", "--shard", "1/2"}} {
			with(floorPolicy{0.6, version}).wants(t, 2, append(run, more...),
				"its runs with policy=mine no longer come out the same")
			with(floorPolicy{0.5, 2}).wants(t, 2, append(run, more...), "policy=mine are of", "version")
		}
		with(floorPolicy{0.5, 2}).wants(t, 1, words("verify", dir), "policy=mine are of version")
		if !maps.Equal(filesOf(t, dir), before) {
			t.Error("a refusal has changed the folder")
		}
		with(floorPolicy{0.5, version}).wants(t, 0, append(run, "--reps", "8"), "16 new runs")
	}
}

// released2 holds what release 0.2.0 wrote. Never make it again.
const released2 = "../../../experiments/testdata/released-0.2.0"

// statusOf returns the status of a folder of the second release. Its numbers of outdated runs move with the table of
// corrections, so the tests take them from here. Too many would mean that a correction names runs that it leaves alone.
func statusOf(t *testing.T, dir string) sweep.Status {
	t.Helper()
	results, err := sweep.Open(t.Context(), experiments.New(), dir)
	must(t, err)
	status := results.Status
	if status.Outdated == nil || status.Outdated.Runs > status.Done/4 {
		t.Fatalf("a few of the %d runs should be outdated, and these are: %+v", status.Done, status.Outdated)
	}
	return status
}

// changedRows counts the rows in which a table differs from an earlier one, in the columns that the earlier one has.
func changedRows(t *testing.T, earlier, later map[string][]string) (count int64) {
	t.Helper()
	if got, want := len(later["rep"]), len(earlier["rep"]); got != want {
		t.Fatalf("there are %d rows, want %d", got, want)
	}
	names := slices.Collect(maps.Keys(earlier))
	for row := range earlier["rep"] {
		if slices.ContainsFunc(names, func(name string) bool { return later[name][row] != earlier[name][row] }) {
			count++
		}
	}
	return count
}

func TestSecondReleaseOpensUpgradesResumesAndExtends(t *testing.T) {
	half, whole := statusOf(t, released2+"/half-done"), statusOf(t, released2+"/whole")
	releasedRows := columnsOf(t, exported(t, released2+"/whole"))
	current := half.Done - half.Outdated.Runs
	for _, later := range []variant{{}, {WithModel(grown.New())}} {
		old, dir := copyOf(t, released2+"/half-done"), filepath.Join(t.TempDir(), "new")
		before := filesOf(t, old)
		later.wants(t, 1, words("verify", old, "--all"),
			fmt.Sprintf("ok: %d of 114 runs were simulated again", current), "incomplete", "cc-rm-budget")
		later.wants(t, 2, words("run", old), "must not mix", "upgrade "+old+" -o NEW")
		later.wants(t, 0, words("upgrade", old, "-o", dir),
			fmt.Sprintf("%d of 114 runs were outdated and were simulated again; %d were", half.Outdated.Runs, current))
		if !maps.Equal(filesOf(t, old), before) {
			t.Error("the original has changed")
		}
		later.wants(t, 0, words("run", dir, "--no-report"), "174 new runs")
		if changed := changedRows(t, releasedRows, columnsOf(t, exported(t, dir))); changed > whole.Outdated.Runs {
			t.Errorf("%d rows are not what the release gave, but only %d are outdated", changed, whole.Outdated.Runs)
		}
		later.wants(t, 0, words("verify", dir, "--all"), "288 of 288")
		later.wants(t, 0, words("run", dir, "--reps", "11", "--no-report"), "new runs")
		later.wants(t, 0, words("effects", dir, "--y", "energy_mj"), "exec_ratio")
		summary := later.wants(t, 0, words("summary", dir, "--y", "safe"), "share safe")
		if strings.Contains(summary, "outdated") {
			t.Errorf("the copy has outdated runs:\n%s", summary)
		}
	}
}

func TestOutdatedFolderOpensWholeAndSaysSo(t *testing.T) {
	var stock variant
	dir := copyOf(t, released2+"/whole")
	outdated := statusOf(t, dir).Outdated
	notice := words(outdated.Counts(), "cc-rm-budget", "study fixed policy=cc-rm", "upgrade "+dir+" -o NEW")
	warning := words("warning: ", outdated.Counts())
	stock.wants(t, 0, words("status", dir), append(notice, "288 of 288 runs done, complete")...)
	stock.wants(t, 0, words("status", dir, "--json"), append(warning, `"name": "cc-rm-budget"`)...)
	stock.wants(t, 0, words("summary", dir), notice...)
	stock.wants(t, 0, words("summary", dir, "--over", "policy", "--format", "csv"), notice...)
	stock.wants(t, 0, words("export", dir, "-o", filepath.Join(t.TempDir(), "runs.csv")), warning...)
	stock.wants(t, 0, words("run", dir, "--no-report"), append(warning, "nothing to run")...)
	stock.wants(t, 0, words("worst", dir), warning...)
	stock.wants(t, 0, words("compare", dir, dir), warning...)
	stock.wants(t, 0, words("sim", dir, "--study", "fixed", "--set", "policy=cc-rm"), "the stored row may differ")
	sameBits := fmt.Sprintf("ok: %d of 288 runs were simulated again", 288-outdated.Runs)
	out := stock.wants(t, 1, words("verify", dir, "--all"), append(notice, sameBits)...)
	if strings.Contains(out, "damaged") || strings.Contains(out, "now comes out") {
		t.Errorf("a corrected run is taken for a fault:\n%s", out)
	}
}

// beforeCorrections is the model without its table of corrections, so its parts list none.
type beforeCorrections struct{ *experiments.Model }

func (b beforeCorrections) Describe() sweep.Description {
	d := b.Model.Describe()
	d.Corrections = nil
	return d
}

func TestReportWarnsOfOutdatedRunsAtItsTop(t *testing.T) {
	dir, spec := t.TempDir(), filepath.Join(t.TempDir(), "spec.yaml")
	must(t, os.WriteFile(spec, []byte("reps: 2\nparams: {scheduler: rm, policy: cc-rm, horizon_ms: 100}"), 0o666))
	for _, program := range []variant{{WithModel(beforeCorrections{experiments.New()})}, {}} {
		program.wants(t, 0, words("run", spec, "-o", dir), "report: ")
	}
	page, err := os.ReadFile(reportPath(dir))
	must(t, err)
	if top, _, _ := strings.Cut(string(page), "The means are over"); !strings.Contains(top, "cc-rm-budget") {
		t.Error("the page that was drawn before the correction has stayed")
	}
}

func TestMisreadFoldersOfTheFirstReleaseUpgrade(t *testing.T) {
	var stock variant
	fileOf := map[string]string{"misread-units": "mixed-units.csv", "misread-simso": "overload-wcet.xml"}
	for name, file := range fileOf {
		old, dir, fresh := copyOf(t, released+"/"+name), filepath.Join(t.TempDir(), "new"), t.TempDir()
		stock.wants(t, 0, words("status", old), "2 outdated runs of 1 point", "task_file="+file)
		stock.wants(t, 0, words("upgrade", old, "-o", dir), "2 of ", "were outdated and were simulated again")
		stock.wants(t, 0, words("run", dir, "--no-report"), "new runs")
		stock.wants(t, 0, words("verify", dir, "--all"))
		stock.wants(t, 0, words("run", old, "-o", fresh, "--no-report"))
		got, want := columnsOf(t, exported(t, dir))["energy_mj"], columnsOf(t, exported(t, fresh))["energy_mj"]
		if !slices.Equal(got, want) {
			t.Errorf("%s has the energies %v, want %v", name, got, want)
		}
	}
}

// taskFilesFolder holds runs of three task files, made by release 0.2.0. Today one of them has jitter,
// one is placed globally, and one has columns of locks that call for a warning. Never make it again.
const taskFilesFolder = "../../../experiments/testdata/released-0.2.0/task-files"

func TestCompareShowsWhatACorrectedReaderMoved(t *testing.T) {
	var stock variant
	old, dir := copyOf(t, taskFilesFolder), filepath.Join(t.TempDir(), "new")
	stock.wants(t, 0, words("upgrade", old, "-o", dir), "4 of ")
	for _, args := range [][]string{{"compare", old, dir}, {"compare", dir, old}} {
		stock.wants(t, 1, args, "6 runs are shared", "other values for", "placement", "policy", "deadline_misses")
	}
}

func TestAnEarlierFolderGetsTodaysWarnings(t *testing.T) {
	const warning = "WARNING: the simulator and its tests do not model"
	var stock variant
	fresh := t.TempDir()
	stock.wants(t, 0, words("run", taskFilesFolder, "-o", fresh, "--no-report"), warning)
	if said := stock.wants(t, 0, words("summary", fresh)); strings.Count(said, warning) != 1 {
		t.Errorf("a folder of today does not have the warning once:\n%s", said)
	}
	old := copyOf(t, taskFilesFolder)
	stock.wants(t, 0, words("status", old), warning)
	stock.wants(t, 0, words("summary", old), warning)
}
