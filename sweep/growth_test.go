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
	"time"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/upgrade"
)

// grownToy has a new parameter last, and a new metric first.
type grownToy struct{ toy }

func (g grownToy) Describe() Description {
	d := g.toy.Describe()
	d.Params = append(d.Params, Param{Name: "extra", Type: Text, Default: "x", Words: []string{"x", "y"}})
	d.Metrics = slices.Insert(d.Metrics, 0, Metric{Name: "one"})
	return d
}

func (g grownToy) NewSimulator() Simulator { return g }

func (g grownToy) Run(ctx context.Context, p *Point, seed uint64, metrics []float64) error {
	metrics[0] = 1
	return g.toy.Run(ctx, p, seed, metrics[1:])
}

func TestFolderKeepsItsColumns(t *testing.T) {
	spec, clean, dir := growingSpec("a, b", "1, 2", 6, true), t.TempDir(), t.TempDir()
	complete(t, parse(t, toy{}, spec), clean, Options{})
	wantRows, wantSummary := contents(t, clean)
	complete(t, parse(t, toy{}, spec), dir, Options{Shard: Shard{0, 2}})
	must(t, os.Remove(filepath.Join(dir, "manifest.json"))) // the parts alone must tell
	complete(t, parse(t, grownToy{}, spec), dir, Options{})
	checkSame(t, dir, wantRows, wantSummary)
}

func TestPartsWithOtherColumnsDoNotMix(t *testing.T) {
	spec, old, later := "reps: 4", t.TempDir(), t.TempDir()
	complete(t, parse(t, toy{}, spec), old, Options{Shard: Shard{0, 2}})
	complete(t, parse(t, grownToy{}, spec), later, Options{Shard: Shard{1, 2}})
	copyParts(t, later, old, "")
	_, err := parse(t, grownToy{}, spec).Run(t.Context(), old, Options{})
	for _, err := range []error{err, openDir(t, old).Sound()} {
		if err == nil || !strings.Contains(err.Error(), "other columns") {
			t.Errorf("got %v", err)
		}
	}
}

var silently = upgrade.Options{Workers: 1, Progress: func(_, _ int64) {}, Warn: func(string) {}}

// An upgrade that fails at any file operation leaves no copy, or a whole one.
func TestUpgradeAppearsWholeOrNotAtAll(t *testing.T) {
	t.Parallel()
	input, dir := filepath.Join(t.TempDir(), "input.txt"), t.TempDir()
	must(t, os.WriteFile(input, []byte("content"), 0o666))
	for shard := range 2 {
		complete(t, parse(t, toy{}, growingSpec("a, b", "1, 2", 4, false), "file="+input), dir, Options{
			Shard: Shard{shard, 2},
		})
	}
	wantRows, wantSummary := contents(t, dir)
	for _, fatal := range []bool{false, true} {
		for n, faulty := 1, newFaultyFS(0, false); faulty.left.Load() <= 0; n++ {
			parent := t.TempDir()
			to := filepath.Join(parent, "new")
			faulty = newFaultyFS(n, fatal)
			_, err := upgrade.Copy(t.Context(), adapt(grownToy{}), output.Folder{FS: faulty, Dir: dir}, to, silently)
			left, _ := filepath.Glob(filepath.Join(parent, "*"))
			if err == nil && !slices.Contains(left, to) || !fatal && len(left) > 0 && left[0] != to {
				t.Fatalf("operation %d: %v, and there is %v", n, err, left)
			}
			for _, path := range left {
				if results, err := Open(t.Context(), nil, path); err == nil && results.Status.Done != 16 ||
					err != nil && path == to {
					t.Fatalf("operation %d: %s is half made, with %v", n, path, err)
				}
			}
			if !slices.Contains(left, to) {
				_, err = upgrade.Copy(t.Context(), adapt(grownToy{}),
					output.Folder{FS: unsyncedFS{output.OS()}, Dir: dir}, to, silently)
				if left, _ = filepath.Glob(filepath.Join(parent, "*")); err != nil || len(left) != 1 {
					t.Fatalf("operation %d, again: %v, and there is %v", n, err, left)
				}
			}
		}
	}
	checkSame(t, dir, wantRows, wantSummary)
}

func TestInterruptedUpgradeLeavesNothing(t *testing.T) {
	dir, parent := t.TempDir(), t.TempDir()
	complete(t, parse(t, toy{}, "reps: 4"), dir, Options{})
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	folder := output.Folder{FS: cancellingFS{output.OS(), cancel}, Dir: dir}
	_, err := upgrade.Copy(ctx, adapt(grownToy{}), folder, filepath.Join(parent, "new"), silently)
	if left, _ := os.ReadDir(parent); !errors.Is(err, context.Canceled) || len(left) > 0 {
		t.Errorf("%v, and there is %v", err, left)
	}
}

// cancellingFS cancels when the first file is created.
type cancellingFS struct {
	output.FS
	cancel func()
}

func (c cancellingFS) Create(path string) (output.File, error) {
	c.cancel()
	return c.FS.Create(path)
}

// hourLong says that its runs take an hour.
type hourLong struct{ Model }

func (h hourLong) Resolve(p *Point) (float64, error) {
	_, err := h.Model.Resolve(p)
	return 3600, err
}

func counting(runs *atomic.Int64) toy {
	return toy{hook: func(context.Context, *Point, uint64) error {
		runs.Add(1)
		return nil
	}}
}

func TestReplayAddsAFewRuns(t *testing.T) {
	var runs atomic.Int64
	for model, most := range map[Model]int64{&struct{ toy }{counting(&runs)}: 9, &hourLong{counting(&runs)}: 3} {
		dir := t.TempDir()
		complete(t, parse(t, model, growingSpec("a, b, c", "1, 2, 3, 4, 5", 20, false)), dir, Options{})
		runs.Store(0)
		added := complete(t, parse(t, model, growingSpec("a, b, c", "1, 2, 3, 4, 5", 21, false)), dir, Options{}).New
		if replayed := runs.Load() - added; replayed < 3 || replayed > most {
			t.Errorf("%T: %d runs were replayed", model, replayed)
		}
	}
}

// asOfAnotherBuild rewrites a folder's parts as if another program had made them.
func asOfAnotherBuild(t *testing.T, dir string) {
	folder := osFolder(dir)
	parts, _, err := folder.Parts()
	must(t, err)
	for _, part := range parts {
		rows := output.NewBatch(part.Columns)
		must(t, folder.Read(part, []int{0}, rows, func(int) error { return nil }))
		part.Program = "another"
		must(t, folder.WritePart(part, output.Table{
			Columns: rows.Columns, Batches: func(yield func(*output.Batch) error) error { return yield(rows) },
		}))
	}
}

func TestShardsShareOneLongReplay(t *testing.T) {
	t.Parallel()
	const shards = 100
	for _, c := range []struct {
		name           string
		foreign, edits bool
		replays        int64
	}{{"the same build", false, false, 0}, {"another build", true, false, 1}, {"an edited model", true, true, 1}} {
		dir := t.TempDir()
		complete(t, parse(t, hourLong{toy{}}, "reps: 1"), dir, Options{})
		if c.foreign {
			asOfAnotherBuild(t, dir)
		}
		var replays atomic.Int64
		firstSeed := mustFind(t, parse(t, toy{}, "{}"), 0).Seed()
		slow := toy{hook: func(_ context.Context, _ *Point, seed uint64) error {
			if seed == firstSeed {
				replays.Add(1)
				time.Sleep(200 * time.Millisecond) // others come meanwhile
			}
			return nil
		}}
		model := hourLong{slow}
		if c.edits {
			model = hourLong{drifting{slow}}
		}
		plan := parse(t, model, fmt.Sprint("reps: ", 2*shards))
		var all sync.WaitGroup
		for shard := range shards {
			all.Go(func() {
				_, err := plan.Run(t.Context(), dir, Options{
					Workers: 1, Shard: Shard{shard, shards}, fs: unsyncedFS{output.OS()},
				})
				if c.edits != errors.Is(err, ErrBadInput) || !c.edits && err != nil {
					t.Errorf("%s, shard %d: %v", c.name, shard, err)
				}
			})
		}
		all.Wait()
		if status := openDir(t, dir).Status; replays.Load() != c.replays || status.Complete == c.edits ||
			c.edits && status.Done != 1 {
			t.Errorf("%s: %d replays, and %d runs stored", c.name, replays.Load(), status.Done)
		}
	}
}

func TestEachFileIsReplayed(t *testing.T) {
	inputs, dir := t.TempDir(), t.TempDir()
	for i := range 12 {
		must(t, os.WriteFile(filepath.Join(inputs, fmt.Sprint(i, ".txt")), []byte{byte(i)}, 0o666))
	}
	glob := "file=" + filepath.Join(inputs, "*.txt")
	complete(t, parse(t, toy{}, "reps: 2", glob), dir, Options{})
	_, err := parse(t, rereading{}, "reps: 3", glob).Run(t.Context(), dir, Options{})
	if !errors.Is(err, ErrBadInput) ||
		!strings.Contains(err.Error(), "its runs with file="+filepath.ToSlash(inputs)+"/7.txt no longer") {
		t.Errorf("got %v", err)
	}
}

// rereading understands one file otherwise than toy does.
type rereading struct{ toy }

func (r rereading) NewSimulator() Simulator { return r }

func (r rereading) Run(ctx context.Context, p *Point, seed uint64, metrics []float64) error {
	err := r.toy.Run(ctx, p, seed, metrics)
	if p.Loaded(toyFile).([]byte)[0] == 7 {
		metrics[1]++
	}
	return err
}
