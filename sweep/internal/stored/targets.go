package stored

import (
	"context"
	"math"
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/stats"
)

// Targets say how many reps each point should have, in the studies that ask for a precision.
type Targets struct {
	// Reps has the points that need more than their study's reps.
	Reps map[output.PointID]int64
	// Capped names the points that have reached max_reps before their precision.
	Capped []string
	// CappedIDs has the id of each of them.
	CappedIDs []output.PointID
}

// maxValues limits the values that are in memory at once, unless a single point has more.
const maxValues = 1 << 22

// HasPrecision reports whether any study asks for a precision.
func HasPrecision(m *output.Manifest) bool {
	return slices.ContainsFunc(m.Studies, func(s output.Study) bool { return s.Precision != nil })
}

// StoppingRuleOf returns the rule of a study that has a precision.
func StoppingRuleOf(s *output.Study) *stats.StoppingRule {
	return &stats.StoppingRule{CI95: s.Precision.CI95, FirstReps: s.Reps, MaxReps: s.Precision.MaxReps}
}

// FindTargets applies each study's stopping rule to the stored rows. The rounds of a point depend on its own first
// rows and on its baseline's, and on nothing else. So the final rows are the same whoever ran them, and in whatever
// order. A failed run counts as a rep that gave no value.
func FindTargets(ctx context.Context, source *Source) (*Targets, error) {
	t := &Targets{Reps: map[output.PointID]int64{}}
	tried := source.Inventory.WithFailed(EverySpan)
	for i := range source.Manifest.Studies {
		study := &source.Manifest.Studies[i]
		if study.Precision == nil {
			continue
		}
		reader, err := NewReader(ctx, source, study.Precision.Metric)
		if err != nil {
			return nil, err
		}
		f := targetFinder{Targets: t, inventory: source.Inventory, tried: tried, reader: reader}
		f.rule = StoppingRuleOf(study)
		f.rule.IsShare = reader.Measures[0].IsShare()
		err = source.EachBatch(ctx, func(_ *output.Batch, points []ListedPoint) error {
			for _, point := range points {
				if point.StudyIndex != i {
					continue
				}
				if err := f.add(ctx, point); err != nil {
					return err
				}
			}
			return f.flush(ctx)
		})
		if err != nil {
			return nil, err
		}
	}
	return t, nil
}

// A targetFinder applies the stopping rule to the points of one study. It collects several points before it reads,
// since their runs share row groups.
type targetFinder struct {
	*Targets
	// inventory has the stored runs, and tried has the failed runs too.
	inventory, tried *Inventory
	reader           *Reader
	rule             *stats.StoppingRule

	// These describe the points that wait for flush. The tag of a request is an index into points and values.
	requests   []Request
	points     []ListedPoint
	values     [][]float64
	heldValues int64
}

// add asks for a point's reps up to the first gap. A ratio also needs the baseline's reps.
func (f *targetFinder) add(ctx context.Context, point ListedPoint) error {
	// A failed run stays due, even if the runs that were mended meanwhile no longer call for its rep.
	if failed := f.inventory.FailedOf(&point); len(failed) > 0 && failed[len(failed)-1].FirstRep >= point.Study.Reps {
		f.Reps[point.ID] = max(f.Reps[point.ID], failed[len(failed)-1].EndRep())
	}
	reps := min(f.tried.firstMissingRep(point.ID), point.Study.MostReps())
	if m := &f.reader.Measures[0]; m.IsRatio {
		if !point.Paired || point.Baseline == point.ID && m.Metric.FloorOf == "" {
			return nil // it has no ratio to measure
		}
		reps = min(reps, f.tried.firstMissingRep(point.Baseline))
	}
	for _, span := range f.inventory.Clip(point.ID, 0, reps) {
		f.requests = append(f.requests, Request{Span: span, Tag: len(f.points)})
	}
	f.points = append(f.points, point)
	f.values = append(f.values, slices.Repeat([]float64{math.NaN()}, int(reps)))
	f.heldValues += reps
	if f.heldValues < maxValues {
		return nil
	}
	return f.flush(ctx)
}

func (s *Inventory) firstMissingRep(id output.PointID) (reps int64) {
	for _, span := range s.Of(id) {
		if span.FirstRep == reps {
			reps = span.EndRep()
		}
	}
	return reps
}

// flush reads the values of the waiting points, and records the reps that the rule asks for. A baseline gets as
// many as the most demanding point that is paired with it.
func (f *targetFinder) flush(ctx context.Context) error {
	err := f.reader.Read(ctx, f.requests, f.points, func(w *Request, values [][]float64) {
		copy(f.values[w.Tag][w.FirstRep:], values[0])
	})
	for i, point := range f.points {
		reps, met := f.rule.Follow(f.values[i])
		if !met && reps <= int64(len(f.values[i])) {
			f.Capped = append(f.Capped, strings.Join(append([]string{point.Study.Name}, point.Settings("")...), " "))
			f.CappedIDs = append(f.CappedIDs, point.ID)
		}
		if reps > point.Study.Reps {
			f.Reps[point.ID] = max(f.Reps[point.ID], reps)
		}
		if reps > point.Study.Reps && point.Paired {
			f.Reps[point.Baseline] = max(f.Reps[point.Baseline], reps)
		}
	}
	f.requests, f.points, f.values = nil, nil, nil
	f.heldValues = 0
	return err
}
