package query

// A mean can look exact though some of its runs overheated, or their searches were capped. This file finds such runs,
// for the answers that have no cell to mark.

import (
	"context"
	"fmt"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/stored"
)

// A doubt counts the runs in which a metric with a TroubleIfTrue is true.
type doubt struct {
	metric    *output.Metric
	runs, all int64
}

// findDoubts returns the doubts that concern any run.
func (r *Results) findDoubts(ctx context.Context) (found []doubt, err error) {
	for i, metric := range r.Manifest.Metrics {
		if metric.TroubleIfTrue == "" {
			continue
		}
		d := doubt{metric: &r.Manifest.Metrics[i]}
		if err := r.countDoubt(ctx, &d); err != nil {
			return nil, err
		}
		if d.runs > 0 {
			found = append(found, d)
		}
	}
	return found, nil
}

func (r *Results) countDoubt(ctx context.Context, d *doubt) error {
	reader, err := stored.NewReader(ctx, &r.Source, d.metric.Name)
	if err != nil {
		return err
	}
	return r.EachBatch(ctx, func(_ *output.Batch, points []stored.ListedPoint) error {
		return reader.Read(ctx, r.Requests(points), points, func(w *stored.Request, values [][]float64) {
			for kept := range r.KeptOf(w.Span) {
				d.all += kept.Reps
				for _, value := range values[0][kept.FirstRep-w.FirstRep:][:kept.Reps] {
					if value > 0 {
						d.runs++
					}
				}
			}
		})
	})
}

// Caveats returns a note for each study in which some search has no plain answer, and one for each TroubleIfTrue that
// some run has.
func (r *Results) Caveats(ctx context.Context) ([]string, error) {
	notes, err := r.SearchCaveats(ctx)
	if err != nil {
		return nil, err
	}
	doubts, err := r.findDoubts(ctx)
	for _, d := range doubts {
		notes = append(notes, fmt.Sprintf("%d of %d runs %s, and their numbers count here like any other; see %s",
			d.runs, d.all, d.metric.TroubleIfTrue, d.metric.Name))
	}
	return notes, err
}

// caveatColumns names the columns of the summary that show at which points the [Results.Caveats] apply, and the
// measures that those need.
func (r *Results) caveatColumns(ctx context.Context) (measures, columns []string, err error) {
	add := func(isDue bool, measure, suffix string) {
		if isDue {
			measures = appendNew(measures, measure)
			columns = appendNew(columns, measure+suffix)
		}
	}
	tallies, _, err := r.tallySearches(ctx)
	if err != nil {
		return nil, nil, err
	}
	for i, t := range tallies {
		if r.Manifest.Studies[i].Threshold != nil {
			add(t.failedAtOnce > 0, output.ThresholdMetric, output.CountSuffix)
			add(t.capped > 0, output.CappedMetric, output.MeanSuffix)
			add(t.notMonotone > 0, output.MonotoneMetric, output.MeanSuffix)
		}
	}
	doubts, err := r.findDoubts(ctx)
	for _, d := range doubts {
		add(true, d.metric.Name, output.MeanSuffix)
	}
	return measures, columns, err
}
