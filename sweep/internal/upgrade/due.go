package upgrade

import (
	"context"
	"iter"
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/execute"
	"github.com/rtsweep/rtsweep/sweep/internal/stored"
)

// A filter picks the runs to simulate from those that the copy lacks.
type filter func(missing iter.Seq[execute.Block]) iter.Seq[execute.Block]

// dueRuns returns the filter for the runs that the upgrade must simulate. The copy of a complete folder must be
// complete too. In the copy of a half-done folder, each point gets the reps that were outdated, and no more.
func (u *upgrade) dueRuns(ctx context.Context) (filter, error) {
	if u.original.Status.Complete {
		return func(missing iter.Seq[execute.Block]) iter.Seq[execute.Block] { return missing }, nil
	}
	old := u.outdated.Inventory()
	formerIDs, err := u.formerIDs(ctx, old)
	if err != nil {
		return nil, err
	}
	spansOf := func(index int32, b execute.Block) []stored.Span {
		id := u.plan.Entries[index].ID
		if former, hasChanged := formerIDs[id]; hasChanged {
			id = former
		}
		return old.Clip(id, b.FirstRep, b.FirstRep+b.Reps)
	}
	return func(missing iter.Seq[execute.Block]) iter.Seq[execute.Block] {
		return func(yield func(execute.Block) bool) {
			for b := range missing {
				for _, index := range b.Points() {
					for _, span := range spansOf(index, b) {
						if !yield(execute.NewBlock(int(index), span.FirstRep, span.Reps)) {
							return
						}
					}
				}
			}
		}
	}, nil
}

// A label tells a point from the others of its study by the values that vary there.
type label struct {
	study    string
	settings string
}

// formerIDs maps each point that is new in today's plan to the old point whose place it takes.
//
// Say that a study varies utilization, and that its task file now asks for 4 cores where it was given 2. Every
// id has changed, but the new point with utilization=0.5 plainly stands for the old one with utilization=0.5.
// If a varied value has changed too, no label matches. Such a point stands for the first old point of its
// study that has runs and no match either.
func (u *upgrade) formerIDs(ctx context.Context, old *stored.Inventory) (map[output.PointID]output.PointID, error) {
	var gone []label
	goneIDs := map[label]output.PointID{}
	stays := make([]bool, len(u.plan.Entries))
	err := u.original.EachPoint(ctx, func(point *stored.ListedPoint) error {
		if index := u.plan.IndexOf(point.ID); index >= 0 {
			stays[index] = true
		} else {
			gone = append(gone, labelOf(point))
			goneIDs[labelOf(point)] = point.ID
		}
		return nil
	})
	if err != nil || len(gone) == 0 {
		return nil, err
	}
	former := map[output.PointID]output.PointID{}
	isMatched := map[label]bool{}
	var unmatched []output.PointID
	today := &stored.Source{Manifest: u.manifest, Inventory: old, Points: u.plan.Schema().Table(ctx)}
	err = today.EachPoint(ctx, func(point *stored.ListedPoint) error {
		if stays[u.plan.IndexOf(point.ID)] {
			return nil
		}
		own := labelOf(point)
		if formerID, found := goneIDs[own]; found {
			former[point.ID] = formerID
			isMatched[own] = true
		} else {
			unmatched = append(unmatched, point.ID)
		}
		return nil
	})
	spareOf := map[string]output.PointID{}
	for _, l := range slices.Backward(gone) {
		if !isMatched[l] && len(old.Of(goneIDs[l])) > 0 {
			spareOf[l.study] = goneIDs[l]
		}
	}
	for _, id := range unmatched {
		if spare, found := spareOf[u.plan.StudyOf(u.plan.IndexOf(id)).Name]; found {
			former[id] = spare
		}
	}
	return former, err
}

func labelOf(point *stored.ListedPoint) label {
	return label{point.Study.Name, strings.Join(point.Settings("null"), " ")}
}
