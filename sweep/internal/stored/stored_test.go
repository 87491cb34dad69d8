package stored

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/plan"
	"github.com/rtsweep/rtsweep/sweep/internal/usererr"
)

var pointA, pointB = output.PointID{1}, output.PointID{2}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// newSource stores one part for each list of spans. The cost of a run is 10 × rep at point A, and rep at point B.
func newSource(t *testing.T, parts ...[]output.Span) *Source {
	t.Helper()
	m := &output.Manifest{
		Model: "toy", Plan: strings.Repeat("0", 32),
		Metrics: []output.Metric{{Column: output.Column{Name: "cost", Type: output.Float}}},
		Derived: []output.Derived{{Column: output.Column{Name: "more", Type: output.Float}, Formula: "cost + rep"}},
	}
	folder := output.Folder{FS: output.OS(), Dir: t.TempDir()}
	must(t, folder.MakeRunsDir(m))
	for i, spans := range parts {
		rows := output.NewBatch(m.RunColumns())
		for _, span := range spans {
			plan.AppendRunHeads(rows, "main", 1, "common", span.FirstRep, int(span.Reps))
			for rep := span.FirstRep; rep < span.FirstRep+span.Reps; rep++ {
				cost := float64(rep)
				if span.Point == pointA {
					cost *= 10
				}
				rows.Append(plan.FirstParamColumn, output.Cell{Number: cost}, 1)
			}
		}
		part := &output.Part{
			Path: filepath.Join("runs", fmt.Sprintf("part-%d.parquet", i)), Origin: m.Origin(),
			Groups: [][]output.Span{spans},
		}
		must(t, folder.WritePart(part, rows.Table()))
	}
	inventory, err := TakeInventory(t.Context(), folder, EveryPart)
	must(t, err)
	return &Source{Manifest: m, Inventory: inventory}
}

func reps(point output.PointID, first, count int64) output.Span {
	return output.Span{Point: point, FirstRep: first, Reps: count}
}

// This is the example in the package's comment.
func TestInventoryFindsTheRowsOfReps(t *testing.T) {
	inventory := newSource(t,
		[]output.Span{reps(pointA, 0, 100)},
		[]output.Span{reps(pointB, 0, 50), reps(pointA, 100, 50)},
	).Inventory
	want := []Span{{reps(pointA, 90, 10), 0, 0, 90}, {reps(pointA, 100, 20), 1, 0, 50}}
	if got := inventory.Clip(pointA, 90, 120); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	if inventory.Runs() != 200 || inventory.firstMissingRep(pointA) != 150 ||
		len(inventory.Of(output.PointID{3})) != 0 {
		t.Errorf("the spans are %v", inventory.Spans)
	}
}

func TestAPartThatRepeatsARunIsUnsound(t *testing.T) {
	inventory := newSource(t,
		[]output.Span{reps(pointA, 0, 3)},
		[]output.Span{reps(pointA, 2, 3), reps(pointB, 0, 1)},
	).Inventory
	if inventory.Runs() != 3 || len(inventory.Unsound) != 1 ||
		filepath.Base(inventory.Unsound[0].Path) != "part-1.parquet" {
		t.Errorf("%d runs, and the unsound parts %v", inventory.Runs(), inventory.Unsound)
	}
}

func TestRatiosPairByRepAcrossParts(t *testing.T) {
	// The baseline B has a cost of 0 at rep 0, and lacks rep 2.
	source := newSource(t,
		[]output.Span{reps(pointA, 0, 4), reps(pointB, 0, 2)},
		[]output.Span{reps(pointB, 3, 1)},
	)
	reader, err := NewReader(t.Context(), source, "cost_mean", "more", "cost_ratio", "more_ratio")
	must(t, err)
	points := []ListedPoint{{ID: pointA, Baseline: pointB, Paired: true}}
	var got string
	must(t, reader.Read(t.Context(), source.Requests(points), points, func(_ *Request, values [][]float64) {
		got += fmt.Sprint(values)
	}))
	if want := "[[0 10 20 30] [0 11 22 33] [NaN 10 NaN 10] [NaN 5.5 NaN 5.5]]"; got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
	_, err = NewReader(t.Context(), source, "cots")
	if !errors.Is(err, usererr.Err) || !strings.Contains(err.Error(), `unknown metric "cots" (valid: cost, more;`) {
		t.Errorf("an unknown name gives %v", err)
	}
}
