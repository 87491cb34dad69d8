package query

import (
	"context"

	"github.com/rtsweep/rtsweep/sweep/internal/execute"
	"github.com/rtsweep/rtsweep/sweep/internal/plan"
	"github.com/rtsweep/rtsweep/sweep/internal/stored"
)

// OfPlan returns results that have the points of a plan, and no runs. A question about points can be tried on them
// before anything is run.
func OfPlan(ctx context.Context, schema *plan.Schema) *Results {
	inventory := &stored.Inventory{Failures: &stored.Failures{Inventory: new(stored.Inventory)}}
	source := stored.Source{Manifest: schema.Manifest, Inventory: inventory, Points: schema.Table(ctx)}
	return &Results{Source: source, Outdated: new(execute.Outdated), targets: new(stored.Targets)}
}
