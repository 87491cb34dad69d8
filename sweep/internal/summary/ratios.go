package summary

import (
	"cmp"
	"context"
	"slices"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/results"
	"github.com/rtsweep/rtsweep/sweep/internal/stats"
	"github.com/rtsweep/rtsweep/sweep/internal/stock"
)

// A ratio is a metric over a metric of the baseline.
type ratio struct {
	metric      int
	denominator string
}

// ratios pairs runs with their baselines' runs.
type ratios struct {
	all   []ratio
	stock *stock.Stock
	// rows is the row group being summarized.
	rows *output.Batch

	// recent holds the denominators of the latest row groups that were paired with.
	denominators []output.Column
	recent       [8]recentGroup
	oldest       int
	quotients    []float64
}

type recentGroup struct {
	part, group int32
	rows        *output.Batch
}

func newRatios(folder *results.Results, rows *output.Batch) *ratios {
	r := &ratios{stock: folder.Stock, rows: rows}
	for i, metric := range folder.Manifest.Metrics {
		if !metric.Ratio {
			continue
		}
		denominator := rows.Columns[rows.Index(cmp.Or(metric.FloorOf, metric.Name))]
		if !slices.Contains(r.denominators, denominator) {
			r.denominators = append(r.denominators, denominator)
		}
		r.all = append(r.all, ratio{i, denominator.Name})
	}
	return r
}

// add pairs each run of a span with the baseline's run of the same rep, if that is done.
func (r *ratios) add(ctx context.Context, c *stats.Calculator, moments []stats.Moments, span *stock.Span, baseline output.PointID) error {
	for _, partner := range r.stock.Clip(baseline, span.FirstRep, span.EndRep()) {
		below, err := r.groupOf(ctx, partner, span)
		if err != nil {
			return err
		}
		for k, ratio := range r.all {
			above := span.Rows(r.rows.Numbers[ratio.metric])[partner.FirstRep-span.FirstRep:]
			r.quotients = r.quotients[:0]
			for i, denominator := range partner.Rows(below.Numbers[below.Index(ratio.denominator)]) {
				r.quotients = append(r.quotients, above[i]/denominator)
			}
			c.Add(&moments[k], r.quotients)
		}
	}
	return nil
}

// groupOf returns the row group of a partner, which is mostly the span's own.
func (r *ratios) groupOf(ctx context.Context, partner stock.Span, span *stock.Span) (*output.Batch, error) {
	if partner.Part == span.Part && partner.Group == span.Group {
		return r.rows, nil
	}
	for _, recent := range r.recent {
		if recent.rows != nil && recent.part == partner.Part && recent.group == partner.Group {
			return recent.rows, nil
		}
	}
	slot := &r.recent[r.oldest]
	r.oldest = (r.oldest + 1) % len(r.recent)
	*slot = recentGroup{partner.Part, partner.Group, cmp.Or(slot.rows, output.NewBatch(r.denominators))}
	return slot.rows, r.stock.Load(ctx, partner, slot.rows)
}
