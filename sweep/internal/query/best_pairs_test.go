package query

import (
	"cmp"
	"strings"
	"testing"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/plan"
	"github.com/rtsweep/rtsweep/sweep/internal/stats"
	"github.com/rtsweep/rtsweep/sweep/internal/stored"
)

func costOfRun(point byte, rep int64) float64 { return float64((int64(point)+3)*rep*rep%17) / 7 }

// readerOfSpans stores some spans in one part, and returns a reader of their cost.
func readerOfSpans(t *testing.T, spans []output.Span) (*stored.Inventory, *stored.Reader) {
	m := &output.Manifest{Model: "toy", Plan: strings.Repeat("0", 32)}
	m.Metrics = []output.Metric{{Column: output.Column{Name: "cost", Type: output.Float}}}
	rows := output.NewBatch(m.RunColumns())
	for _, span := range spans {
		plan.AppendRunHeads(rows, "main", 1, "common", span.FirstRep, int(span.Reps))
		for i := range span.Reps {
			rows.Append(plan.FirstParamColumn, output.Cell{Number: costOfRun(span.Point[0], span.FirstRep+i)}, 1)
		}
	}
	folder := output.Folder{FS: output.OS(), Dir: t.TempDir()}
	part := &output.Part{Path: "runs/part-0.parquet", Origin: m.Origin(), Groups: [][]output.Span{spans}}
	if err := cmp.Or(folder.MakeRunsDir(m), folder.WritePart(part, rows.Table())); err != nil {
		t.Fatal(err)
	}
	inventory, err := stored.TakeInventory(t.Context(), folder, stored.EveryPart)
	if err != nil {
		t.Fatal(err)
	}
	reader, err := stored.NewReader(t.Context(), &stored.Source{Manifest: m, Inventory: inventory}, "cost")
	if err != nil {
		t.Fatal(err)
	}
	return inventory, reader
}

func TestRunsPairByRepInWindowsOfAnySize(t *testing.T) {
	span := func(point byte, first, end int64) output.Span {
		return output.Span{Point: output.PointID{point}, FirstRep: first, Reps: end - first}
	}
	inventory, reader := readerOfSpans(t, []output.Span{
		span(1, 9, 30), span(0, 14, 25), span(2, 0, 5), span(0, 0, 11), span(1, 2, 8), span(3, 11, 14), span(4, 0, 40),
	})
	contenders := make([]contender, 5)
	for i := range contenders {
		contenders[i].point.ID = output.PointID{byte(i)}
	}
	for _, windowReps := range []int64{1, 4, 1000} {
		var duels []*duel
		for i := range contenders[1:] {
			duels = append(duels, &duel{leader: &contenders[0], rival: &contenders[i+1]})
		}
		pairs := pairReader{inventory: inventory, reader: reader, sign: 1, windowReps: windowReps}
		if err := pairs.readAll(t.Context(), duels); err != nil {
			t.Fatal(err)
		}
		for _, d := range duels {
			var want stats.Differences
			for rep := range int64(40) {
				if inventory.Has(d.leader.point.ID, rep) && inventory.Has(d.rival.point.ID, rep) {
					want.Add(costOfRun(0, rep), costOfRun(d.rival.point.ID[0], rep))
				}
			}
			if d.differences != want {
				t.Errorf("in windows of %d, point %d has %+v, want %+v", windowReps, d.rival.point.ID[0], d.differences, want)
			}
		}
	}
}
