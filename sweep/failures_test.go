package sweep

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/rtsweep/rtsweep/output"
)

func isUnlucky(p *Point, seed uint64) bool {
	return (seed>>20+uint64(p.Int(toySize))*uint64(p.Text(toyMethod)[0]))%7 == 0
}

// faulty returns a model that fails about one run in seven, some of them by a panic.
func faulty(calls *atomic.Int64) toy {
	return toy{hook: func(_ context.Context, p *Point, seed uint64) error {
		calls.Add(1)
		switch {
		case !isUnlucky(p, seed):
			return nil
		case seed%2 == 0:
			panic("boom")
		}
		return errors.New("broke")
	}}
}

// unluckyRuns lists the runs of a plan that the faulty model fails, in the order of [Results.Failures].
func unluckyRuns(plan *Plan) (runs []string) {
	for index := range plan.plan.Entries {
		point := plan.plan.Point(index)
		for rep := range point.Study.Reps {
			if p := publicPoint(&point.Point); isUnlucky(p, point.Seed(rep)) {
				runs = append(runs, fmt.Sprintf("%d %s %d", p.Int(toySize), p.Text(toyMethod), rep))
			}
		}
	}
	return runs
}

func failedRuns(t *testing.T, dir string, wantAttempts int64) (runs []string) {
	t.Helper()
	failures, err := openDir(t, dir).Failures(t.Context())
	must(t, err)
	for _, f := range failures {
		runs = append(runs, fmt.Sprintf("%d %s %d", f.Params["size"], f.Params["method"], f.Rep))
		isExplained := f.Message == "broke" || strings.HasPrefix(f.Message, "the model panicked: boom")
		if f.Cause != "error" || !isExplained || f.Attempts != wantAttempts {
			t.Fatalf("got %+v, want %d attempts", f, wantAttempts)
		}
	}
	return runs
}

// recordsIn counts the rows in failures/, as pandas would find them.
func recordsIn(t *testing.T, dir string) (records int) {
	t.Helper()
	parts, _, err := osFolder(dir).AnnexParts(output.Failures)
	must(t, err)
	for _, part := range parts {
		records += len(slices.Concat(part.Groups...))
	}
	return records
}

func keepGoing(t *testing.T, plan *Plan, dir string, options Options) Progress {
	t.Helper()
	options.KeepGoing, options.fs = true, unsyncedFS{output.OS()}
	progress, err := plan.Run(t.Context(), dir, options)
	if !errors.Is(err, ErrFailedRuns) {
		t.Errorf("got %v", err)
	}
	return progress
}

const faultySpec = "reps: 60\nbaseline: {method: a}\nparams: {size: [1, 2, 3], method: [a, b, c]}"

func TestFailedRunsAreListedAndThenMended(t *testing.T) {
	var calls atomic.Int64
	dir, clean, plan := t.TempDir(), t.TempDir(), parse(t, faulty(&calls), faultySpec)
	want := unluckyRuns(plan)
	failed := int64(len(want))
	progress := keepGoing(t, plan, dir, Options{Workers: 3, Retries: 2})
	if progress != (Progress{Total: 540, New: 540 - failed, Failed: failed}) || calls.Load() != 540+2*failed {
		t.Errorf("%+v after %d calls, with %d to fail", progress, calls.Load(), failed)
	}
	if got := failedRuns(t, dir, 3); !slices.Equal(got, want) || failed < 50 {
		t.Errorf("got %v, want %v", got, want)
	}
	summary, err := openDir(t, dir).Summarize(t.Context())
	must(t, err)
	for row, count := range summary.Table.Numbers[summary.Table.Index("n_failed")] {
		if count+summary.Table.Cell(row, summary.Table.Index("n")).Number != 60 {
			t.Errorf("row %d has n_failed %v", row, count)
		}
	}

	// Shards that try again at the same time leave one record of each run, once the folder is summarized.
	var shards sync.WaitGroup
	for index := range 3 {
		shards.Go(func() { keepGoing(t, plan, dir, Options{Shard: Shard{index, 3}}) })
	}
	shards.Wait()
	contents(t, dir)
	if got := failedRuns(t, dir, 4); !slices.Equal(got, want) || recordsIn(t, dir) != len(want) {
		t.Errorf("%d runs and %d records, want %d", len(got), recordsIn(t, dir), len(want))
	}
	if progress := keepGoing(t, plan, dir, Options{SkipFailed: true}); progress.Failed != failed {
		t.Errorf("%+v", progress)
	}
	failedRuns(t, dir, 4)

	mended := parse(t, toy{}, faultySpec)
	if progress := complete(t, mended, dir, Options{}); progress.New != failed || recordsIn(t, dir) != 0 {
		t.Errorf("%+v, and %d records", progress, recordsIn(t, dir))
	}
	complete(t, mended, clean, Options{})
	rows, summaryFile := contents(t, clean)
	checkSame(t, dir, rows, summaryFile)
}

func TestARetryThatSucceedsGivesTheCleanRow(t *testing.T) {
	var seen sync.Map
	flaky := toy{hook: func(_ context.Context, p *Point, seed uint64) error {
		if _, isRetry := seen.LoadOrStore(fmt.Sprint(p, seed), true); !isRetry && isUnlucky(p, seed) {
			return errors.New("not yet")
		}
		return nil
	}}
	dir, clean := t.TempDir(), t.TempDir()
	complete(t, parse(t, flaky, faultySpec), dir, Options{Retries: 1})
	complete(t, parse(t, toy{}, faultySpec), clean, Options{})
	rows, summary := contents(t, clean)
	checkSame(t, dir, rows, summary)
}

func TestFailuresOfDroppedPointsAreForgotten(t *testing.T) {
	model := toy{hook: func(_ context.Context, p *Point, _ uint64) error {
		return map[bool]error{true: errors.New("broke")}[p.Int(toySize) == 2]
	}}
	dir := t.TempDir()
	keepGoing(t, parse(t, model, "reps: 5\nparams: {size: [1, 2, 3]}"), dir, Options{})
	groups, err := openDir(t, dir).FailureGroups(t.Context())
	must(t, err)
	if len(groups) != 1 || groups[0].Runs != 5 || !slices.Equal(groups[0].Shared, []string{"size=2"}) {
		t.Errorf("%+v", groups)
	}
	complete(t, parse(t, model, "reps: 5\nparams: {size: [1, 3]}"), dir, Options{})
	if status := openDir(t, dir).Status; !status.Complete || status.Failed != 0 || recordsIn(t, dir) != 0 {
		t.Errorf("%+v", status)
	}
}

func TestASweepStopsEarlyOnlyIfAllOfTheGridFails(t *testing.T) {
	const spec = "reps: 100\nparams: {size: {from: 101, to: 150, step: 1}}"
	for _, good := range []int{0, 150} {
		var calls atomic.Int64
		model := toy{hook: func(_ context.Context, p *Point, _ uint64) error {
			calls.Add(1)
			return map[bool]error{false: errors.New("broke")}[p.Int(toySize) == good]
		}}
		progress, err := parse(t, model, spec).Run(t.Context(), t.TempDir(), Options{KeepGoing: true, Workers: 2})
		stoppedEarly := err != nil && strings.Contains(err.Error(), "stops early") && calls.Load() < 1000
		wentOn := errors.Is(err, ErrFailedRuns) && progress.New == 100 && progress.Failed == 4900
		if good == 0 && !stoppedEarly || good > 0 && !wentOn {
			t.Errorf("with size %d good: %+v after %d calls, %v", good, progress, calls.Load(), err)
		}
	}
}

func TestPrecisionCountsAFailedRepAsTried(t *testing.T) {
	const spec = "reps: 20\nparams: {size: [1, 2]}\nprecision: {metric: cost, ci95: 0.02, max_reps: 5000}"
	var calls atomic.Int64
	plan, whole, sharded := parse(t, faulty(&calls), spec), t.TempDir(), t.TempDir()
	progress := keepGoing(t, plan, whole, Options{})
	status := openDir(t, whole).Status
	if status.Total != progress.Total || status.Done+status.Failed != status.Total || calls.Load() != status.Total ||
		status.Total < 500 || len(status.Capped) > 0 {
		t.Fatalf("%+v, %+v, %d calls", progress, status, calls.Load())
	}
	for range plan.Rounds() {
		for index := range 2 {
			options := Options{Shard: Shard{index, 2}, KeepGoing: true, SkipFailed: true, fs: unsyncedFS{output.OS()}}
			_, _ = plan.Run(t.Context(), sharded, options) // the rows are compared below
		}
	}
	rows, summary := contents(t, whole)
	checkSame(t, sharded, rows, summary)
	failedRuns(t, sharded, 1)
	complete(t, parse(t, toy{}, spec), whole, Options{})
	if status := openDir(t, whole).Status; !status.Complete || recordsIn(t, whole) != 0 {
		t.Errorf("%+v", status)
	}
}

func TestNoFailureIsLostWhenAFileOperationFails(t *testing.T) {
	const spec = "reps: 12\nparams: {size: [1, 2]}"
	plan, first := parse(t, faulty(new(atomic.Int64)), spec), t.TempDir()
	keepGoing(t, plan, first, Options{Workers: 1})
	want := int64(len(unluckyRuns(plan)))
	for operation, isOver := 1, false; !isOver; operation++ {
		dir := t.TempDir()
		must(t, os.CopyFS(dir, os.DirFS(first)))
		fsys := newFaultyFS(operation, true)
		_, err := plan.Run(t.Context(), dir, Options{Workers: 1, KeepGoing: true, fs: fsys})
		isOver = errors.Is(err, ErrFailedRuns)
		if status := openDir(t, dir).Status; status.Failed != want || status.Done != 24-want || want == 0 {
			t.Fatalf("after a fault in operation %d (%v): %+v", operation, err, status)
		}
	}
}

func TestDamagedFailuresCountAsMissing(t *testing.T) {
	dir := t.TempDir()
	keepGoing(t, parse(t, faulty(new(atomic.Int64)), faultySpec), dir, Options{})
	paths, _ := filepath.Glob(filepath.Join(dir, "failures", "*"))
	must(t, os.Truncate(paths[0], 100))
	results := openDir(t, dir)
	_, _, err := results.CheckFiles()
	if err == nil || !strings.Contains(err.Error(), paths[0]) || results.Status.Failed > 0 {
		t.Errorf("%v, %+v", err, results.Status)
	}
}

// timed has a metric that never comes out the same.
type timed struct {
	toy
	clock    *atomic.Int64
	volatile bool
}

func (m timed) Describe() Description {
	d := m.toy.Describe()
	d.Metrics[3].Volatile = m.volatile
	return d
}

func (m timed) NewSimulator() Simulator { return m }

func (m timed) Run(ctx context.Context, p *Point, seed uint64, metrics []float64) error {
	err := m.toy.Run(ctx, p, seed, metrics)
	metrics[3] = float64(m.clock.Add(1))
	return err
}

func TestReplaysPassOverAVolatileMetric(t *testing.T) {
	for _, volatile := range []bool{true, false} {
		model, dir := timed{clock: new(atomic.Int64), volatile: volatile}, t.TempDir()
		complete(t, parse(t, model, "reps: 3"), dir, Options{})
		_, verifyErr := openDir(t, dir).Rerun(t.Context(), model, true, 1)
		_, resumeErr := parse(t, model, "reps: 4").Run(t.Context(), dir, Options{})
		if (verifyErr == nil) != volatile || (resumeErr == nil) != volatile {
			t.Errorf("volatile %v: %v, %v", volatile, verifyErr, resumeErr)
		}
	}
}
