package sweep

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"errors"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/stored"
)

const whereSpec = `
reps: 150
metrics: {scaled: cost * size}
studies:
  one: {baseline: {method: a}, params: {method: [a, b], gain: [1, 2], size: [1, 2, 3]}}
  two: {params: {size: [4, 5]}}
`

// A record is a row of a table, by the names of its columns. A null is "".
type record map[string]string

func (r record) number(name string) float64 {
	number, _ := strconv.ParseFloat(r[name], 64)
	return number
}

// recordsOf takes what a method such as Runs returns.
func recordsOf(t *testing.T) func(output.Table, error) []record {
	return func(table output.Table, err error) (records []record) {
		t.Helper()
		must(t, err)
		var text bytes.Buffer
		must(t, table.WriteCSV(&text))
		lines, err := csv.NewReader(&text).ReadAll()
		must(t, err)
		for _, line := range lines[1:] {
			r := record{}
			for i, name := range lines[0] {
				r[name] = line[i]
			}
			records = append(records, r)
		}
		return records
	}
}

func checkKept(t *testing.T, what string, got, all []record, keeps func(record) bool) {
	t.Helper()
	want := slices.DeleteFunc(slices.Clone(all), func(r record) bool { return !keeps(r) })
	if len(want) == 0 || len(want) == len(all) || !slices.EqualFunc(got, want, maps.Equal) {
		t.Errorf("%s: got %d rows, want %d of %d, with the same values", what, len(got), len(want), len(all))
	}
}

// faultyResults has failed runs, so that its spans have gaps.
func faultyResults(t *testing.T) *Results {
	dir := t.TempDir()
	_, err := parse(t, faulty(new(atomic.Int64)), whereSpec).Run(t.Context(), dir, Options{KeepGoing: true})
	if !errors.Is(err, ErrFailedRuns) {
		t.Fatal(err)
	}
	return openDir(t, dir)
}

func TestWhereKeepsTheRowsOfTheWholeFolder(t *testing.T) {
	ctx, read, whole := t.Context(), recordsOf(t), faultyResults(t)
	runs, points := read(whole.PairedRuns(ctx)), read(whole.SummaryTable(ctx))
	for text, keeps := range map[string]func(record) bool{
		`method == "b" and size > 1`: func(r record) bool { return r["method"] == "b" && r.number("size") > 1 },
		`gain != 1`:                  func(r record) bool { return r.number("gain") == 2 },
		`study == "two"`:             func(r record) bool { return r["study"] == "two" },
	} {
		narrow, err := whole.Where(ctx, text)
		must(t, err)
		kept := read(narrow.PairedRuns(ctx))
		checkKept(t, text, kept, runs, keeps)
		summary := read(narrow.SummaryTable(ctx))
		for _, r := range summary {
			isBaseline := func(other record) bool { return other["method"] == "a" && other["size"] == r["size"] }
			if want := points[slices.IndexFunc(points, isBaseline)]["n_failed"]; r["study"] == "one" &&
				r["n_failed_baseline"] != want {
				t.Errorf("%s: %q runs of a baseline failed, want %s", text, r["n_failed_baseline"], want)
			}
			delete(r, "n_failed_baseline")
		}
		checkKept(t, text, summary, points, keeps)
		failures, err := narrow.Failures(ctx)
		must(t, err)
		s := narrow.Status
		if s.Total != 150*narrow.Narrowing.Points || s.Done != int64(len(kept)) || s.Failed != s.Missing ||
			s.Failed != int64(len(failures)) {
			t.Errorf("%s: %d rows and %d failures, but the status is %+v", text, len(kept), len(failures), s)
		}
	}
	for text, keeps := range map[string]func(record) bool{
		`sparse > 0.6 and size == 2`: func(r record) bool { return r.number("sparse") > 0.6 && r["size"] == "2" },
		`scaled_ratio > 2 or rep == 0`: func(r record) bool {
			return r.number("scaled_ratio") > 2 || r["rep"] == "0"
		},
		`sparse == nil and not ok`: func(r record) bool { return r["sparse"] == "" && r["ok"] == "false" },
		`rep >= 149`:               func(r record) bool { return r["rep"] == "149" },
	} {
		narrow, err := whole.WhereRuns(ctx, text)
		must(t, err)
		kept := read(narrow.PairedRuns(ctx))
		checkKept(t, text, kept, runs, keeps)
		var want, listed []string
		for _, r := range kept {
			want = append(want, r["point"]+" "+r["rep"])
		}
		must(t, narrow.folder.EachKeptSpan(ctx, func(point *stored.ListedPoint, span stored.Span) error {
			for rep := span.FirstRep; rep < span.EndRep(); rep++ {
				listed = append(listed, point.ID.String()+" "+strconv.Itoa(int(rep)))
			}
			return nil
		}))
		worst, err := narrow.Worst(ctx, "cost", maxExtremes, false)
		must(t, err)
		greatest := slices.MaxFunc(kept, func(a, b record) int { return cmp.Compare(a.number("cost"), b.number("cost")) })
		if !slices.Equal(listed, want) || len(worst) != len(kept) || worst[0].Value != greatest.number("cost") {
			t.Errorf("%s keeps %d runs, lists %d and ranks %d", text, len(kept), len(listed), len(worst))
		}
	}

	first, err := whole.WhereRuns(ctx, "ok")
	must(t, err)
	second, err := first.WhereRuns(ctx, `count == 1 and method == "b"`)
	must(t, err)
	third, err := second.Where(ctx, "size == 3")
	must(t, err)
	checkKept(t, third.Narrowing.Expression, read(third.PairedRuns(ctx)), runs, func(r record) bool {
		return r["ok"] == "true" && r["count"] == "1" && r["method"] == "b" && r["size"] == "3"
	})
	if _, err := third.Summarize(ctx); !errors.Is(err, ErrBadInput) {
		t.Errorf("a summary of chosen runs gave %v", err)
	}
}

func TestWhereDescribesWhatIsLeft(t *testing.T) {
	ctx, whole := t.Context(), faultyResults(t)
	narrow, err := whole.Where(ctx, "gain == 2 and size < 3")
	must(t, err)
	if studies := narrow.Manifest.Studies; len(studies) != 1 || !slices.Equal(studies[0].Varying(), []string{"size"}) {
		t.Errorf("the studies are %+v", studies)
	}
	if len(whole.Manifest.Studies[0].Varying()) != 3 {
		t.Errorf("the whole folder's manifest has changed")
	}
	if n := narrow.Narrowing; n.Points != 2 || n.AllPoints != 11 || !strings.Contains(n.Notes[0], "out 2 of the points") {
		t.Errorf("the narrowing is %+v", n)
	}
	// A replay has to find the point in the whole folder.
	worst, err := narrow.Worst(ctx, "cost", 1, false)
	must(t, err)
	if !strings.Contains(worst[0].Command, "--set gain=2") || !strings.Contains(worst[0].Command, "--set method=b") {
		t.Errorf("the command is %s", worst[0].Command)
	}
	summary, err := narrow.Summarize(ctx)
	must(t, err)
	_, err = os.Stat(filepath.Join(whole.Dir(), "summary.parquet"))
	if !errors.Is(err, os.ErrNotExist) || summary.Table.Rows() != 2 || summary.Measured["count"] != narrow.Status.Done {
		t.Errorf("the summary has %d rows and %v runs; its file: %v", summary.Table.Rows(), summary.Measured, err)
	}
	if count, err := narrow.Rerun(ctx, toy{}, true, 1); count != narrow.Status.Done || err != nil {
		t.Errorf("%d of %d runs were made again: %v", count, narrow.Status.Done, err)
	}

	for text, want := range map[string]string{
		`size > 5`:       `--where "size > 5": it keeps none of the 11 points; size has the values 1, 2, 3, 4, 5`,
		`cost > 1`:       "cost is a metric",
		`cost_ratio > 1`: "cost_ratio is a metric",
		`rep < 3`:        "rep belongs to a run",
		`cost_mean > 1`:  `unknown column "cost_mean"`,
		`study != "on"`:  `the nearest is "one"`,
		`study == two`:   "in quotes",
	} {
		if _, err := whole.Where(ctx, text); !errors.Is(err, ErrBadInput) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", text, err, want)
		}
	}
	if _, err := whole.WhereRuns(ctx, "cost < 0"); !errors.Is(err, ErrBadInput) {
		t.Errorf("keeping no run gave %v", err)
	}
}
