// Package worst finds the extreme runs of a folder, in one pass and with no more memory than they take.
package worst

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/measure"
	"github.com/rtsweep/rtsweep/sweep/internal/stock"
)

// A Run is one of the extremes.
type Run struct {
	Value float64
	Study string
	// Settings single out its point in the study.
	Settings []string
	Rep      int64

	// badness is the value, negated if the lowest is the worst. Ties go by the order of the points.
	badness float64
	point   int
}

func worseFirst(a, b Run) int {
	return cmp.Or(cmp.Compare(b.badness, a.badness), a.point-b.point, cmp.Compare(a.Rep, b.Rep))
}

// Find returns the runs with the greatest values of a measure, or the lowest. Of a share, false is the worst.
func Find(ctx context.Context, source *measure.Source, name string, top int, lowest bool) (runs []Run, err error) {
	reader, err := measure.NewReader(ctx, source, name)
	if err != nil {
		return nil, err
	}
	sign := 1.0
	if m := reader.Measures[0]; lowest != (m.IsShare() && m.Metric.Trouble != "") {
		sign = -1
	}
	passed := 0
	err = source.EachBatch(ctx, func(b *output.Batch, points []measure.Listed) error {
		pointOf := func(tag int) *measure.Listed { return &points[tag] }
		err := reader.Read(ctx, source.Wants(points), pointOf, func(w *stock.Want, values [][]float64) {
			for i, value := range values[0] {
				if math.IsNaN(value) || len(runs) == top && sign*value < runs[top-1].badness {
					continue
				}
				run := Run{Value: value, Rep: w.FirstRep + int64(i), badness: sign * value, point: passed + w.Tag}
				if place, _ := slices.BinarySearchFunc(runs, run, worseFirst); place < top {
					study := &source.Manifest.Studies[points[w.Tag].Study]
					run.Study, run.Settings = study.Name, measure.Settings(study, b, w.Tag, "null")
					runs = slices.Insert(runs[:min(len(runs), top-1)], place, run)
				}
			}
		})
		passed += len(points)
		return err
	})
	return runs, err
}
