package query

import (
	"context"
	"fmt"
	"math"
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

	results    *Results
	reader     *stored.Reader
	calculator stats.Calculator
	out        *output.Batch
}

// A tally sums up one measure at one point.
type tally struct {
	moments  stats.Moments
	greatest float64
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
		y, _ := m.CutMax(figure.Y)
		add(y)
	}
	return names
}

// NewSummarizer returns a summarizer of the named measures. The columns of its table are the study, the parameters
// and n, then the mean and the interval of each measure, then the other columns of each measure, and last n_failed.
func NewSummarizer(ctx context.Context, r *Results, names []string) (*Summarizer, error) {
	if err := r.NeedWholePoints(); err != nil {
		return nil, err
	}
	reader, err := stored.NewReader(ctx, &r.Source, names...)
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
	return &Summarizer{
		Troubled: map[string]int64{}, Measured: map[string]int64{},
		results: r, reader: reader, out: output.NewBatch(append(columns, later...)),
	}, nil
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
				return yield(s.out)
			})
		},
	}
}

// gather returns the tallies of each point, and its number of runs.
func (s *Summarizer) gather(ctx context.Context, points []stored.ListedPoint) ([][]tally, []int64, error) {
	width := len(s.reader.Measures)
	all := slices.Repeat([]tally{{greatest: math.Inf(-1)}}, len(points)*width)
	tallies := slices.Collect(slices.Chunk(all, width))
	counts := make([]int64, len(points))
	err := s.reader.Read(ctx, s.results.Requests(points), points, func(w *stored.Request, values [][]float64) {
		counts[w.Tag] += w.Reps
		for k := range values {
			s.add(&tallies[w.Tag][k], &s.reader.Measures[k], values[k])
		}
	})
	return tallies, counts, err
}

func (s *Summarizer) add(t *tally, m *stored.Measure, values []float64) {
	countBefore := t.moments.Count()
	s.calculator.Add(&t.moments, values)
	greatest := t.greatest
	for _, value := range values {
		if value > greatest {
			greatest = value + 0 // turns -0 into 0
		}
	}
	t.greatest = greatest
	if m.Metric.Trouble == "" || m.IsRatio {
		return
	}
	troubled := int64(0)
	isBool := m.IsShare()
	for _, value := range values {
		if isBool && value == 0 || !isBool && value > 0 {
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
			later = append(later, expression.Finite(t.greatest), float64(t.moments.Count()))
			if s.reader.Measures[k].IsShare() {
				low, high := stats.Wilson(mean, t.moments.Count())
				later = append(later, low, high)
			}
		}
		later = append(later, float64(len(s.results.Inventory.FailedOf(&points[row]))))
		for i, number := range append(first, later...) {
			s.out.Numbers[copied+i] = append(s.out.Numbers[copied+i], number)
		}
	}
}
