// Package summary turns a folder's rows into one row for each point: the mean and
// the interval of each metric, and of its ratio to the baseline.
//
// It takes a batch of points at a time, and reads their runs in whatever order they
// are stored. The sums are exact, so that order changes no bit.
package summary

import (
	"context"
	"fmt"
	"slices"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/plan"
	"github.com/rtsweep/rtsweep/sweep/internal/results"
	"github.com/rtsweep/rtsweep/sweep/internal/stats"
	"github.com/rtsweep/rtsweep/sweep/internal/stock"
)

// A Summarizer summarizes one folder.
type Summarizer struct {
	// Troubled counts the runs in trouble so far, for each metric that declares any.
	Troubled map[string]int64

	results    *results.Results
	calculator stats.Calculator
	ratios     *ratios
	rows, out  *output.Batch
}

// New returns a summarizer of a sound folder.
func New(r *results.Results) *Summarizer {
	m := r.Manifest
	s := &Summarizer{Troubled: map[string]int64{}, results: r, rows: output.NewBatch(m.MetricColumns())}
	s.ratios = newRatios(r, s.rows)
	columns := slices.Concat([]output.Column{{Name: "study", Type: output.Text, Repeats: true}}, m.ParamColumns(),
		[]output.Column{{Name: "n", Type: output.Int, Repeats: true}})
	pair := func(mean, halfWidth, unit string) []output.Column {
		return []output.Column{{Name: mean, Type: output.Float, Unit: unit}, {Name: halfWidth, Type: output.Float, Unit: unit}}
	}
	for _, metric := range m.Metrics {
		columns = append(columns, pair(metric.Name+"_mean", metric.Name+"_ci95", metric.Unit)...)
	}
	for _, r := range s.ratios.all {
		name := m.Metrics[r.metric].Name
		columns = append(columns, pair(name+"_ratio", name+"_ratio_ci95", "")...)
	}
	s.out = output.NewBatch(columns)
	return s
}

// Table returns the summary as a stream.
func (s *Summarizer) Table(ctx context.Context) output.Table {
	return output.Table{
		Columns:  s.out.Columns,
		Metadata: map[string]string{"rtsweep.complete": fmt.Sprint(s.results.Status.Complete)},
		Batches: func(yield func(*output.Batch) error) error {
			return s.results.EachBatch(ctx, func(table *output.Batch, points []results.Listed) error {
				moments, counts, err := s.gather(ctx, points)
				if err != nil {
					return err
				}
				s.fill(table, moments, counts)
				return yield(s.out)
			})
		},
	}
}

// gather returns the moments of each point's metrics and then its ratios, and its number of runs.
func (s *Summarizer) gather(ctx context.Context, points []results.Listed) (moments [][]stats.Moments, counts []int64, err error) {
	metrics := len(s.results.Manifest.Metrics)
	width := metrics + len(s.ratios.all)
	moments = slices.Collect(slices.Chunk(make([]stats.Moments, len(points)*width), width))
	counts = make([]int64, len(points))
	var wants []stock.Want
	for i, point := range points {
		for _, span := range s.results.Stock.Of(point.ID) {
			wants = append(wants, stock.Want{Span: span, Tag: i})
			counts[i] += span.Reps
		}
	}
	return moments, counts, s.results.Stock.Read(ctx, wants, s.rows, func(wants []stock.Want) error {
		for _, w := range wants {
			own, point := moments[w.Tag], points[w.Tag]
			s.addMetrics(own, &w.Span)
			if !point.Paired || width == metrics {
				continue
			}
			if err := s.ratios.add(ctx, &s.calculator, own[metrics:], &w.Span, point.Baseline); err != nil {
				return err
			}
		}
		return nil
	})
}

func (s *Summarizer) addMetrics(moments []stats.Moments, span *stock.Span) {
	for i := range s.results.Manifest.Metrics {
		metric, values := &s.results.Manifest.Metrics[i], span.Rows(s.rows.Numbers[i])
		s.calculator.Add(&moments[i], values)
		if metric.Trouble == "" {
			continue
		}
		troubled, isBool := int64(0), metric.Type == output.Bool
		for _, value := range values {
			if isBool && value == 0 || !isBool && value > 0 {
				troubled++
			}
		}
		s.Troubled[metric.Name] += troubled
	}
}

// fill makes the rows of a batch of the table of points.
func (s *Summarizer) fill(table *output.Batch, moments [][]stats.Moments, counts []int64) {
	s.out.Reset()
	copied := len(table.Columns) - plan.TableStudy
	for row, own := range moments {
		for column := range copied {
			s.out.Append(column, table.Cell(row, plan.TableStudy+column), 1)
		}
		s.out.Append(copied, output.Cell{Number: float64(counts[row])}, 1)
		for k := range own {
			mean, halfWidth := s.calculator.Interval(&own[k])
			s.out.Append(copied+1+2*k, output.Cell{Number: mean}, 1)
			s.out.Append(copied+2+2*k, output.Cell{Number: halfWidth}, 1)
		}
	}
}
