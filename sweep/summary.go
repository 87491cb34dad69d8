package sweep

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/stats"
)

// A Summary has one row for each point.
type Summary struct {
	// Table is nil if the sweep has more than [MaxTablePoints] points.
	Table *output.Batch
	// Troubled counts the runs in trouble, for each metric that declares any.
	Troubled map[string]int64
}

// MaxTablePoints is the size of the largest summary that is kept in memory.
const MaxTablePoints = 20_000

// Summarize rebuilds summary.parquet from the runs.
func (r *Results) Summarize(ctx context.Context) (*Summary, error) {
	summary := &Summary{Troubled: map[string]int64{}}
	table, err := r.summaryTable(ctx, summary)
	if err == nil {
		err = r.stock.folder.WriteSummary(table)
	}
	if err == nil && r.Status.Complete {
		err = r.stock.folder.Tidy()
	}
	return summary, err
}

// SummaryTable returns the summary as a stream, and writes nothing.
func (r *Results) SummaryTable(ctx context.Context) (output.Table, error) {
	return r.summaryTable(ctx, &Summary{Troubled: map[string]int64{}})
}

func (r *Results) summaryTable(ctx context.Context, into *Summary) (output.Table, error) {
	s := newSummarizer(r, into.Troubled)
	points := int64(0)
	for _, study := range r.Manifest.Studies {
		points += study.Points
	}
	if points <= MaxTablePoints {
		into.Table = output.NewBatch(s.out.Columns)
	}
	return output.Table{
		Columns:  s.out.Columns,
		Metadata: map[string]string{"rtsweep.complete": fmt.Sprint(r.Status.Complete)},
		Batches: func(yield func(*output.Batch) error) error {
			return r.eachBatch(ctx, func(plan *output.Batch, points []listed) error {
				if err := s.summarize(ctx, plan, points); err != nil {
					return err
				}
				if into.Table != nil {
					into.Table.AppendBatch(s.out)
				}
				return yield(s.out)
			})
		},
	}, r.Sound()
}

// A ratio is a metric over a metric of the baseline, which is a column of summarizer.recent.
type ratio struct{ metric, denominator int }

// A summarizer reads the runs of a batch of points in whatever order they are stored.
type summarizer struct {
	*Results
	calculator stats.Calculator
	ratios     []ratio
	troubled   map[string]int64
	rows, out  *output.Batch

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

func newSummarizer(r *Results, troubled map[string]int64) *summarizer {
	m := r.Manifest
	s := &summarizer{Results: r, troubled: troubled, rows: output.NewBatch(m.MetricColumns())}
	columns := slices.Concat([]output.Column{{Name: "study", Type: output.Text, Repeats: true}}, m.ParamColumns(),
		[]output.Column{{Name: "n", Type: output.Int, Repeats: true}})
	pair := func(mean, halfWidth, unit string) []output.Column {
		return []output.Column{{Name: mean, Type: output.Float, Unit: unit}, {Name: halfWidth, Type: output.Float, Unit: unit}}
	}
	for _, metric := range m.Metrics {
		columns = append(columns, pair(metric.Name+"_mean", metric.Name+"_ci95", metric.Unit)...)
	}
	for i, metric := range m.Metrics {
		if !metric.Ratio {
			continue
		}
		columns = append(columns, pair(metric.Name+"_ratio", metric.Name+"_ratio_ci95", "")...)
		denominator := s.rows.Columns[s.rows.Index(cmp.Or(metric.FloorOf, metric.Name))]
		if !slices.Contains(s.denominators, denominator) {
			s.denominators = append(s.denominators, denominator)
		}
		s.ratios = append(s.ratios, ratio{i, slices.Index(s.denominators, denominator)})
	}
	s.out = output.NewBatch(columns)
	return s
}

func (s *summarizer) summarize(ctx context.Context, plan *output.Batch, points []listed) error {
	width := len(s.Manifest.Metrics) + len(s.ratios)
	moments, counts := make([]stats.Moments, len(points)*width), make([]int64, len(points))
	var wants []want
	for i, point := range points {
		for _, span := range s.stock.of(point.id) {
			wants, counts[i] = append(wants, want{span, i}), counts[i]+span.Reps
		}
	}
	err := s.stock.read(ctx, wants, s.rows, func(wants []want) error {
		for _, w := range wants {
			own := moments[w.tag*width:][:width]
			s.addMetrics(own, &w.storedSpan)
			if point := points[w.tag]; point.paired && len(s.ratios) > 0 {
				if err := s.addRatios(ctx, own[len(s.Manifest.Metrics):], &w.storedSpan, point.baseline); err != nil {
					return err
				}
			}
		}
		return nil
	})
	s.out.Reset()
	copied := len(plan.Columns) - planStudy
	for row := range points {
		for column := range copied {
			s.out.Append(column, plan.Cell(row, planStudy+column), 1)
		}
		s.out.Append(copied, output.Cell{Number: float64(counts[row])}, 1)
		for k := range width {
			mean, halfWidth := s.calculator.Interval(&moments[row*width+k])
			s.out.Append(copied+1+2*k, output.Cell{Number: mean}, 1)
			s.out.Append(copied+2+2*k, output.Cell{Number: halfWidth}, 1)
		}
	}
	return err
}

func (s *summarizer) addMetrics(moments []stats.Moments, span *storedSpan) {
	for i := range s.Manifest.Metrics {
		metric, values := &s.Manifest.Metrics[i], span.rows(s.rows.Numbers[i])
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
		s.troubled[metric.Name] += troubled
	}
}

// addRatios pairs each run of a span with the baseline's run of the same rep, if that is done.
func (s *summarizer) addRatios(ctx context.Context, moments []stats.Moments, span *storedSpan, baseline output.PointID) error {
	for _, partner := range s.stock.clip(baseline, span.FirstRep, span.endRep()) {
		below, err := s.denominatorsOf(ctx, partner, span)
		if err != nil {
			return err
		}
		for k, r := range s.ratios {
			above := span.rows(s.rows.Numbers[r.metric])[partner.FirstRep-span.FirstRep:]
			s.quotients = s.quotients[:0]
			for i, denominator := range partner.rows(below.Numbers[below.Index(s.denominators[r.denominator].Name)]) {
				s.quotients = append(s.quotients, above[i]/denominator)
			}
			s.calculator.Add(&moments[k], s.quotients)
		}
	}
	return nil
}

// denominatorsOf returns the row group of a partner, which is mostly the span's own.
func (s *summarizer) denominatorsOf(ctx context.Context, partner storedSpan, span *storedSpan) (*output.Batch, error) {
	if partner.part == span.part && partner.group == span.group {
		return s.rows, nil
	}
	for _, recent := range s.recent {
		if recent.rows != nil && recent.part == partner.part && recent.group == partner.group {
			return recent.rows, nil
		}
	}
	slot := &s.recent[s.oldest]
	s.oldest = (s.oldest + 1) % len(s.recent)
	*slot = recentGroup{partner.part, partner.group, cmp.Or(slot.rows, output.NewBatch(s.denominators))}
	return slot.rows, s.stock.load(ctx, partner, slot.rows)
}
