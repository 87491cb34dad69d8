package execute

import (
	"context"
	"errors"
	"maps"
	"math"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/rtsweep/rtsweep/sweep/internal/model"
	"github.com/rtsweep/rtsweep/sweep/internal/plan"
	"github.com/rtsweep/rtsweep/sweep/internal/stored"
)

// filesOf names the input files of a point, such as "chip=a.yaml task_file=b.csv". It is "" if there are none.
func filesOf(p *model.Point) string {
	var settings []string
	for param, v := range p.Values {
		if v.File != nil {
			settings = append(settings, p.Catalog.Names[param]+"="+v.Text)
		}
	}
	return strings.Join(settings, " ")
}

// changedFiles finds the input files that are now read differently. It replays up to three stored runs for each
// value of filesOf, and returns the values for which a run differs. If quick is true, it takes only as many runs
// as fit into about a second. The plan must have every point of the inventory.
func changedFiles(ctx context.Context, schema *plan.Schema, inventory *stored.Inventory,
	quick bool) (map[string]bool, error) {
	seconds, limit := math.Inf(1), time.Duration(0)
	if quick {
		seconds, limit = quickSeconds, quickLimit
	}
	var affordable []witness
	for _, w := range fileWitnesses(schema.Plan, inventory) {
		if w.seconds <= seconds {
			seconds -= w.seconds
			affordable = append(affordable, w)
		}
	}
	g := &Guard{Schema: schema, Inventory: inventory, Workers: runtime.GOMAXPROCS(0)}
	trials, err := g.load(ctx, affordable)
	if err != nil || len(trials) == 0 {
		return nil, err
	}
	changed := map[string]bool{}
	for i, outcome := range g.try(ctx, trials, limit) {
		if _, differs := errors.AsType[*difference](outcome); differs {
			changed[filesOf(&schema.Plan.AsWritten(trials[i].Tag, new(plan.Point)).Point)] = true
		}
	}
	return changed, ctx.Err()
}

// fileWitnesses returns the cheapest run for each value of filesOf, followed by two more runs for each.
func fileWitnesses(p *plan.Plan, inventory *stored.Inventory) []witness {
	byFiles := findCandidates(p, inventory, func(keys []string, point *plan.Point) []string {
		return append(keys, filesOf(&point.Point))
	})
	delete(byFiles, "") // the points with no file
	var cheapest, more []witness
	for _, files := range slices.Sorted(maps.Keys(byFiles)) {
		c := byFiles[files]
		cheapest = append(cheapest, newWitness(p, inventory, c.cheapest, 0))
		more = append(more, newWitness(p, inventory, c.first, 0.5), newWitness(p, inventory, c.last, 1))
	}
	return append(cheapest, more...)
}
