package sweep

import (
	"context"

	"github.com/rtsweep/rtsweep/sweep/internal/query"
)

// Preview returns results with the points of all the plan's studies, but with no runs and no folder. It is for trying
// [Results.Where] and [Results.TabulateWith] before anything is run. Methods that write must not be called on it.
func (p *Plan) Preview(ctx context.Context) *Results {
	folder := query.OfPlan(ctx, p.plan.Schema())
	return &Results{Manifest: folder.Manifest, folder: folder}
}
