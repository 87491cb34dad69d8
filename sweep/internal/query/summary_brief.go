package query

import (
	"cmp"
	"context"
	"slices"

	"github.com/rtsweep/rtsweep/output"
)

// fewMetrics is the number of metrics up to which a brief summary shows all that a model has.
const fewMetrics = 6

// BriefMeasures chooses the measures of a brief summary. It reads the runs, to see which kinds of trouble occur.
func (r *Results) BriefMeasures(ctx context.Context) (names []string, err error) {
	m := r.Manifest
	for _, study := range m.Studies {
		headline, _, _ := m.FindMeasure(cmp.Or(study.Headline, m.Headline().Name))
		names = append(names, headline.Name)
		if len(study.Baseline) > 0 && headline.Type != output.Bool {
			names = append(names, headline.Name+output.RatioSuffix)
		}
	}
	if len(m.Metrics) <= fewMetrics {
		for _, metric := range m.Metrics {
			names = append(names, metric.Name)
		}
	}
	for _, derived := range m.Derived {
		names = append(names, derived.Name)
	}
	for _, study := range m.Studies {
		if study.Precision != nil {
			names = append(names, study.Precision.Metric)
		}
	}
	for _, figure := range m.Figures {
		if figure.Y != "" {
			names = append(names, figure.Y)
		}
	}
	troubles, err := r.troublesThatOccur(ctx)
	return append(names, troubles...), err
}

// troublesThatOccur names the metrics by which some run is in trouble.
func (r *Results) troublesThatOccur(ctx context.Context) (names []string, err error) {
	for _, metric := range r.Manifest.Metrics {
		if metric.Trouble != "" {
			names = append(names, metric.Name)
		}
	}
	if names == nil {
		return nil, nil
	}
	summarizer, err := NewSummarizer(ctx, r, names)
	if err != nil {
		return nil, err
	}
	err = summarizer.Table(ctx).Batches(func(*output.Batch) error { return nil })
	return slices.DeleteFunc(names, func(name string) bool { return summarizer.Troubled[name] == 0 }), err
}

// BriefSummary returns the columns of the summary that tell the points apart, and those that give each named
// measure with its interval. A name may end in _max or in a percentile, and may come twice. Last come
// the columns that show the caveats, if there are any.
func (r *Results) BriefSummary(ctx context.Context, names []string) (output.Table, error) {
	var measures, measureColumns []string
	for _, name := range names {
		measure, columns := briefColumnsOf(r.Manifest, name)
		measures = appendNew(measures, measure)
		measureColumns = appendNew(measureColumns, columns...)
	}
	caveatMeasures, caveatColumns, err := r.caveatColumns(ctx)
	if err != nil {
		return output.Table{}, err
	}
	measureColumns = appendNew(measureColumns, caveatColumns...)
	summarizer, err := NewSummarizer(ctx, r, appendNew(measures, caveatMeasures...))
	if err != nil {
		return output.Table{}, err
	}
	return selectColumns(summarizer.Table(ctx), append(r.briefPointColumns(), measureColumns...)), nil
}

// briefPointColumns names the columns that come before the measures.
func (r *Results) briefPointColumns() (names []string) {
	m := r.Manifest
	if len(m.Studies) > 1 {
		names = append(names, "study")
	}
	for _, param := range m.Params {
		varies := func(study output.Study) bool { return slices.Contains(study.Varying(), param.Name) }
		if slices.ContainsFunc(m.Studies, varies) {
			names = append(names, param.Name)
		}
	}
	names = append(names, output.RunCountColumn)
	if r.Status.Failed > 0 {
		names = append(names, m.FailedCountColumn())
	}
	return names
}

// briefColumnsOf returns the measure or the percentile that a name needs, and the columns that show it.
func briefColumnsOf(m *output.Manifest, name string) (measure string, columns []string) {
	if _, _, isPercentile := m.CutPercentile(name); isPercentile {
		return name, []string{m.StatisticColumn(name)}
	}
	measure, isMax := m.CutMax(name)
	metric, isRatio, _ := m.FindMeasure(measure)
	if !isRatio {
		measure = metric.Name
	}
	switch {
	case isMax:
		return measure, []string{measure + output.MaxSuffix}
	case isRatio:
		return measure, []string{measure, measure + output.CI95Suffix}
	case metric.Type == output.Bool:
		return measure, []string{
			measure + output.MeanSuffix, measure + output.WilsonLowSuffix, measure + output.WilsonHighSuffix,
		}
	}
	return measure, []string{measure + output.MeanSuffix, measure + output.CI95Suffix}
}

func appendNew(names []string, more ...string) []string {
	for _, name := range more {
		if !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return names
}

// selectColumns returns the named columns of a table, which must have them all.
func selectColumns(whole output.Table, names []string) output.Table {
	var places []int
	for _, name := range names {
		places = append(places, slices.IndexFunc(whole.Columns, func(c output.Column) bool { return c.Name == name }))
	}
	return columnsAt(whole, places)
}

func columnsAt(whole output.Table, places []int) output.Table {
	chosen := output.Table{Metadata: whole.Metadata}
	for _, place := range places {
		chosen.Columns = append(chosen.Columns, whole.Columns[place])
	}
	chosen.Batches = func(yield func(*output.Batch) error) error {
		narrow := output.NewBatch(chosen.Columns)
		return whole.Batches(func(wide *output.Batch) error {
			for i, place := range places {
				narrow.Numbers[i] = wide.Numbers[place]
				narrow.Texts[i] = wide.Texts[place]
			}
			return yield(narrow)
		})
	}
	return chosen
}
