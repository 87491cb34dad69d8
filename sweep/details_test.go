package sweep

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/detail"
)

// An echo gives a run's cost as the value of each of its rows. It asks its function how many batches of how many rows.
type echo struct {
	Simulator
	shape func(count int) (batches, rows int)
	last  []float64
}

var echoColumns = []output.Column{{Name: "echo", Type: output.Float}}

func echoDetail(model Model, shape func(count int) (batches, rows int)) Detail {
	return Detail{Model: model, Columns: echoColumns, NewInspector: func(first *Replay) Inspector {
		return &echo{Simulator: first.Model().NewSimulator(), shape: shape}
	}}
}

// rowsByCount gives a run 0, 1 or 2 rows, as its metric count says.
func rowsByCount(count int) (batches, rows int) { return 1, count }

func oneRow(int) (batches, rows int) { return 1, 1 }

func (e *echo) Run(ctx context.Context, p *Point, seed uint64, metrics []float64) error {
	e.last = metrics
	return e.Simulator.Run(ctx, p, seed, metrics)
}

func (e *echo) Rows(_ context.Context, _ *Replay, yield func(*output.Batch) error) (note string, err error) {
	batches, count := e.shape(int(e.last[1]))
	rows := output.NewBatch(echoColumns)
	rows.Append(0, output.Cell{Number: e.last[0]}, count)
	for i := 0; i < batches && err == nil; i++ {
		err = yield(rows)
	}
	if count == 0 {
		note = "a run has no rows"
	}
	return note, err
}

func linesOf(t *testing.T, table output.Table, err error) []string {
	t.Helper()
	must(t, err)
	var text strings.Builder
	must(t, table.WriteCSV(&text))
	return strings.Fields(text.String())
}

// wantEchoes checks the table of rowsByCount against the export of runs.
func wantEchoes(t *testing.T, results *Results, workers int) {
	t.Helper()
	table, err := results.Runs(t.Context())
	runs := linesOf(t, table, err)
	cost := slices.Index(strings.Split(runs[0], ","), "cost")
	want := []string{strings.Split(runs[0], "cost")[0] + "echo"}
	rowless := 0
	for _, line := range runs[1:] {
		cells := strings.Split(line, ",")
		count := int(cells[cost+1][0] - '0')
		want = append(want, slices.Repeat([]string{strings.Join(cells[:cost+1], ",")}, count)...)
		if count == 0 {
			rowless++
		}
	}
	var notes []string
	var last Progress
	table, err = results.Details(t.Context(), echoDetail(toy{}, rowsByCount), DetailOptions{
		Workers: workers, Note: func(text string) { notes = append(notes, text) },
		Progress: func(p Progress) { last = p },
	})
	if got := linesOf(t, table, err); !slices.Equal(got, want) {
		t.Errorf("%d workers: got %d lines, want %d, or others", workers, len(got), len(want))
	}
	total := int64(len(runs) - 1)
	if last != (Progress{Total: total, New: total}) {
		t.Errorf("the progress ends at %+v, want %d runs", last, total)
	}
	wantNote := fmt.Sprintf("a run has no rows. This concerns %d of %d runs, and the first is: ", rowless, total)
	if len(notes) != 1 || !strings.HasPrefix(notes[0], wantNote) {
		t.Errorf("the notes are %q, want %q", notes, wantNote)
	}
}

func TestDetailsAreOfTheStoredRunsInTheirOrder(t *testing.T) {
	withFailures := t.TempDir()
	keepGoing(t, parse(t, faulty(new(atomic.Int64)), faultySpec), withFailures, Options{})
	const precise = "{reps: 4, precision: {metric: cost, ci95: 0.05, max_reps: 500}, params: {size: [1, 3]}}"
	withMoreReps := oldFolder(t, Shard{}, precise)
	if done := openDir(t, withMoreReps).Status.Done; done <= 8 {
		t.Fatalf("the precision has added no reps to its %d runs", done)
	}
	for _, dir := range []string{
		withFailures, withMoreReps, oldFolder(t, Shard{Index: 1, Count: 3}, growingSpec("a, b", "1, 2, 5", 90, true)),
	} {
		for _, workers := range []int{1, 2, 7} {
			wantEchoes(t, openDir(t, dir), workers)
		}
	}
}

func TestDetailsOfSomeRuns(t *testing.T) {
	whole := openDir(t, oldFolder(t, Shard{}, "{reps: 40, params: {method: [a, b], size: [1, 2]}}"))
	for _, where := range []string{`method == "b"`, "cost > 0.3 and rep != 7"} {
		some, err := whole.WhereRuns(t.Context(), where)
		must(t, err)
		wantEchoes(t, some, 3)
	}
	// Only method b is outdated for the later model.
	current, err := whole.Where(t.Context(), `method == "a"`)
	must(t, err)
	table, err := current.Details(t.Context(), echoDetail(mended{}, oneRow), DetailOptions{})
	if rows := len(linesOf(t, table, err)) - 1; rows != 80 {
		t.Errorf("beside outdated runs, there are %d rows, want 80", rows)
	}
}

// The export of runs comes in several batches here, and a point goes on from one to the next.
func TestDetailsOfManyRuns(t *testing.T) {
	results := openDir(t, oldFolder(t, Shard{}, "{reps: 35000, params: {size: [1, 2]}}"))
	table, err := results.Runs(t.Context())
	must(t, err)
	runs := numbersOf(t, table)
	table, err = results.Details(t.Context(), echoDetail(toy{}, oneRow), DetailOptions{})
	must(t, err)
	got := numbersOf(t, table)
	for own, stored := range map[string]string{"rep": "rep", "size": "size", "echo": "cost"} {
		if len(got[own]) != 70000 || !slices.Equal(got[own], runs[stored]) {
			t.Errorf("the %d values of %s are not the runs' %s", len(got[own]), own, stored)
		}
	}
}

// Parquet keeps the batches as row groups, so these must end at the same rows too.
func TestDetailsHaveTheSameBytesForAnyWorkers(t *testing.T) {
	results := openDir(t, oldFolder(t, Shard{}, "{reps: 50, params: {size: [1, 2]}}"))
	files := map[string]bool{}
	for _, workers := range []int{1, 3, 16} {
		d := echoDetail(toy{}, func(count int) (int, int) { return 3, 500 * count })
		table, err := results.Details(t.Context(), d, DetailOptions{Workers: workers})
		must(t, err)
		path := filepath.Join(t.TempDir(), "rows.parquet")
		must(t, table.Save(path))
		content, err := os.ReadFile(path)
		must(t, err)
		files[string(content)] = true
	}
	if len(files) != 1 {
		t.Errorf("there are %d different files", len(files))
	}
}

// counted counts the rows that an inspector has got rid of.
type counted struct {
	Inspector
	rows *atomic.Int64
}

func (c counted) Rows(ctx context.Context, run *Replay, yield func(*output.Batch) error) (string, error) {
	return c.Inspector.Rows(ctx, run, func(b *output.Batch) error {
		defer c.rows.Add(int64(b.Rows()))
		return yield(b)
	})
}

func TestDetailsHoldLittleOfEndlessRuns(t *testing.T) {
	const workers, batchesRead = 3, 5
	var made atomic.Int64
	endless := echoDetail(toy{}, func(int) (int, int) { return 1 << 30, 1024 })
	d := endless
	d.NewInspector = func(first *Replay) Inspector { return counted{endless.NewInspector(first), &made} }
	results := openDir(t, oldFolder(t, Shard{}, "reps: 50"))
	table, err := results.Details(t.Context(), d, DetailOptions{Workers: workers})
	must(t, err)
	enough, read := errors.New("enough"), 0
	err = table.Batches(func(*output.Batch) error {
		for range 1000 {
			runtime.Gosched() // the workers get every chance to run ahead
		}
		if read++; read == batchesRead {
			return enough
		}
		return nil
	})
	if ahead := made.Load() - batchesRead*detail.BatchRows; !errors.Is(err, enough) || ahead > workers*detail.BatchRows {
		t.Errorf("the workers were %d rows ahead, and the error is %v", ahead, err)
	}
}

func TestDetailsThatFailHarmNoFile(t *testing.T) {
	dir := oldFolder(t, Shard{}, "{reps: 300, params: {size: [1, 2, 3]}}")
	interrupted, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	fromSize2 := func(fault func() error) Model {
		return toy{hook: func(_ context.Context, p *Point, _ uint64) error {
			if p.Int(toySize) < 2 {
				return nil
			}
			return fault()
		}}
	}
	for _, c := range []struct {
		ctx   context.Context
		model Model
		says  string
	}{
		{t.Context(), drifting{}, "rep 0: cost is stored as "},
		{t.Context(), fromSize2(func() error { return errors.New("broke") }), "{size=2}, rep 0: broke\nto replay it: "},
		{t.Context(), fromSize2(func() error { panic("boom") }), "{size=2}, rep 0: the model panicked: boom"},
		{interrupted, fromSize2(func() error { interrupt(); return nil }), "context canceled"},
	} {
		out := t.TempDir()
		must(t, os.WriteFile(filepath.Join(out, "rows.csv"), []byte("earlier"), 0o666))
		before := snapshotOf(t, out)
		table, err := openDir(t, dir).Details(c.ctx, echoDetail(c.model, rowsByCount), DetailOptions{Workers: 4})
		must(t, err)
		if err := table.Save(filepath.Join(out, "rows.csv")); err == nil || !strings.Contains(err.Error(), c.says) {
			t.Errorf("got %v, want %q", err, c.says)
		}
		if after := snapshotOf(t, out); !maps.Equal(after, before) {
			t.Errorf("%s: the folder now has %v", c.says, after)
		}
	}
}

func TestDetailsAreRefusedBeforeAnyReplay(t *testing.T) {
	dir := oldFolder(t, Shard{}, "{reps: 2, params: {method: [a, b]}}")
	_, err := openDir(t, dir).Details(t.Context(), echoDetail(mended{}, rowsByCount), DetailOptions{})
	wantRefusal(t, err, "2 outdated runs", "cheap-b", "upgrade "+dir+" -o NEW")
	_, err = openDir(t, dir).Details(t.Context(), echoDetail(toy{version: 7}, rowsByCount), DetailOptions{})
	wantRefusal(t, err, "only that release can simulate its runs")

	part := partsOf(t, dir)[0]
	content, err := os.ReadFile(part)
	must(t, err)
	content[20] ^= 1
	must(t, os.WriteFile(part, content, 0o666))
	_, err = openDir(t, dir).Details(t.Context(), echoDetail(toy{}, rowsByCount), DetailOptions{})
	if err == nil || !strings.Contains(err.Error(), part) {
		t.Errorf("with a changed part: %v", err)
	}
}

func TestADetailsColumnGivesWayToAParameter(t *testing.T) {
	d := echoDetail(toy{}, oneRow)
	d.Columns = []output.Column{{Name: "size", Type: output.Float}}
	var notes []string
	options := DetailOptions{Note: func(text string) { notes = append(notes, text) }}
	table, err := openDir(t, oldFolder(t, Shard{}, "reps: 1")).Details(t.Context(), d, options)
	if header := linesOf(t, table, err)[0]; header != "study,rep,seed,seeding,method,size,rate,gain,menu,file,size_" {
		t.Errorf("the header is %s", header)
	}
	if len(notes) != 1 || !strings.HasSuffix(notes[0], "is called size_") {
		t.Errorf("the notes are %q", notes)
	}
}
