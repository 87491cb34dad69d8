package sweep

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/execute"
	"github.com/rtsweep/rtsweep/sweep/internal/spec"
)

func TestResumeAndExtend(t *testing.T) {
	dir := t.TempDir()
	for _, step := range []struct {
		spec      string
		wantAdded int64
	}{
		{"reps: 3\nparams: {size: [1, 2], method: [a, b]}", 12},
		{"reps: 3\nparams: {size: [1, 2], method: [a, b]}", 0},
		{"# reordered\nparams: {method: [b, a], rate: 0.50, size: [2, 1]}\nreps: 3\nname: other", 0},
		{"reps: 5\nparams: {size: [1, 2], method: [a, b]}", 8},
		{"reps: 5\nparams: {size: [1, 2], method: [a, b], rate: [0.5, 1]}", 20},
		{"reps: 5\nparams: {size: [1, 2], method: [a, b], rate: [0.5, 1]}\nstudies: {main: {}, more: {reps: 1}}", 8},
	} {
		before := partsOf(t, dir)
		if got := complete(t, parse(t, toy{}, step.spec), dir, Options{}); got.New != step.wantAdded ||
			!openDir(t, dir).Status.Complete {
			t.Errorf("%q: %+v, want %d new", step.spec, got, step.wantAdded)
		}
		if slices.ContainsFunc(before, func(part string) bool { return !spec.IsFile(part) }) {
			t.Errorf("%q: a part is gone", step.spec)
		}
	}
}

func TestRefusals(t *testing.T) {
	dir, input := t.TempDir(), filepath.Join(t.TempDir(), "in.txt")
	must(t, os.WriteFile(input, []byte("one"), 0o666))
	const spec = "reps: 3\nparams: {size: [1, 2], method: [a, b]}\n"
	complete(t, parse(t, toy{}, spec, "file="+input), dir, Options{})
	wantRows, wantSummary := contents(t, dir)
	refused := func(plan *Plan, dir, want string) {
		t.Helper()
		if _, err := plan.Run(t.Context(), dir, Options{}); !errors.Is(err, ErrBadInput) ||
			!strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
	for other, want := range map[string]string{
		strings.Replace(spec, "reps: 3", "reps: 2", 1): "rep 2 stored, and the spec has reps: 2; raise reps",
		strings.Replace(spec, "[1, 2]", "[1, 3]", 1):   "has runs with size=2; put that back",
		spec + "seed: 2":              "with seed 1, and the spec has seed 2",
		spec + "seeding: independent": "with seeding common",
		spec + "studies: {x: {}}":     "it has no study main",
	} {
		refused(parse(t, toy{}, other, "file="+input), dir, want)
	}
	refused(parse(t, toy{version: 1}, spec, "file="+input), dir, "toy version 0, and this is toy version 1")
	must(t, os.WriteFile(input, []byte("two"), 0o666))
	refused(parse(t, toy{}, spec, "file="+input), dir, "the content of "+filepath.ToSlash(input)+" has changed")
	checkSame(t, dir, wantRows, wantSummary)

	// The folder's own copy of the file still serves.
	if count, err := openDir(t, dir).Rerun(t.Context(), toy{}, true, 2); count != 12 || err != nil {
		t.Errorf("%d runs again, %v", count, err)
	}
	for _, name := range []string{"thesis.tex", "manifest.json", "runs/mine.parquet", "inputs/x", ".git/x"} {
		other := t.TempDir()
		must(t, os.MkdirAll(filepath.Dir(filepath.Join(other, name)), 0o777))
		must(t, os.WriteFile(filepath.Join(other, name), []byte("{}"), 0o666))
		refused(parse(t, toy{}, spec), other, "not part of a sweep's results")
		if entries, _ := os.ReadDir(other); len(entries) != 1 {
			t.Errorf("beside %s there is now %v", name, entries)
		}
	}
}

func copyParts(t *testing.T, from, to, prefix string) {
	for _, part := range partsOf(t, from) {
		data, err := os.ReadFile(part)
		must(t, err)
		must(t, os.WriteFile(filepath.Join(to, "runs", prefix+filepath.Base(part)), data, 0o666))
	}
}

func TestPartsCopiedTogether(t *testing.T) {
	plan, whole, first, second := parse(t, toy{},
		growingSpec("a, b", "1, 2, 3", 7, true)), t.TempDir(), t.TempDir(), t.TempDir()
	complete(t, plan, whole, Options{})
	wantRows, wantSummary := contents(t, whole)
	complete(t, plan, first, Options{Shard: Shard{0, 2}})
	complete(t, plan, second, Options{Shard: Shard{1, 2}})
	if s := openDir(t, first).Status; s.Complete || s.Done+openDir(t, second).Status.Done != s.Total ||
		!strings.HasPrefix(s.Gaps[0].Reps, "3-") {
		t.Errorf("%+v", s)
	}
	copyParts(t, second, first, "node2-")
	checkSame(t, first, wantRows, wantSummary)

	copyParts(t, whole, first, "")
	if err := openDir(t, first).Sound(); err == nil || !strings.Contains(err.Error(), "duplicates runs of") {
		t.Errorf("got %v", err)
	}
	complete(t, plan, first, Options{})
	checkSame(t, first, wantRows, wantSummary)

	otherSeed := t.TempDir()
	complete(t, parse(t, toy{}, "seed: 9\n"+growingSpec("a", "1", 7, false)), otherSeed, Options{})
	copyParts(t, otherSeed, first, "")
	if _, err := openDir(t, first).Summarize(t.Context()); err == nil ||
		!strings.Contains(err.Error(), "7 runs of another spec") {
		t.Errorf("got %v", err)
	}
}

func TestDamagedPart(t *testing.T) {
	for name, damage := range map[string]func([]byte) []byte{
		"cut": func(b []byte) []byte { return b[:len(b)/2] }, "empty": func([]byte) []byte { return nil },
		"flipped": func(b []byte) []byte { b[40] ^= 4; return b },
	} {
		plan, dir := parse(t, toy{}, growingSpec("a, b", "1, 2", 10, false)), t.TempDir()
		complete(t, plan, dir, Options{Shard: Shard{0, 2}})
		part := partsOf(t, dir)[0]
		complete(t, plan, dir, Options{})
		wantRows, wantSummary := contents(t, dir)
		data, err := os.ReadFile(part)
		must(t, errors.Join(err, os.WriteFile(part, damage(data), 0o666)))

		results := openDir(t, dir)
		if _, err := results.Summarize(t.Context()); err == nil || !strings.Contains(err.Error(), part+" is damaged") ||
			results.Status.Done != 20 {
			t.Errorf("%s: %v, with %d done", name, err, results.Status.Done)
		}
		warning := ""
		if got := complete(t, plan, dir, Options{Warn: func(w string) { warning = w }}); got.New != 20 ||
			!strings.Contains(warning, "set-aside") {
			t.Errorf("%s: %+v, %q", name, got, warning)
		}
		checkSame(t, dir, wantRows, wantSummary)
	}
}

// drifting has toy's name and version, and other results.
type drifting struct{ toy }

func (d drifting) NewSimulator() Simulator { return d }

func (d drifting) Run(ctx context.Context, p *Point, seed uint64, metrics []float64) error {
	err := d.toy.Run(ctx, p, seed, metrics)
	metrics[0] = math.Nextafter(metrics[0], 0)
	return err
}

func TestRerunSeesOneBit(t *testing.T) {
	dir := t.TempDir()
	complete(t, parse(t, toy{}, growingSpec("a, b", "1, 2", 100, false)), dir, Options{})
	if count, err := openDir(t, dir).Rerun(t.Context(), toy{}, false, 2); count != 64 || err != nil {
		t.Errorf("%d runs again, %v", count, err)
	}
	if _, err := openDir(t, dir).Rerun(t.Context(), drifting{}, false, 2); err == nil ||
		!strings.Contains(err.Error(), "and now comes out as") {
		t.Errorf("got %v", err)
	}
}

func TestSummaryPairsByRep(t *testing.T) {
	// Several row groups, and the baseline in other parts than what it is paired with.
	const reps = 3 * execute.GroupRows / 2
	dir := t.TempDir()
	complete(t, parse(t, toy{}, fmt.Sprint("reps: ", reps, "\nparams: {method: b, gain: [2, 5]}")), dir, Options{})
	complete(t, parse(t, toy{},
		fmt.Sprint("reps: ", reps, "\nbaseline: {method: a}\nparams: {method: [a, b], gain: [2, 5]}")), dir, Options{})
	results := openDir(t, dir)
	summary, err := results.Summarize(t.Context())
	must(t, err)
	table, err := results.Runs(t.Context())
	must(t, err)
	rows := output.NewBatch(table.Columns)
	must(t, table.Batches(func(b *output.Batch) error { rows.AppendBatch(b); return nil }))
	costs, troubled := rows.Numbers[rows.Index("cost")], int64(0)
	for _, count := range rows.Numbers[rows.Index("count")] {
		troubled += int64(min(count, 1))
	}
	if summary.Table.Rows() != 3 || summary.Troubled["count"] != troubled {
		t.Fatalf("%d points, and %d troubled runs of %d", summary.Table.Rows(), summary.Troubled["count"], troubled)
	}
	for point := range 3 {
		own, ratios := costs[point*reps:][:reps], make([]float64, reps)
		for rep := range ratios {
			ratios[rep] = own[rep] / costs[rep]
		}
		const t975 = 1.9600605 // for these many reps
		for column, want := range map[string]float64{
			"n": reps, "cost_mean": stat.Mean(own, nil), "cost_ci95": t975 * stat.StdDev(own, nil) / math.Sqrt(reps),
			"cost_ratio": stat.Mean(ratios, nil), "cost_ratio_ci95": t975 * stat.StdDev(ratios, nil) / math.Sqrt(reps),
		} {
			if got := summary.Table.Cell(point,
				summary.Table.Index(column)).Number; !(math.Abs(got-want) <= 1e-7*want) {
				t.Errorf("point %d: %s = %v, want %v", point, column, got, want)
			}
		}
	}
}

func TestLateShardKeepsAnExtension(t *testing.T) {
	dir := t.TempDir()
	complete(t, parse(t, toy{}, "reps: 8"), dir, Options{Shard: Shard{0, 4}})
	complete(t, parse(t, toy{}, "reps: 4"), dir, Options{Shard: Shard{1, 2}})
	if s := openDir(t, dir).Status; s.Done != 4 || s.Total != 8 {
		t.Errorf("%+v", s)
	}
}

func TestVersionsOfAnInputNeverMix(t *testing.T) {
	input, dirs := filepath.Join(t.TempDir(), "in.txt"), []string{t.TempDir(), t.TempDir()}
	var plan *Plan
	for i, dir := range dirs {
		must(t, os.WriteFile(input, []byte{byte(i)}, 0o666))
		plan = parse(t, toy{}, "reps: 4", "file="+input)
		complete(t, plan, dir, Options{Shard: Shard{i, 2}})
	}
	copyParts(t, dirs[0], dirs[1], "")
	if _, err := plan.Run(t.Context(), dirs[1], Options{}); err == nil ||
		!strings.Contains(err.Error(), "other content") || openDir(t, dirs[1]).Sound() == nil {
		t.Errorf("got %v", err)
	}
}

func TestRivalSeedInANewFolder(t *testing.T) {
	dir, rival := t.TempDir(), parse(t, toy{}, "seed: 2")
	plan := parse(t, toy{hook: func(context.Context, *Point, uint64) error { return rival.Snapshot(dir) }}, "seed: 1")
	if _, err := plan.Run(t.Context(), dir, Options{}); !errors.Is(err, ErrBadInput) || len(partsOf(t, dir)) > 0 {
		t.Errorf("%v, with parts %v", err, partsOf(t, dir))
	}
}

func TestOpensWithoutItsTableOfPoints(t *testing.T) {
	dir := t.TempDir()
	complete(t, parse(t, toy{}, growingSpec("a, b", "1, 2", 3, true)), dir, Options{})
	must(t, os.RemoveAll(filepath.Join(dir, "plan")))
	if results, err := Open(t.Context(), toy{}, dir); err != nil || !results.Status.Complete {
		t.Error(err)
	}
}
