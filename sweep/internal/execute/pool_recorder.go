package execute

import (
	"cmp"
	"slices"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/plan"
)

// GroupRows limits a row group, which is held in memory. The other two limit a part, whose footer every reader must
// parse.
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
	release  func(any)
	failures failureLog
	costs    costLog

	waiting     []*delivery
	waitingRows int
	partSpans   int
	// sealed counts the runs in finished parts, which survive a crash. unsealed counts those received since.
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
	r.failures.waiting = append(r.failures.waiting, d.failures...)
	if len(r.failures.waiting) >= maxWaitingFailures {
		return r.seal()
	}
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

// writeGroup writes the waiting rows as a row group. It sorts them by point and rep, so that they make few spans
// and compress well.
func (r *recorder) writeGroup() error {
	r.chunks, r.spans = r.chunks[:0], r.spans[:0]
	// A delivery of many blocks is in order already, so putting the deliveries in order leaves little to sort.
	slices.SortFunc(r.waiting, func(a, b *delivery) int { return byRun(a.chunks[0], b.chunks[0]) })
	for _, d := range r.waiting {
		r.chunks = append(r.chunks, d.chunks...)
	}
	slices.SortFunc(r.chunks, byRun)
	r.batch.Reset()
	r.batch.Grow(r.waitingRows)
	for _, c := range r.chunks {
		c.appendTo(r.batch, r.schema)
		id := r.schema.Plan.Entries[c.point.Index].ID
		r.addSpan(output.Span{Point: id, FirstRep: c.firstRep, Reps: int64(c.reps)})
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
	r.costs.add(r.chunks, r.spans)
	return r.writer.Write(r.batch, r.spans)
}

func byRun(a, b chunk) int {
	return cmp.Or(cmp.Compare(a.point.Index, b.point.Index), cmp.Compare(a.firstRep, b.firstRep))
}

// addSpan adds a span, or extends the last one if the new one continues it.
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

// seal stores the failures so far, and finishes the current part.
func (r *recorder) seal() error {
	if err := r.failures.seal(); err != nil {
		return err
	}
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
