package sweep

import (
	"cmp"
	"slices"
	"time"

	"github.com/rtsweep/rtsweep/output"
)

// Bounds on a row group, which is held in memory, and on a part's footer, which every
// reader parses.
const (
	groupRows    = 1 << 14
	maxPartRows  = 1 << 19
	maxPartSpans = 1 << 15
)

// A recorder turns deliveries into row groups and parts.
type recorder struct {
	plan   *Plan
	writer *output.PartWriter
	// release is given each delivery that is no longer needed.
	release func(any)

	waiting     []*delivery
	waitingRows int
	partSpans   int
	// sealed and unsealed count runs.
	sealed, unsealed int64

	batch  *output.Batch
	chunks []chunk
	spans  []output.Span
}

func (r *recorder) add(d *delivery) error {
	for _, c := range d.chunks {
		r.waitingRows, r.unsealed = r.waitingRows+c.reps, r.unsealed+int64(c.reps)
	}
	if r.waiting = append(r.waiting, d); r.waitingRows < groupRows {
		return nil
	}
	if err := r.writeGroup(); err != nil || r.partSpans < maxPartSpans && r.unsealed < maxPartRows {
		return err
	}
	return r.seal()
}

// writeGroup sorts what is waiting, so that few spans describe it and it compresses well.
func (r *recorder) writeGroup() error {
	r.chunks, r.spans = r.chunks[:0], r.spans[:0]
	for _, d := range r.waiting {
		r.chunks = append(r.chunks, d.chunks...)
	}
	slices.SortFunc(r.chunks, func(a, b chunk) int {
		return cmp.Or(cmp.Compare(a.index, b.index), cmp.Compare(a.firstRep, b.firstRep))
	})
	r.batch.Reset()
	r.batch.Grow(r.waitingRows)
	for _, c := range r.chunks {
		c.appendTo(r.batch)
		span := output.Span{Point: r.plan.points[c.index].id, FirstRep: c.firstRep, Reps: int64(c.reps)}
		if last := len(r.spans) - 1; last >= 0 && r.spans[last].Point == span.Point && r.spans[last].FirstRep+r.spans[last].Reps == span.FirstRep {
			r.spans[last].Reps += span.Reps
		} else if span.Reps > 0 {
			r.spans = append(r.spans, span)
		}
	}
	for _, d := range r.waiting {
		r.release(d)
	}
	r.waiting, r.waitingRows, r.partSpans = r.waiting[:0], 0, r.partSpans+len(r.spans)
	if len(r.spans) == 0 {
		return nil
	}
	return r.writer.Write(r.batch, r.spans)
}

func (r *recorder) seal() error {
	if err := r.writeGroup(); err != nil {
		return err
	}
	if err := r.writer.Seal(); err != nil {
		return err
	}
	r.sealed, r.unsealed, r.partSpans = r.sealed+r.unsealed, 0, 0
	return nil
}

// sealInterval grows with the time elapsed, so that a crash loses little and files stay few.
func sealInterval(elapsed time.Duration) time.Duration {
	return min(max(5*time.Second, elapsed/10), 10*time.Minute)
}
