package sweep

import (
	"bytes"
	"context"
	"math"
	"os"
	"path/filepath"
	"testing"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/rng"
)

// toy is a model whose runs cost nothing. Its hook sees each run first.
type toy struct {
	version int
	hook    func(ctx context.Context, p *Point, seed uint64) error
}

const (
	toyMethod = iota
	toySize
	toyRate
	toyGain
	toyMenu
	toyFile
)

func (t toy) Describe() Description {
	return Description{
		Name: "toy", Version: t.version,
		Params: []Param{
			{Name: "method", Type: Text, Default: "a", Words: []string{"a", "b", "c"}, Treatment: true},
			{Name: "size", Type: Int, Default: "1", Min: 1, Max: 1e9},
			{Name: "rate", Default: "0.5", Max: 1000, AboveMin: true, Words: []string{"auto"}},
			{Name: "gain", Default: "1", Treatment: true},
			{Name: "menu", Type: FloatList},
			{Name: "file", Type: File},
		},
		Metrics: []Metric{
			{Name: "cost", Ratio: true}, {Name: "count", Type: Int, Trouble: "counted"}, {Name: "ok", Type: Bool},
			{Name: "sparse"},
		},
	}
}

func (toy) Resolve(p *Point) (float64, error) {
	if p.Text(toyRate) == "auto" {
		p.SetFloat(toyRate, 1/p.Float(toySize))
	}
	if p.Text(toyMethod) == "a" {
		p.SetNull(toyGain)
	}
	if p.Int(toySize) == 13 {
		return 0, p.Errorf([]int{toySize}, "unlucky")
	}
	return 1e-7 * p.Float(toySize), nil
}

func (t toy) NewSimulator() Simulator { return t }

func (t toy) Run(ctx context.Context, p *Point, seed uint64, metrics []float64) error {
	if t.hook != nil {
		if err := t.hook(ctx, p, seed); err != nil {
			return err
		}
	}
	stream := rng.New(seed)
	u := stream.Float64()
	metrics[0] = p.Float(toySize) * p.Float(toyRate) * u
	metrics[1] = float64(stream.IntN(3))
	metrics[2] = float64(stream.IntN(2))
	metrics[3] = u
	if !p.IsNull(toyGain) {
		metrics[0] *= p.Float(toyGain) + u
	}
	if u < 0.3 {
		metrics[3] = math.NaN()
	}
	return nil
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func parse(t testing.TB, model Model, spec string, set ...string) *Plan {
	t.Helper()
	plan, err := Parse(t.Context(), model, "s.yaml", []byte(spec), Overrides{Set: set})
	must(t, err)
	return plan
}

func complete(t testing.TB, plan *Plan, dir string, options Options) Progress {
	t.Helper()
	progress, err := plan.Run(t.Context(), dir, options)
	must(t, err)
	return progress
}

func mustFind(t testing.TB, plan *Plan, rep int64) *Replay {
	t.Helper()
	run, err := plan.Find("", nil, rep)
	must(t, err)
	return run
}

func openDir(t testing.TB, dir string) *Results {
	t.Helper()
	results, err := Open(t.Context(), nil, dir)
	must(t, err)
	return results
}

// contents returns a folder's rows as CSV, and its summary.parquet.
func contents(t *testing.T, dir string) (rows, summary []byte) {
	t.Helper()
	results, path := openDir(t, dir), filepath.Join(t.TempDir(), "rows.csv")
	table, err := results.Runs(t.Context())
	must(t, err)
	must(t, table.Save(path))
	_, err = results.Summarize(t.Context())
	must(t, err)
	rows, err = os.ReadFile(path)
	must(t, err)
	summary, err = os.ReadFile(filepath.Join(dir, "summary.parquet"))
	must(t, err)
	return rows, summary
}

func checkSame(t *testing.T, dir string, wantRows, wantSummary []byte) {
	t.Helper()
	if rows, summary := contents(t, dir); !bytes.Equal(rows, wantRows) || !bytes.Equal(summary, wantSummary) {
		t.Fatalf("%d bytes of rows, want %d; summaries equal: %v",
			len(rows), len(wantRows), bytes.Equal(summary, wantSummary))
	}
}

func partsOf(t testing.TB, dir string) []string {
	paths, err := filepath.Glob(filepath.Join(dir, "runs", "part-*"))
	must(t, err)
	return paths
}

// unsyncedFS skips the syncs, which tests would spend their time on.
type unsyncedFS struct{ output.FS }

type unsyncedFile struct{ output.File }

func (unsyncedFile) Sync() error { return nil }

func (unsyncedFS) SyncDir(string) error { return nil }

func (u unsyncedFS) Create(path string) (output.File, error) {
	file, err := u.FS.Create(path)
	return unsyncedFile{file}, err
}
