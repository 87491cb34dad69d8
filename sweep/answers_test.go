package sweep

import (
	"bytes"
	"cmp"
	"context"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/rtsweep/rtsweep/output"
)

const paired = "reps: 40\nbaseline: {method: a}\nparams: {method: [a, b], size: [1, 2, 5]}\n"

func resultsOf(t *testing.T, model Model, spec string) *Results {
	t.Helper()
	dir := t.TempDir()
	complete(t, parse(t, model, spec), dir, Options{})
	return openDir(t, dir)
}

// numbersOf returns a table's columns by name.
func numbersOf(t *testing.T, table output.Table) map[string][]float64 {
	t.Helper()
	columns := map[string][]float64{}
	must(t, table.Batches(func(b *output.Batch) error {
		for i, c := range b.Columns {
			columns[c.Name] = append(columns[c.Name], b.Numbers[i]...)
		}
		return nil
	}))
	return columns
}

func meanOf(values []float64) (mean, count, greatest float64) {
	values = slices.DeleteFunc(slices.Clone(values), math.IsNaN)
	for _, value := range values {
		mean += value / float64(len(values))
	}
	return mean, float64(len(values)), slices.Max(values)
}

func TestDerivedMetricsSimulateNothing(t *testing.T) {
	dir := t.TempDir()
	complete(t, parse(t, toy{}, paired), dir, Options{})
	if progress := complete(t, parse(t, toy{}, paired+"metrics: {each: size * cost / count, dear: each > 1}"), dir,
		Options{}); progress.New != 0 {
		t.Errorf("%d new runs", progress.New)
	}
	results := openDir(t, dir)
	table, err := results.PairedRuns(t.Context(), "sparse_ratio")
	must(t, err)
	runs := numbersOf(t, table)
	for i, got := range runs["each"] {
		if want := runs["size"][i] * runs["cost"][i] / runs["count"][i]; got != want &&
			!(math.IsNaN(got) && runs["count"][i] == 0) {
			t.Fatalf("row %d: %v, want %v", i, got, want)
		}
		if want := runs["cost"][i] / runs["cost"][i-i%80+i%40]; runs["cost_ratio"][i] != want {
			t.Fatalf("row %d has the ratio %v, want %v", i, runs["cost_ratio"][i], want)
		}
	}
	summary, err := results.Tabulate(t.Context(), "", "sparse_ratio")
	must(t, err)
	points := numbersOf(t, summary.Table.Table())
	for name, meanColumn := range map[string]string{"each": "each_mean", "dear": "dear_mean",
		"each_ratio": "each_ratio", "sparse_ratio": "sparse_ratio"} {
		mean, count, greatest := meanOf(runs[name][200:])
		if math.Abs(points[meanColumn][5]-mean) > 1e-12 || points[name+"_n"][5] != count || count == 40 ||
			points[name+"_max"][5] != greatest {
			t.Errorf("%s: %v of %v, at most %v",
				name, points[meanColumn][5], points[name+"_n"][5], points[name+"_max"][5])
		}
	}

	pooled, err := results.Tabulate(t.Context(), "size")
	must(t, err)
	mean := (points["cost_mean"][1] + points["cost_mean"][3] + points["cost_mean"][5]) / 3
	if over := numbersOf(t, pooled.Table.Table()); !slices.Equal(over["n"], []float64{120, 120}) ||
		math.Abs(over["cost_mean"][1]-mean) > 1e-12 {
		t.Errorf("over size: %v of %v, want %v", over["cost_mean"], over["n"], mean)
	}
}

func TestWorstIsTheTopOfAllRuns(t *testing.T) {
	results := resultsOf(t, toy{}, paired)
	table, err := results.PairedRuns(t.Context())
	must(t, err)
	for name, values := range map[string][]float64{"cost_ratio": numbersOf(t, table)["cost_ratio"],
		"sparse": numbersOf(t, table)["sparse"]} {
		for _, lowest := range []bool{true, false} {
			values = slices.Sorted(slices.Values(slices.DeleteFunc(values, math.IsNaN)))
			if !lowest {
				slices.Reverse(values)
			}
			worst, err := results.Worst(t.Context(), name, 7, lowest)
			must(t, err)
			if !slices.EqualFunc(worst, values[:7], func(e Extreme, value float64) bool { return e.Value == value }) {
				t.Errorf("%s: %v, want %v", name, worst, values[:7])
			}
		}
	}
}

// skewed adds to the cost of one size.
type skewed struct{ toy }

func (s skewed) NewSimulator() Simulator { return s }

func (s skewed) Run(ctx context.Context, p *Point, seed uint64, metrics []float64) error {
	err := s.toy.Run(ctx, p, seed, metrics)
	if p.Int(toySize) == 2 {
		metrics[0] += 0.25
	}
	return err
}

func TestCompare(t *testing.T) {
	fewer := strings.NewReplacer("40", "10", "5]", "7]").Replace(paired)
	first := resultsOf(t, toy{}, paired)
	c, err := first.Compare(t.Context(), resultsOf(t, toy{}, fewer))
	must(t, err)
	if !c.Same || c.SharedRuns != 40 || c.OnlyInA != 200 || c.OnlyInB != 20 || len(c.Spec) != 2 ||
		c.Spec[1] != (SpecDifference{"studies.main.reps", "40", "10"}) {
		t.Errorf("%+v", c)
	}
	c, err = first.Compare(t.Context(), resultsOf(t, skewed{}, fewer))
	must(t, err)
	if c.Same || len(c.Columns) != 1 || c.Columns[0].Name != "cost" || c.Columns[0].Runs != 20 ||
		math.Abs(c.Columns[0].MaxDifference-0.25) > 1e-12 {
		t.Errorf("%+v", c)
	}
}

func TestPrecisionGivesTheSameRowsWhoeverRunsThem(t *testing.T) {
	const spec = "reps: 10\nbaseline: {method: a}\nparams: {method: [a, b], size: [1, 2, 5, 100]}\nprecision: " +
		"{metric: cost, ci95: 0.03, max_reps: 20000}"
	plan, clean := parse(t, toy{}, spec), t.TempDir()
	complete(t, plan, clean, Options{Workers: 1})
	rows, summary := contents(t, clean)
	results := openDir(t, clean)
	table, err := results.SummaryTable(t.Context())
	must(t, err)
	points := numbersOf(t, table)
	for i, size := range points["size"] {
		if isCapped := size == 100; isCapped != (points["cost_ci95"][i] > 0.03) ||
			isCapped != (points["n"][i] == 20000) {
			t.Errorf("size %v: ± %v from %v runs", size, points["cost_ci95"][i], points["n"][i])
		}
	}
	if want := []string{"main size=100 method=a", "main size=100 method=b"}; !results.Status.Complete ||
		!slices.Equal(results.Status.Capped, want) {
		t.Errorf("%+v", results.Status)
	}

	// Shards of changing counts take turns, and some are stopped.
	dir := t.TempDir()
	for turn := 0; turn == 0 || !openDir(t, dir).Status.Complete; turn++ {
		ctx, cancel := context.WithCancel(t.Context())
		left := 300 * turn
		stopping := toy{hook: func(context.Context, *Point, uint64) error {
			if left--; left == 0 {
				cancel()
			}
			return nil
		}}
		count := 2 + turn/6%3
		_, err := parse(t, stopping, spec).Run(ctx, dir, Options{
			Workers: 1, Shard: Shard{turn % count, count}, fs: unsyncedFS{output.OS()},
		})
		if err != nil && ctx.Err() == nil || turn > 200 {
			t.Fatalf("turn %d: %v", turn, err)
		}
		cancel()
	}
	checkSame(t, dir, rows, summary)

	dir = t.TempDir()
	complete(t, plan, dir, Options{Workers: 5})
	checkSame(t, dir, rows, summary)
	if progress := complete(t, parse(t, toy{}, strings.Replace(spec, "0.03", "0.06", 1)), dir,
		Options{}); progress.New != 0 {
		t.Errorf("a looser precision ran %d more", progress.New)
	}
	if after, _ := contents(t, dir); !bytes.Equal(after, rows) {
		t.Error("a looser precision has lost rows")
	}
}

// ishigami is sin x + 7 sin² y + 0.1 z⁴ sin x, whose indices are known.
type ishigami struct{}

func (ishigami) Describe() Description {
	return Description{
		Name: "ishigami", Params: []Param{{Name: "x"}, {Name: "y"}, {Name: "z"}, {Name: "unused", Default: "0"}},
		Metrics: []Metric{{Name: "f"}},
	}
}

func (ishigami) Resolve(*Point) (float64, error) { return 1e-7, nil }

func (m ishigami) NewSimulator() Simulator { return m }

func (ishigami) Run(_ context.Context, p *Point, _ uint64, metrics []float64) error {
	sinX, sinY := math.Sin(math.Pi*p.Float(0)), math.Sin(math.Pi*p.Float(1))
	metrics[0] = sinX + 7*sinY*sinY + 0.1*math.Pow(math.Pi*p.Float(2), 4)*sinX
	return nil
}

func TestSobolIndicesOfIshigami(t *testing.T) {
	want := map[string][2]float64{"x": {0.3139, 0.5576}, "y": {0.4424, 0.4424}, "z": {0, 0.2437}}
	const ranges, axis = "params: {x: [-1, 1], y: [-1, 1], z: [-1, 1]}}", "{from: -0.96, to: 0.96, count: 25}"
	for spec, count := range map[string]int{
		"sample: {method: saltelli, points: 2048, " + ranges:                           3,
		"params: {unused: [0, 1]}\nsample: {method: saltelli, points: 2048, " + ranges: 6,
		"sample: {method: lhs, points: 8000, " + ranges:                                3,
		"params: {x: " + axis + ", y: " + axis + ", z: " + axis + "}":                  3,
	} {
		effects, err := resultsOf(t, ishigami{}, spec).Effects(t.Context(), "f")
		must(t, err)
		if len(effects) != count {
			t.Fatalf("%s: %+v", spec, effects)
		}
		for _, e := range effects {
			if (e.Total == nil) != strings.Contains(spec, "lhs") {
				t.Errorf("%s: the total of %s is %v", spec, e.Param, e.Total)
			}
			for k, index := range [][2]*float64{{e.First, e.FirstCI95}, {e.Total, e.TotalCI95}} {
				if index[0] != nil &&
					(math.Abs(*index[0]-want[e.Param][k]) > 0.025 || *cmp.Or(index[1], new(0.0)) > 0.08) {
					t.Errorf("%s: index %d of %s is %v ± %v, want %v",
						spec, k, e.Param, *index[0], *index[1], want[e.Param][k])
				}
			}
		}
	}
}

// checked is the toy, in which a run that is not ok is in trouble, and so is one with a sparse value.
type checked struct{ toy }

func (c checked) Describe() Description {
	d := c.toy.Describe()
	d.Metrics[2].Trouble, d.Metrics[3].Trouble = "failed the check", "had a sparse value"
	return d
}

func TestTheWorstOfACheckIsFalse(t *testing.T) {
	results := resultsOf(t, checked{}, "reps: 20")
	for lowest, want := range map[bool]float64{false: 0, true: 1} {
		runs, err := results.Worst(t.Context(), "ok", 1, lowest)
		must(t, err)
		if runs[0].Value != want {
			t.Errorf("with lowest=%t the first run has %v, want %v", lowest, runs[0].Value, want)
		}
	}
}

func TestSummaryCountsTheRunsThatHaveAValue(t *testing.T) {
	// The second run adds reps, so that a point's rows lie in two parts.
	dir := t.TempDir()
	complete(t, parse(t, checked{}, "reps: 10\nparams: {size: [1, 2]}"), dir, unsynced)
	complete(t, parse(t, checked{}, "reps: 20\nparams: {size: [1, 2]}"), dir, unsynced)
	results := openDir(t, dir)
	runs, err := results.Runs(t.Context())
	must(t, err)
	_, withValue, _ := meanOf(numbersOf(t, runs)["sparse"])
	summary, err := results.Tabulate(t.Context(), "")
	must(t, err)
	if got := summary.Measured; withValue == 40 || got["sparse"] != int64(withValue) || got["ok"] != 40 {
		t.Errorf("got %v, and %v of 40 runs have a sparse value", got, withValue)
	}
}
