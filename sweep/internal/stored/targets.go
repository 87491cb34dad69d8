// Package precision says how many reps each point should have, in studies that ask for a
// narrow interval.
//
// A point's rounds follow from its own first rows and its baseline's, and from nothing else:
//
//	reps  20 ──► 80 ──► 320 ──► 610 ──► met
//
// So the final rows are the same whoever ran them, in whatever order.
package stored

import (
	"context"
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/stats"
)

// Targets are what the stored rows call for.
type Targets struct {
	// Reps has the points that need more than their study's reps.
	Reps map[output.PointID]int64
	// Capped names the points that have reached max_reps first.
	Capped []string
}

// maxValues bounds those that are in memory at once, unless one point has more.
const maxValues = 1 << 22

// HasPrecision reports whether any study asks for a precision.
func HasPrecision(m *output.Manifest) bool {
	return slices.ContainsFunc(m.Studies, func(s output.Study) bool { return s.Precision != nil })
}

// StoppingRuleOf returns that of a study which has a precision.
func StoppingRuleOf(s *output.Study) *stats.StoppingRule {
	return &stats.StoppingRule{CI95: s.Precision.CI95, FirstReps: s.Reps, MaxReps: s.Precision.MaxReps}
}

// FindTargets reads the rows that the rounds depend on.
func FindTargets(ctx context.Context, source *Source) (*Targets, error) {
	t := &Targets{Reps: map[output.PointID]int64{}}
	for i := range source.Manifest.Studies {
		study := &source.Manifest.Studies[i]
		if study.Precision == nil {
			continue
		}
		reader, err := NewReader(ctx, source, study.Precision.Metric)
		if err != nil {
			return nil, err
		}
		f := targetFinder{Targets: t, source: source, reader: reader, study: study, rule: StoppingRuleOf(study)}
		f.rule.IsShare = reader.Measures[0].IsShare()
		err = source.EachBatch(ctx, func(b *output.Batch, points []ListedPoint) error {
			for row := range points {
				if points[row].Study != i {
					continue
				}
				if err := f.add(ctx, b, points, row); err != nil {
					return err
				}
			}
			return f.flush(ctx, b, points)
		})
		if err != nil {
			return nil, err
		}
	}
	return t, nil
}

// A targetFinder takes the points of one study, some at a time.
type targetFinder struct {
	*Targets
	source *Source
	reader *Reader
	study  *output.Study
	rule   *stats.StoppingRule

	// values is by the tag of a want, and rows says which point that is.
	requests []Request
	rows     []int
	values   [][]float64
	held     int64
}

func (f *targetFinder) add(ctx context.Context, b *output.Batch, points []ListedPoint, row int) error {
	point, inventory := &points[row], f.source.Inventory
	reps := unbroken(inventory, point.ID)
	if f.reader.Measures[0].IsRatio {
		if !point.Paired || point.Baseline == point.ID && f.reader.Measures[0].Metric.FloorOf == "" {
			return nil // it has no ratio to measure
		}
		reps = min(reps, unbroken(inventory, point.Baseline))
	}
	for _, span := range inventory.Clip(point.ID, 0, reps) {
		f.requests = append(f.requests, Request{Span: span, Tag: len(f.rows)})
	}
	f.rows, f.values = append(f.rows, row), append(f.values, make([]float64, reps))
	f.held += reps
	if f.held < maxValues {
		return nil
	}
	return f.flush(ctx, b, points)
}

// unbroken returns the first rep that a point lacks.
func unbroken(inventory *Inventory, id output.PointID) (reps int64) {
	for _, span := range inventory.Of(id) {
		if span.FirstRep == reps {
			reps = span.EndRep()
		}
	}
	return reps
}

func (f *targetFinder) flush(ctx context.Context, b *output.Batch, points []ListedPoint) error {
	pointOf := func(tag int) *ListedPoint { return &points[f.rows[tag]] }
	err := f.reader.Read(ctx, f.requests, pointOf, func(w *Request, values [][]float64) { copy(f.values[w.Tag][w.FirstRep:], values[0]) })
	for tag, values := range f.values {
		point := pointOf(tag)
		reps, met := f.rule.Follow(values)
		if !met && reps <= int64(len(values)) {
			f.Capped = append(f.Capped, strings.Join(append([]string{f.study.Name}, Settings(f.study, b, f.rows[tag], "")...), " "))
		}
		if reps > f.study.Reps {
			f.Reps[point.ID] = max(f.Reps[point.ID], reps)
		}
		if reps > f.study.Reps && point.Paired {
			f.Reps[point.Baseline] = max(f.Reps[point.Baseline], reps)
		}
	}
	f.requests, f.rows = nil, nil
	f.values, f.held = nil, 0
	return err
}
