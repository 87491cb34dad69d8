package main

import (
	"math"
	"testing"

	"github.com/rtsweep/rtsweep/sweep"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func TestPollaczekKhinchine(t *testing.T) {
	ctx, dir := t.Context(), t.TempDir()
	must(must(sweep.Load(ctx, queue{}, "queue.yaml", sweep.Overrides{})).Run(ctx, dir, sweep.Options{}))
	table := must(must(sweep.Open(ctx, nil, dir)).Summarize(ctx)).Table
	if table.Rows() != 8 {
		t.Fatalf("%d points", table.Rows())
	}
	for row := range table.Rows() {
		number := func(column string) float64 { return table.Cell(row, table.Index(column)).Number }
		want := number("load") / (1 - number("load"))
		if table.Format(row, table.Index("service")) == "constant" {
			want /= 2
		}
		// Two half-widths are about four standard errors.
		got, halfWidth := number("wait_s_mean"), number("wait_s_ci95")
		if math.Abs(got-want) > 2*halfWidth || halfWidth > 0.03*want {
			t.Errorf("row %d: %v ± %v, want %v", row, got, halfWidth, want)
		}
	}
}
