package sweep

import (
	"context"

	"github.com/rtsweep/rtsweep/output"
)

// BriefSummary returns the few columns of the summary that a reader wants first, as a stream, and writes nothing.
// They are the study if there are several, the varied parameters, the counts of runs, and the named measures with
// their intervals. A name may also end in _max, or in a percentile such as _p99.
//
// If no measure is named, it takes the headline metric with its ratio, the derived metrics, those that a precision
// or a figure names, and those by which some run is in trouble. Of a model with up to six metrics, it takes all.
func (r *Results) BriefSummary(ctx context.Context, measures ...string) (table output.Table, err error) {
	if err := r.Sound(); err != nil {
		return table, err
	}
	for _, name := range measures {
		name, _ = r.Manifest.CutStatistic(name)
		if err := r.checkMeasure(name); err != nil {
			return table, err
		}
	}
	if len(measures) == 0 {
		if measures, err = r.folder.BriefMeasures(ctx); err != nil {
			return table, err
		}
	}
	return r.folder.BriefSummary(ctx, measures)
}
