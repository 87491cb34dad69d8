package sweep

import (
	"context"
	"fmt"

	"golang.org/x/sync/errgroup"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/rng"
)

// Rerun simulates stored runs again, and returns an error unless every column
// comes out the same, bit for bit. It takes all runs, or a sample spread over the
// sweep: one in a hundred, at least 64 and at most 1,000. It returns how many.
func (r *Results) Rerun(ctx context.Context, model Model, all bool, workers int) (int64, error) {
	plan, err := loadStored(ctx, model, r.stock.folder, Overrides{})
	if err != nil {
		return 0, fmt.Errorf("cannot simulate the runs again: %s", err.Error())
	}
	wants, count := r.sample(all)
	for i := range wants {
		if wants[i].tag = plan.indexOf(wants[i].Point); wants[i].tag < 0 {
			return 0, fmt.Errorf("%s holds a point that the spec in manifest.json does not give", r.stock.parts[wants[i].part].Path)
		}
	}
	checkers := make(chan *checker, max(1, workers))
	for range cap(checkers) {
		checkers <- &checker{worker: worker{plan: plan}, fresh: output.NewBatch(plan.Manifest().RunColumns())}
	}
	stored := output.NewBatch(r.Manifest.RunColumns())
	return count, r.stock.read(ctx, wants, stored, func(wants []want) error {
		group, ctx := errgroup.WithContext(ctx)
		group.SetLimit(cap(checkers))
		for _, w := range wants {
			for done := int64(0); done < w.Reps; done += 16 {
				group.Go(func() error {
					c := <-checkers
					defer func() { checkers <- c }()
					b := block{[maxBundle]int32{int32(w.tag)}, 1, w.FirstRep + done, min(16, w.Reps-done)}
					return c.check(ctx, b, stored, int(w.row)+int(done), r.stock.parts[w.part].Path)
				})
			}
		}
		return group.Wait()
	})
}

// sample picks one run from each of some equal stretches of the stored runs.
func (r *Results) sample(all bool) (wants []want, count int64) {
	total := int64(0)
	for _, span := range r.stock.spans {
		total += span.Reps
	}
	if count = min(total, max(64, min(1000, total/100))); all || count == total {
		for _, span := range r.stock.spans {
			wants = append(wants, want{storedSpan: span})
		}
		return wants, total
	}
	stream, spans, passed := rng.New(uint64(total)), r.stock.spans, int64(0)
	for i := range count {
		pick := i*total/count + int64(stream.Uint64()%uint64(total/count))
		for ; pick >= passed+spans[0].Reps; spans = spans[1:] {
			passed += spans[0].Reps
		}
		rep := spans[0].FirstRep + pick - passed
		wants = append(wants, want{storedSpan: r.stock.clip(spans[0].Point, rep, rep+1)[0]})
	}
	return wants, count
}

type checker struct {
	worker
	delivery delivery
	fresh    *output.Batch
}

func (c *checker) check(ctx context.Context, b block, stored *output.Batch, firstRow int, path string) error {
	if err := c.simulate(ctx, b, &c.delivery); err != nil {
		return err
	}
	c.fresh.Reset()
	chunk := &c.delivery.chunks[0]
	chunk.appendTo(c.fresh)
	for column, declared := range stored.Columns {
		// By name: a later release may have more columns.
		fresh := c.fresh.Index(declared.Name)
		if fresh < 0 {
			return fmt.Errorf("%s has a column %s, which the model does not", path, declared.Name)
		}
		for row := range c.fresh.Rows() {
			if !sameCell(stored.Cell(firstRow+row, column), c.fresh.Cell(row, fresh)) {
				cause := fmt.Errorf("%s is %s in %s, and now comes out as %s", declared.Name, stored.Format(firstRow+row, column), path, c.fresh.Format(row, fresh))
				return c.failure(chunk, b.firstRep+int64(row), cause, "")
			}
		}
	}
	return nil
}
