package stored

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/expression"
	"github.com/rtsweep/rtsweep/sweep/internal/usererr"
)

// A Measure is a metric, or the ratio of a metric to the baseline's. It has a value for each run.
type Measure struct {
	// Name is that of the metric, with _ratio if it IsRatio.
	Name    string
	Metric  output.Metric
	IsRatio bool
}

// FindMeasure returns the measure that a user means by a name. An unknown name is bad input.
func (s *Source) FindMeasure(name string) (Measure, error) {
	metric, isRatio, found := s.Manifest.FindMeasure(name)
	if !found {
		return Measure{}, usererr.Place(s.Inventory.Folder.Dir).Errorf("%w", s.Manifest.UnknownMetric(name))
	}
	if !isRatio {
		name = metric.Name // the user may have written X_mean
	}
	return Measure{name, metric, isRatio}, nil
}

// IsShare reports whether the mean is the share of runs in which something is true.
func (m *Measure) IsShare() bool { return !m.IsRatio && m.Metric.Type == output.Bool }

// denominator returns the metric of the baseline that a ratio divides by. A lower bound is compared with the metric
// that it bounds.
func (m *Measure) denominator() string { return cmp.Or(m.Metric.FloorOf, m.Metric.Name) }

// A Reader reads some measures, and only the columns that they need.
type Reader struct {
	Measures []Measure
	// KeepsInfinite leaves a ratio infinite where the baseline's value is 0. Otherwise such a ratio is null.
	KeepsInfinite bool

	inventory *Inventory
	// own evaluates the requested runs, and base evaluates the runs of their baselines.
	own, base *evaluator
	rows      *output.Batch
	// recent caches the row groups that baselines were last read from, and oldest is the one to replace next.
	recent [8]recentGroup
	oldest int
	values [][]float64
}

type recentGroup struct {
	part, group int32
	rows        *output.Batch
}

// NewReader returns a reader of the named measures. An unknown name is bad input.
func NewReader(ctx context.Context, source *Source, names ...string) (*Reader, error) {
	// A ratio divides by its baseline's runs even if a narrowed source leaves them out.
	r := &Reader{inventory: source.Whole().Inventory, values: make([][]float64, len(names))}
	var metrics, denominators []string
	for _, name := range names {
		m, err := source.FindMeasure(name)
		if err != nil {
			return nil, err
		}
		if m.IsRatio {
			denominators = append(denominators, m.denominator())
		}
		r.Measures = append(r.Measures, m)
		metrics = append(metrics, m.Metric.Name)
	}
	var err error
	if r.own, err = newEvaluator(ctx, source, metrics); err != nil {
		return nil, err
	}
	r.base, err = newEvaluator(ctx, source.Whole(), denominators)
	r.rows = output.NewBatch(r.own.columns)
	return r, err
}

// A Visitor is given a request and the values of its runs, with one slice for each measure. The slices are reused
// after the call.
type Visitor func(request *Request, values [][]float64)

// Read calls visit for each request, in the order in which they are stored. The tag of a request must be the index
// of its point in points.
func (r *Reader) Read(ctx context.Context, requests []Request, points []ListedPoint, visit Visitor) error {
	values := make([][]float64, len(r.Measures))
	return r.inventory.Read(ctx, requests, r.rows, func(requests []Request) error {
		for i := range requests {
			w := &requests[i]
			r.own.turnTo(r.rows, &w.Span)
			for k := range r.Measures {
				values[k] = r.own.valuesOf(r.Measures[k].Metric.Name)
			}
			if err := r.divide(ctx, values, &w.Span, &points[w.Tag]); err != nil {
				return err
			}
			visit(w, values)
		}
		return nil
	})
}

// divide turns the values of each ratio's metric into the ratio. That is null where the baseline's run is not done
// yet.
func (r *Reader) divide(ctx context.Context, values [][]float64, span *Span, point *ListedPoint) error {
	hasRatio := false
	for k := range r.Measures {
		if r.Measures[k].IsRatio {
			hasRatio = true
			r.values[k] = slices.Grow(r.values[k][:0], int(span.Reps))[:span.Reps]
			for i := range r.values[k] {
				r.values[k][i] = math.NaN()
			}
		}
	}
	if hasRatio && point.Paired {
		for _, partner := range r.inventory.Clip(point.Baseline, span.FirstRep, span.EndRep()) {
			rows, err := r.groupOf(ctx, partner, span)
			if err != nil {
				return err
			}
			r.base.turnTo(rows, &partner)
			r.divideBy(values, int(partner.FirstRep-span.FirstRep))
		}
	}
	for k := range r.Measures {
		if r.Measures[k].IsRatio {
			values[k] = r.values[k]
		}
	}
	return nil
}

// divideBy divides by the span that r.base has turned to. Its first run pairs with the value at index first.
func (r *Reader) divideBy(values [][]float64, first int) {
	for k := range r.Measures {
		if m := &r.Measures[k]; m.IsRatio {
			above := values[k][first:]
			quotients := r.values[k][first:]
			for i, below := range r.base.valuesOf(m.denominator()) {
				quotients[i] = above[i] / below
				if !r.KeepsInfinite {
					quotients[i] = expression.Finite(quotients[i])
				}
			}
		}
	}
}

// groupOf returns the row group that holds a span of the baseline. Usually that is the group of the span itself,
// which is loaded already.
func (r *Reader) groupOf(ctx context.Context, partner Span, span *Span) (*output.Batch, error) {
	lacks := func(c output.Column) bool { return r.rows.Index(c.Name) < 0 }
	if partner.Part == span.Part && partner.Group == span.Group && !slices.ContainsFunc(r.base.columns, lacks) {
		return r.rows, nil
	}
	for _, recent := range r.recent {
		if recent.rows != nil && recent.part == partner.Part && recent.group == partner.Group {
			return recent.rows, nil
		}
	}
	slot := &r.recent[r.oldest]
	r.oldest = (r.oldest + 1) % len(r.recent)
	*slot = recentGroup{partner.Part, partner.Group, cmp.Or(slot.rows, output.NewBatch(r.base.columns))}
	return slot.rows, r.inventory.Load(ctx, partner, slot.rows)
}
