package sweep

import (
	"context"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/query"
	"github.com/rtsweep/rtsweep/sweep/internal/stored"
)

// An Effect says how much a parameter matters, by its Sobol indices. See [query.Effect] for its fields.
type Effect query.Effect

// Effects returns the effects of the parameters on a measure's mean, study by study, the largest first. For a
// ratio, the baseline's own points are left out. If missing points make holes in a study's design, its indices are
// nil.
func (r *Results) Effects(ctx context.Context, name string) ([]Effect, error) {
	found, _, err := r.EffectsWithNotes(ctx, name)
	return found, err
}

// EffectsWithNotes is [Results.Effects], with notes on the points that are left out and the indices that are nil.
func (r *Results) EffectsWithNotes(ctx context.Context, name string) (found []Effect, notes []string, err error) {
	studies, err := r.meansOf(ctx, name)
	if err != nil {
		return nil, nil, err
	}
	found = []Effect{}
	for i := range studies {
		own, ownNotes := query.FindEffects(&studies[i])
		notes = append(notes, ownNotes...)
		for _, e := range own {
			found = append(found, Effect(e))
		}
	}
	caveats, err := r.Caveats(ctx)
	return found, append(notes, caveats...), err
}

// meansOf summarizes a measure at each point of each study.
func (r *Results) meansOf(ctx context.Context, name string) ([]query.StudyMeans, error) {
	if err := r.checkMeasure(name); err != nil {
		return nil, err
	}
	means, err := r.collect(ctx, []string{name}, false)
	if err != nil {
		return nil, err
	}
	table := means.Table
	studies := make([]query.StudyMeans, len(r.Manifest.Studies))
	for i := range studies {
		studies[i] = query.StudyMeans{Manifest: r.Manifest, Study: &r.Manifest.Studies[i], Measure: name, Table: table}
		studies[i].Narrowing = r.folder.Narrowing
		if r.Narrowing != nil && studies[i].Study.Design != nil {
			if studies[i].Renumbered, err = r.folder.Renumber(ctx, studies[i].Study.Name); err != nil {
				return nil, err
			}
		}
	}
	metric, isRatio, _ := r.Manifest.FindMeasure(name)
	// After n come the measure's mean, interval, greatest value and count.
	numbers := table.Numbers[table.Index(output.RunCountColumn):]
	row := 0
	return studies, r.folder.EachPoint(ctx, func(point *stored.ListedPoint) error {
		study := &studies[point.StudyIndex]
		study.Rows = append(study.Rows, row)
		study.Points = append(study.Points, query.PointMean{
			Runs: numbers[0][row], Mean: numbers[1][row], HalfWidth: numbers[2][row], Values: numbers[4][row],
			IsBaseline: isRatio && metric.FloorOf == "" && point.Baseline == point.ID,
		})
		row++
		return nil
	})
}
