package sweep

import (
	"cmp"
	"context"
	"slices"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/query"
	"github.com/rtsweep/rtsweep/sweep/internal/usererr"
)

// TableOptions say what [Results.TabulateWith] computes.
type TableOptions struct {
	// Measures names what the table needs beside the columns of summary.parquet. A measure is a metric, a derived
	// metric, or either with _ratio. It may end in _max, or in a percentile such as _p99.9.
	Measures []string
	// Only saves time and memory. It leaves out the other measures of summary.parquet, and the parameters that are the
	// same at all points. What a printed table shows beside any measure stays, such as the counts of trouble. It has
	// no effect if Measures is empty.
	Only bool
	// Over, unless it is empty, pools the points that differ only in this parameter. Each point counts once in a
	// mean. A greatest value or a percentile is of all the pooled runs.
	Over string
	// Weight, unless it is empty, makes the pooled means weighted ones, with intervals that are taken across reps. It
	// is a formula as for a derived metric, and must be neither null nor negative in any run.
	Weight string
}

// Tabulate is [Results.TabulateWith] for the options Over and Measures.
func (r *Results) Tabulate(ctx context.Context, over string, more ...string) (*Summary, error) {
	return r.TabulateWith(ctx, TableOptions{Over: over, Measures: more})
}

// TabulateWith returns the summary that some options ask for, and writes nothing.
func (r *Results) TabulateWith(ctx context.Context, options TableOptions) (*Summary, error) {
	s, err := r.tabulate(ctx, options)
	if err == nil {
		s.Searches, err = r.folder.DescribeSearches(ctx)
	}
	return s, err
}

func (r *Results) tabulate(ctx context.Context, options TableOptions) (*Summary, error) {
	measures, err := r.withStandard(options.Measures)
	if err != nil {
		return nil, err
	}
	percentiles := r.withPlainPercentiles(options.Measures)
	options.Only = options.Only && len(options.Measures) > 0
	if options.Only {
		measures = r.onlyNeeded(measures, r.plainNames(options.Measures))
	} else {
		percentiles = slices.Concat(query.StandardPercentiles(r.Manifest), percentiles)
	}
	_, percentiles = query.SplitPercentiles(r.Manifest, percentiles)
	switch {
	case options.Over != "":
		return r.pool(ctx, measures, percentiles, &options)
	case options.Weight != "":
		return nil, usererr.Place("--weight").Errorf("it needs --over, which names the parameter to take the mean over")
	}
	return r.collect(ctx, slices.Concat(measures, percentiles), options.Only)
}

// withPlainPercentiles adds X_p50 for X_ratio_p50 if a study has no baseline, since its table shows that instead.
func (r *Results) withPlainPercentiles(names []string) []string {
	all := slices.Clone(names)
	lacksBaseline := slices.ContainsFunc(r.Manifest.Studies, func(s output.Study) bool { return len(s.Baseline) == 0 })
	for _, name := range names {
		measure, suffix := r.Manifest.CutStatistic(name)
		if metric, isRatio, _ := r.Manifest.FindMeasure(measure); isRatio && lacksBaseline {
			all = append(all, metric.Name+suffix)
		}
	}
	return all
}

// plainNames returns the measures that some names need, as a summarizer calls them.
func (r *Results) plainNames(names []string) (plain []string) {
	for _, name := range names {
		measure, _ := r.Manifest.CutStatistic(r.Manifest.StatisticColumn(name))
		plain = append(plain, measure)
	}
	return plain
}

// onlyNeeded keeps the measures that are asked for, and those that a table shows with them.
func (r *Results) onlyNeeded(measures, asked []string) []string {
	return slices.DeleteFunc(measures, func(name string) bool {
		metric, isRatio, _ := r.Manifest.FindMeasure(name)
		// A study with no baseline shows the metric in place of its ratio.
		isAsked := slices.Contains(asked, name) || slices.Contains(asked, name+output.RatioSuffix)
		isBound := metric.FloorOf != "" || metric.CeilingOf != ""
		isOfSearch := slices.Contains([]string{output.ThresholdMetric, output.CappedMetric, output.MonotoneMetric}, name)
		return !isAsked && !isBound && !isOfSearch && (isRatio || metric.TroublePhrase() == "")
	})
}

func (r *Results) pool(ctx context.Context, measures, percentiles []string, options *TableOptions) (*Summary, error) {
	// Bad options are refused before any run is read.
	_, err := query.PooledManifest(r.Manifest, options.Over)
	var weight *query.Weight
	if err == nil && options.Weight != "" {
		weight, err = r.folder.NewWeight(options.Weight)
	}
	if err != nil {
		return nil, err
	}
	s, err := r.collect(ctx, measures, options.Only)
	if err != nil {
		return nil, err
	}
	pooling, err := r.folder.PoolOver(ctx, s.Table, options.Over)
	if err != nil {
		return nil, err
	}
	s.Notes = []string{pooling.SpreadNote()}
	if weight != nil {
		s.Weight = options.Weight
		if s.Notes, err = pooling.Weigh(ctx, weight, measures, r.shownMeasures(options)); err != nil {
			return nil, err
		}
		if slices.ContainsFunc(options.Measures, r.isPercentile) {
			s.Notes = append(s.Notes, "a percentile is of all the pooled runs, and is not weighted")
		}
	}
	s.Notes = append(s.Notes, pooling.StudyNotes()...)
	err = pooling.AddPercentiles(ctx, percentiles)
	pooling.Manifest.Params = s.Manifest.Params
	s.Manifest, s.Table, s.Extremes = pooling.Manifest, pooling.Table, nil
	return s, err
}

func (r *Results) isPercentile(name string) bool {
	_, _, isPercentile := r.Manifest.CutPercentile(name)
	return isPercentile
}

// shownMeasures returns the measures that a printed table shows.
func (r *Results) shownMeasures(options *TableOptions) []string {
	if len(options.Measures) > 0 {
		return r.plainNames(options.Measures)
	}
	shown := []string{r.Headline()}
	for _, study := range r.Manifest.Studies {
		if len(study.Baseline) == 0 || study.Headline != "" {
			shown = append(shown, cmp.Or(study.Headline, r.Manifest.Headline().Name))
		}
	}
	return shown
}
