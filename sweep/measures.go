package sweep

import (
	"cmp"
	"context"
	"slices"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/query"
	"github.com/rtsweep/rtsweep/sweep/internal/usererr"
)

// PairedRuns is [Results.Runs] with each run's ratios to its baseline, and the id of its point.
// The ratios are those of the summary, and any more that are named.
func (r *Results) PairedRuns(ctx context.Context, more ...string) (output.Table, error) {
	names, err := r.withStandard(more)
	if err != nil {
		return output.Table{}, err
	}
	metrics := r.metricNames()
	ratios := slices.DeleteFunc(names, func(name string) bool { return slices.Contains(metrics, name) })
	table, err := r.folder.Runs(ctx, append(metrics, ratios...), true)
	return table, cmp.Or(r.Sound(), err)
}

// Headline returns the measure that is shown first. If a study has a baseline, that is the model's first ratio.
func (r *Results) Headline() string {
	metric := r.Manifest.Headline()
	if r.Manifest.Studies[0].Threshold != nil {
		metric, _, _ = r.Manifest.FindMeasure(output.ThresholdMetric)
	}
	if metric.Ratio && r.hasBaseline() {
		return metric.Name + output.RatioSuffix
	}
	return cmp.Or(r.Manifest.Studies[0].Headline, metric.Name)
}

func (r *Results) hasBaseline() bool {
	return slices.ContainsFunc(r.Manifest.Studies, func(s output.Study) bool { return len(s.Baseline) > 0 })
}

func (r *Results) checkMeasure(name string) error {
	m, err := r.folder.FindMeasure(name)
	if err == nil && m.IsRatio && !r.hasBaseline() {
		return usererr.Place(r.Dir()).Errorf("%s is a ratio, and the spec has no baseline; add one and run it again, "+
			"which simulates nothing", name)
	}
	return err
}

// withStandard returns the measures of summary.parquet, and any others that are named.
func (r *Results) withStandard(more []string) ([]string, error) {
	names := query.StandardMeasures(r.Manifest)
	for _, name := range more {
		name, _ = r.Manifest.CutStatistic(name)
		if err := r.checkMeasure(name); err != nil {
			return nil, err
		}
		if _, isRatio, _ := r.Manifest.FindMeasure(name); isRatio && !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return names, nil
}

func (r *Results) metricNames() (names []string) {
	for _, metric := range r.Manifest.AllMetrics() {
		names = append(names, metric.Name)
	}
	return names
}
