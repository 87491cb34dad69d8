package execute

import (
	"context"
	"fmt"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/rng"
	"github.com/rtsweep/rtsweep/sweep/internal/model"
	"github.com/rtsweep/rtsweep/sweep/internal/plan"
	"github.com/rtsweep/rtsweep/sweep/internal/stored"
)

// blockReps is how many runs a worker takes at once.
const blockReps = 16

// Verify simulates stored runs again, and returns an error unless they have the same bits. It takes all runs or a
// sample, and returns how many.
func Verify(ctx context.Context, m model.Model, manifest *output.Manifest, inventory *stored.Inventory, all bool,
	workers int) (int64, error) {
	schema, err := Replan(ctx, m, manifest, inventory.Folder)
	if err != nil {
		// The cause is not wrapped, so that this never counts as bad input. The folder has failed its check.
		return 0, fmt.Errorf("cannot simulate the runs again: %s", err.Error())
	}
	requests, count := sampleRuns(inventory, all)
	for i := range requests {
		requests[i].Tag = schema.Plan.IndexOf(requests[i].Point)
		if refusal := schema.Plan.Refusal; requests[i].Tag < 0 && refusal != nil {
			return 0, fmt.Errorf("cannot simulate the runs again: %s", refusal.Error())
		}
		if requests[i].Tag < 0 {
			return 0, fmt.Errorf("%s holds a point that the spec in manifest.json does not give; an input file may "+
				"be read differently than when it was made", inventory.Parts[requests[i].Part].Path)
		}
	}
	comparers := newComparers(schema, workers, 0)
	rows := output.NewBatch(manifest.RunColumns())
	return count, inventory.Read(ctx, requests, rows, func(requests []stored.Request) error {
		group, ctx := errgroup.WithContext(ctx)
		group.SetLimit(cap(comparers))
		// Go backwards, and start with the last rep alone. A model that wrongly keeps state between runs would pass
		// if they came in their original order.
		for _, w := range slices.Backward(requests) {
			for end, reps := w.Reps, int64(1); end > 0; end, reps = end-reps, min(blockReps, end-reps) {
				group.Go(func() error {
					c := <-comparers
					defer func() { comparers <- c }()
					b := NewBlock(w.Tag, w.FirstRep+end-reps, reps)
					return c.compare(ctx, b, inventory.Parts[w.Part], rows, int(w.Row)+int(end-reps))
				})
			}
		}
		return group.Wait()
	})
}

// Replan plans a folder's own spec again, with the folder's columns. Points that are now refused are left out.
func Replan(ctx context.Context, m model.Model, manifest *output.Manifest, folder output.Folder) (*plan.Schema, error) {
	p, err := plan.FromFolder(ctx, m, folder)
	if err != nil {
		return nil, err
	}
	if err := p.CheckVersions(manifest, true); err != nil {
		return nil, err
	}
	return p.SchemaOf(manifest.RunColumns())
}

// sampleRuns picks one run in a hundred, but at least 64 and at most 1,000. It divides the stored runs into that
// many equal ranges, and draws one run from each.
func sampleRuns(inventory *stored.Inventory, all bool) (requests []stored.Request, count int64) {
	total := inventory.Runs()
	count = min(total, max(64, min(1000, total/100)))
	if all || count == total {
		for _, span := range inventory.Spans {
			requests = append(requests, stored.Request{Span: span})
		}
		return requests, total
	}
	stream := rng.New(uint64(total))
	spans := inventory.Spans
	passed := int64(0)
	for i := range count {
		pick := i*total/count + int64(stream.Uint64()%uint64(total/count))
		for pick >= passed+spans[0].Reps {
			passed += spans[0].Reps
			spans = spans[1:]
		}
		rep := spans[0].FirstRep + pick - passed
		requests = append(requests, stored.Request{Span: inventory.Clip(spans[0].Point, rep, rep+1)[0]})
	}
	return requests, count
}
