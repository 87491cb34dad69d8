package sweep

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/rtsweep/rtsweep/output"
)

var errInjected = errors.New("no space left on device")

// faultyFS fails its Nth operation. If fatal, it fails all later ones too, as if
// the process had been killed there.
type faultyFS struct {
	output.FS
	left  atomic.Int64
	fatal bool
}

func newFaultyFS(n int, fatal bool) *faultyFS {
	f := &faultyFS{FS: unsyncedFS{output.OS()}, fatal: fatal}
	f.left.Store(int64(n))
	return f
}

func (f *faultyFS) try(path string, operation func() error) error {
	if left := f.left.Add(-1); left == 0 || left < 0 && f.fatal {
		return &fs.PathError{Op: "use", Path: path, Err: errInjected}
	}
	return operation()
}

func (f *faultyFS) open(path string, open func(string) (output.File, error)) (output.File, error) {
	file := faultyFile{fs: f, path: path}
	err := f.try(path, func() (err error) { file.File, err = open(path); return err })
	return file, err
}

func (f *faultyFS) Create(path string) (output.File, error) { return f.open(path, f.FS.Create) }
func (f *faultyFS) Open(path string) (output.File, error)   { return f.open(path, f.FS.Open) }
func (f *faultyFS) MkdirAll(path string) error {
	return f.try(path, func() error { return f.FS.MkdirAll(path) })
}
func (f *faultyFS) Remove(path string) error {
	return f.try(path, func() error { return f.FS.Remove(path) })
}
func (f *faultyFS) SyncDir(path string) error { return f.try(path, func() error { return nil }) }
func (f *faultyFS) Rename(from, to string) error {
	return f.try(to, func() error { return f.FS.Rename(from, to) })
}

func (f *faultyFS) ReadDir(path string) (entries []fs.DirEntry, err error) {
	err = f.try(path, func() error { entries, err = f.FS.ReadDir(path); return err })
	return entries, err
}

type faultyFile struct {
	output.File
	fs   *faultyFS
	path string
}

// Write gets half way before it can fail.
func (f faultyFile) Write(p []byte) (int, error) {
	n, _ := f.File.Write(p[:len(p)/2])
	err := f.fs.try(f.path, func() error { _, err := f.File.Write(p[n:]); n = len(p); return err })
	return n, err
}

func (f faultyFile) ReadAt(p []byte, offset int64) (n int, err error) {
	err = f.fs.try(f.path, func() error { n, err = f.File.ReadAt(p, offset); return err })
	return n, err
}

func (f faultyFile) Sync() error { return f.fs.try(f.path, f.File.Sync) }

func (f faultyFile) Close() error {
	err := f.File.Close()
	return f.fs.try(f.path, func() error { return err })
}

func growingSpec(methods, sizes string, reps int, second bool) string {
	spec := fmt.Sprintf("reps: %d\nbaseline: {method: a}\nparams: {method: [%s], size: [%s]}\nstudies:\n  first: {}\n",
		reps, methods, sizes)
	if second {
		spec += "  second: {seeding: independent, params: {rate: [auto, 2]}}\n"
	}
	return spec
}

func TestEveryFileOperationCanFail(t *testing.T) {
	t.Parallel()
	input := filepath.Join(t.TempDir(), "input.txt")
	must(t, os.WriteFile(input, []byte("content"), 0o666))
	small, large := parse(t, toy{}, growingSpec("b", "1", 3, false), "file="+input), parse(t, toy{},
		growingSpec("a, b", "1, 2", 5, false), "file="+input)
	clean := t.TempDir()
	complete(t, large, clean, Options{})
	wantRows, wantSummary := contents(t, clean)

	for _, fatal := range []bool{false, true} {
		for n := 1; ; n++ {
			dir, faulty := filepath.Join(t.TempDir(), "r"), newFaultyFS(n, fatal)
			// Create, extend, and summarize.
			first, err := small.Run(t.Context(), dir, Options{fs: faulty})
			var second Progress
			var results *Results
			if err == nil {
				second, err = large.Run(t.Context(), dir, Options{fs: faulty})
			}
			if err == nil {
				results, err = open(t.Context(), nil, output.Folder{FS: faulty, Dir: dir})
			}
			if err == nil {
				_, err = results.Summarize(t.Context())
			}
			if err != nil && (errors.Is(err, ErrBadInput) || !strings.Contains(err.Error(), errInjected.Error()) ||
				!strings.Contains(err.Error(), dir)) {
				t.Fatalf("operation %d: the error does not name the file and the cause: %v", n, err)
			}
			checkReadable(t, dir, first.New+second.New, wantRows)
			if summary, readErr := os.ReadFile(filepath.Join(dir, "summary.parquet")); (err == nil || readErr == nil) &&
				!bytes.Equal(summary, wantSummary) {
				t.Fatalf("operation %d: a wrong summary, with error %v", n, err)
			}
			complete(t, large, dir, Options{fs: unsyncedFS{output.OS()}, Warn: func(message string) {
				t.Errorf("operation %d: %s", n, message)
			}})
			checkSame(t, dir, wantRows, wantSummary)
			if faulty.left.Load() > 0 {
				if t.Logf("%d operations", n-1); n < 100 {
					t.Errorf("only %d operations were tried", n)
				}
				break
			}
		}
	}
}

// checkReadable wants a folder that has not begun, or one with only right rows, and at least some number.
func checkReadable(t *testing.T, dir string, sealed int64, allRows []byte) {
	t.Helper()
	entries, err := os.ReadDir(filepath.Join(dir, "runs"))
	if errors.Is(err, fs.ErrNotExist) && sealed == 0 {
		return
	}
	if len(entries) == 0 {
		t.Fatal("runs/ is empty, which polars refuses")
	}
	results, path := openDir(t, dir), filepath.Join(t.TempDir(), "rows.csv")
	table, err := results.Runs(t.Context())
	must(t, err)
	must(t, table.Save(path))
	rows, err := os.ReadFile(path)
	if must(t, err); results.Status.Done < sealed {
		t.Fatalf("%d runs were reported as stored, and %d are", sealed, results.Status.Done)
	}
	for row := range bytes.Lines(rows) {
		if !bytes.Contains(allRows, row) {
			t.Fatalf("a wrong row: %s", row)
		}
	}
}

// However a sweep is grown, split and interrupted, it ends with the same bits.
func TestHistoryDoesNotMatter(t *testing.T) {
	t.Parallel()
	const reps = 60
	final, clean := growingSpec("a, b, c", "1, 2, 50", reps, true), t.TempDir()
	complete(t, parse(t, toy{}, final), clean, Options{Workers: 1})
	wantRows, wantSummary := contents(t, clean)
	cutShort := 0
	for seed := range uint64(25) {
		r, dir := rand.New(rand.NewPCG(seed, 0)), t.TempDir()
		methods, sizes := []string{"a", "b", "c"}, []string{"1", "2", "50"}
		r.Shuffle(3, func(i, j int) { methods[i], methods[j] = methods[j], methods[i] })
		r.Shuffle(3, func(i, j int) { sizes[i], sizes[j] = sizes[j], sizes[i] })
		for grown := [4]int{1, 1, 1, 0}; grown != [4]int{3, 3, 3, 1}; {
			k := r.IntN(4)
			grown[k] = min(grown[k]+1, [4]int{3, 3, 3, 1}[k])
			spec := growingSpec(strings.Join(methods[:grown[0]], ","), strings.Join(sizes[:grown[1]], ","),
				grown[2]*reps/3, grown[3] == 1)
			if runSomehow(t, r, spec, dir) {
				cutShort++
			}
		}
		// Shards with another N, at once, and one of them twice.
		count, plan := 1+r.IntN(4), parse(t, toy{}, final)
		var all sync.WaitGroup
		for i := range count + 1 {
			options := Options{
				Workers: 1 + r.IntN(3), Shard: Shard{i % count, count}, Checkpoint: time.Millisecond,
				fs: unsyncedFS{output.OS()},
			}
			all.Go(func() {
				if _, err := plan.Run(t.Context(), dir, options); err != nil {
					t.Errorf("seed %d: %v", seed, err)
				}
			})
		}
		all.Wait()
		checkSame(t, dir, wantRows, wantSummary)
	}
	if cutShort < 25 {
		t.Errorf("only %d runs were cut short", cutShort)
	}
}

// runSomehow runs one shard, which may be cancelled or killed, and reports whether it was.
func runSomehow(t *testing.T, r *rand.Rand, spec, dir string) bool {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var left atomic.Int64
	left.Store(int64(1 + r.IntN(200)))
	plan := parse(t, toy{hook: func(context.Context, *Point, uint64) error {
		if left.Add(-1) == 0 {
			cancel()
		}
		return nil
	}}, spec)
	count := 1 + r.IntN(5)
	options := Options{
		Workers: 1 + r.IntN(4), Shard: Shard{r.IntN(count), count}, Checkpoint: time.Microsecond,
		fs: newFaultyFS(1+r.IntN(400), true),
	}
	_, err := plan.Run(ctx, dir, options)
	if err != nil && !errors.Is(err, context.Canceled) && !strings.Contains(err.Error(), errInjected.Error()) {
		t.Fatal(err)
	}
	return err != nil
}

func TestFailingModel(t *testing.T) {
	for name, fail := range map[string]func() error{"boom": func() error { panic("boom") },
		"broke": func() error { return errors.New("broke") }} {
		dir, calls := t.TempDir(), 0
		plan := parse(t, toy{hook: func(context.Context, *Point, uint64) error {
			if calls++; calls == 14 {
				return fail()
			}
			return nil
		}}, "seed: 4\nreps: 10\nparams: {size: [2, 3]}")
		progress, err := plan.Run(t.Context(), dir, Options{Workers: 1})
		if err == nil || !strings.Contains(err.Error(), name) ||
			!strings.Contains(err.Error(), " sim --set size=3 --seed 4 --rep 3") {
			t.Errorf("got %v", err)
		}
		if done := openDir(t, dir).Status.Done; done != 13 || progress.New != 13 {
			t.Errorf("%d runs are stored and %d reported, want 13", done, progress.New)
		}
	}
}

func TestStopsWithoutAStuckModel(t *testing.T) {
	t.Parallel()
	ctx, cancel := context.WithCancel(t.Context())
	dir := t.TempDir()
	plan := parse(t, toy{hook: func(_ context.Context, p *Point, _ uint64) error {
		if p.Int(toySize) == 2 {
			cancel()
			<-t.Context().Done()
		}
		return nil
	}}, "reps: 5\nparams: {size: [1, 2]}")
	if _, err := plan.Run(ctx, dir, Options{Workers: 1}); !errors.Is(err, context.Canceled) ||
		openDir(t, dir).Status.Done != 5 {
		t.Errorf("%v, with %d runs stored", err, openDir(t, dir).Status.Done)
	}
}
