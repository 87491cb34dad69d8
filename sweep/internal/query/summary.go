package query

import (
	"context"
	"fmt"
	"slices"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/expression"
	"github.com/rtsweep/rtsweep/sweep/internal/plan"
	"github.com/rtsweep/rtsweep/sweep/internal/stats"
	"github.com/rtsweep/rtsweep/sweep/internal/stored"
)

// A Summarizer turns a folder's runs into one row for each point, with the mean, the interval, the greatest value
// and the count of each measure.
//
// It takes a batch of points at a time, and reads their runs in whatever order they are stored. The sums are exact,
// so that order changes no bit.
type Summarizer struct {
	// For each metric that declares trouble, Troubled counts the runs in trouble so far, and Measured counts the
	// runs that have a value.
	Troubled, Measured map[string]int64

	results     *Results
	reader      *stored.Reader
	percentiles *percentileColumns
	calculator  stats.Calculator
	out         *output.Batch
	// countsBaselines says that the table has a column for the failed runs of each point's baseline.
	countsBaselines bool
	// extremes is nil unless they are kept.
	extremes *output.Extremes
}

// A tally sums up one measure at one point.
type tally struct {
	moments stats.Moments
	runs    output.RunRange
}

// StandardMeasures returns the measures of summary.parquet: the metrics, the ratios that the model
// declares, the derived metrics with their ratios, and any other ratio that the spec names.
func StandardMeasures(m *output.Manifest) (names []string) {
	add := func(name string) {
		if _, isRatio, _ := m.FindMeasure(name); isRatio && !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	all := m.AllMetrics()
	for _, metrics := range [][]output.Metric{all[:len(m.Metrics)], all[len(m.Metrics):]} {
		for _, metric := range metrics {
			names = append(names, metric.Name)
		}
		for _, metric := range metrics {
			if metric.Ratio {
				add(metric.Name + output.RatioSuffix)
			}
		}
	}
	for _, study := range m.Studies {
		if study.Precision != nil {
			add(study.Precision.Metric)
		}
	}
	for _, figure := range m.Figures {
		y, _ := m.CutStatistic(figure.Y)
		add(y)
	}
	return names
}

// StandardPercentiles returns the percentiles of summary.parquet, which are those that the spec's figures name.
func StandardPercentiles(m *output.Manifest) []string {
	var names []string
	for _, figure := range m.Figures {
		names = append(names, figure.Y)
	}
	_, percentiles := SplitPercentiles(m, names)
	return percentiles
}

// NewSummarizer returns a summarizer of the named measures and percentiles. The columns of its table are the study,
// the parameters and n, then the mean and the interval of each measure, then the other columns of each measure, then
// n_failed, and last the percentiles.
func NewSummarizer(ctx context.Context, r *Results, names []string) (*Summarizer, error) {
	if err := r.NeedWholePoints(); err != nil {
		return nil, err
	}
	measures, percentileNames := SplitPercentiles(r.Manifest, names)
	reader, err := stored.NewReader(ctx, &r.Source, measures...)
	if err != nil {
		return nil, err
	}
	percentiles, err := newPercentileColumns(ctx, &r.Source, percentileNames)
	if err != nil {
		return nil, err
	}
	count := func(name string) output.Column { return output.Column{Name: name, Type: output.Int, Repeats: true} }
	columns := append(plan.TableColumns(r.Manifest)[plan.TableStudy:], count(output.RunCountColumn))
	var later []output.Column
	for _, m := range reader.Measures {
		mean, unit := m.Name, ""
		if !m.IsRatio {
			mean, unit = m.Name+output.MeanSuffix, m.Metric.Unit
		}
		number := func(name string) output.Column { return output.Column{Name: name, Type: output.Float, Unit: unit} }
		columns = append(columns, number(mean), number(m.Name+output.CI95Suffix))
		later = append(later, number(m.Name+output.MaxSuffix), count(m.Name+output.CountSuffix))
		if m.IsShare() {
			later = append(later, number(m.Name+output.WilsonLowSuffix), number(m.Name+output.WilsonHighSuffix))
		}
	}
	later = append(later, count(r.Manifest.FailedCountColumn()))
	countsBaselines := r.mayHideFailedBaseline()
	if countsBaselines {
		later = append(later, count(r.Manifest.FailedBaselineColumn()))
	}
	return &Summarizer{
		Troubled: map[string]int64{}, Measured: map[string]int64{},
		results: r, reader: reader, percentiles: percentiles, countsBaselines: countsBaselines,
		out: output.NewBatch(slices.Concat(columns, later, percentiles.columns)),
	}, nil
}

// mayHideFailedBaseline reports whether a ratio may lack runs because of failures at a point that is left out.
func (r *Results) mayHideFailedBaseline() bool {
	hasBaseline := func(s output.Study) bool { return len(s.Baseline) > 0 }
	return r.Narrowing != nil && len(r.Inventory.Failures.Spans) > 0 && slices.ContainsFunc(r.Manifest.Studies, hasBaseline)
}

// Table returns the summary as a stream.
func (s *Summarizer) Table(ctx context.Context) output.Table {
	return output.Table{
		Columns:  s.out.Columns,
		Metadata: map[string]string{"rtsweep.complete": fmt.Sprint(s.results.Status.Complete)},
		Batches: func(yield func(*output.Batch) error) error {
			return s.results.EachBatch(ctx, func(table *output.Batch, points []stored.ListedPoint) error {
				tallies, counts, err := s.gather(ctx, points)
				if err != nil {
					return err
				}
				s.fill(table, points, tallies, counts)
				s.addExtremes(points, tallies)
				eachAlone := slices.Collect(slices.Chunk(upTo(len(points)), 1))
				if err := s.percentiles.fill(ctx, s.out, points, eachAlone); err != nil {
					return err
				}
				return yield(s.out)
			})
		},
	}
}

// gather returns the tallies of each point, and its number of runs.
func (s *Summarizer) gather(ctx context.Context, points []stored.ListedPoint) ([][]tally, []int64, error) {
	width := len(s.reader.Measures)
	all := slices.Repeat([]tally{{runs: output.EmptyRunRange()}}, len(points)*width)
	tallies := slices.Collect(slices.Chunk(all, width))
	counts := make([]int64, len(points))
	err := s.reader.Read(ctx, s.results.Requests(points), points, func(w *stored.Request, values [][]float64) {
		counts[w.Tag] += w.Reps
		for k := range values {
			s.add(&tallies[w.Tag][k], &s.reader.Measures[k], values[k])
			tallies[w.Tag][k].runs.Add(values[k], w.FirstRep)
		}
	})
	return tallies, counts, err
}

func (s *Summarizer) add(t *tally, m *stored.Measure, values []float64) {
	countBefore := t.moments.Count()
	s.calculator.Add(&t.moments, values)
	if m.Metric.TroublePhrase() == "" || m.IsRatio {
		return
	}
	troubled := int64(0)
	falseIsTrouble := m.Metric.FalseIsTrouble()
	for _, value := range values {
		if falseIsTrouble && value == 0 || !falseIsTrouble && value > 0 {
			troubled++
		}
	}
	s.Troubled[m.Name] += troubled
	s.Measured[m.Name] += t.moments.Count() - countBefore
}

// fill makes the summary's rows for a batch of the table of points.
func (s *Summarizer) fill(table *output.Batch, points []stored.ListedPoint, tallies [][]tally, counts []int64) {
	s.out.Reset()
	copied := len(table.Columns) - plan.TableStudy
	var first, later []float64
	for row, own := range tallies {
		for column := range copied {
			s.out.Append(column, table.Cell(row, plan.TableStudy+column), 1)
		}
		first = append(first[:0], float64(counts[row]))
		later = later[:0]
		for k := range own {
			t := &own[k]
			mean, halfWidth := s.calculator.Interval(&t.moments)
			first = append(first, mean, halfWidth)
			later = append(later, expression.Finite(t.runs.Greatest.Value), float64(t.moments.Count()))
			if s.reader.Measures[k].IsShare() {
				low, high := stats.Wilson(mean, t.moments.Count())
				later = append(later, low, high)
			}
		}
		later = append(later, float64(len(s.results.Inventory.FailedOf(&points[row]))))
		if s.countsBaselines {
			later = append(later, float64(s.failedInBaseline(&points[row])))
		}
		for i, number := range append(first, later...) {
			s.out.Numbers[copied+i] = append(s.out.Numbers[copied+i], number)
		}
	}
}

// failedInBaseline counts the failed runs of the point that another divides by.
func (s *Summarizer) failedInBaseline(point *stored.ListedPoint) int {
	if !point.Paired || point.Baseline == point.ID {
		return 0
	}
	return len(s.results.Inventory.FailedOf(&stored.ListedPoint{ID: point.Baseline, Study: point.Study}))
}
