package execute

import (
	"cmp"
	"slices"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/plan"
)

// Bounds on a row group, which is held in memory, and on a part's footer, which every
// reader parses.
const (
	GroupRows    = 1 << 14
	maxPartRows  = 1 << 19
	maxPartSpans = 1 << 15
)

// A recorder turns deliveries into row groups and parts.
type recorder struct {
	schema *plan.Schema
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
		r.waitingRows += c.reps
		r.unsealed += int64(c.reps)
	}
	r.waiting = append(r.waiting, d)
	if r.waitingRows < GroupRows {
		return nil
	}
	if err := r.writeGroup(); err != nil {
		return err
	}
	if r.partSpans < maxPartSpans && r.unsealed < maxPartRows {
		return nil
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
		return cmp.Or(cmp.Compare(a.point.Index, b.point.Index), cmp.Compare(a.firstRep, b.firstRep))
	})
	r.batch.Reset()
	r.batch.Grow(r.waitingRows)
	for _, c := range r.chunks {
		c.appendTo(r.batch, r.schema)
		r.addSpan(output.Span{Point: r.schema.Plan.Entries[c.point.Index].ID, FirstRep: c.firstRep, Reps: int64(c.reps)})
	}
	for _, d := range r.waiting {
		r.release(d)
	}
	r.waiting = r.waiting[:0]
	r.waitingRows = 0
	r.partSpans += len(r.spans)
	if len(r.spans) == 0 {
		return nil
	}
	return r.writer.Write(r.batch, r.spans)
}

// addSpan joins a span to the last, if it goes on from there.
func (r *recorder) addSpan(span output.Span) {
	if len(r.spans) > 0 {
		last := &r.spans[len(r.spans)-1]
		if last.Point == span.Point && last.FirstRep+last.Reps == span.FirstRep {
			last.Reps += span.Reps
			return
		}
	}
	if span.Reps > 0 {
		r.spans = append(r.spans, span)
	}
}

func (r *recorder) seal() error {
	if err := r.writeGroup(); err != nil {
		return err
	}
	if err := r.writer.Seal(); err != nil {
		return err
	}
	r.sealed += r.unsealed
	r.unsealed = 0
	r.partSpans = 0
	return nil
}
