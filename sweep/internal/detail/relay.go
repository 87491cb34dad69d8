package detail

import (
	"context"
	"fmt"
	"runtime/debug"
	"sync"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/plan"
)

// The workers replay chunks of runs side by side, and the collector takes their rows strictly in order. Each chunk
// has a short queue of its own for the pieces of its rows:
//
//	chunk   runs     its queue   state
//	1       0-49     ▪           the collector reads it, while a worker still adds to it
//	2       50-99    ▪▪          done, and its worker has gone on to chunk 4
//	3       100      ▪▪▪▪▪▪▪▪    a very long run: the queue is full, so its worker waits
//	4       101-150              just begun
//
// Only so many chunks are under way at once. That bounds the memory, however many runs there are, and however many
// rows one of them has.
const (
	chunksPerWorker = 4
	piecesPerChunk  = 8
	pieceRows       = 1 << 12
	pieceTextBytes  = 1 << 18
	// A chunk ends once the model expects it to take chunkSeconds, or once it has chunkRuns.
	chunkSeconds = 1e-3
	chunkRuns    = 256
)

// A chunk is consecutive runs of a stretch, from first up to end.
type chunk struct {
	first, end int
	pieces     chan *piece
	// These two may be read once pieces is closed.
	notes []runNote
	err   error
}

type runNote struct {
	run  int
	text string
}

// A piece is some rows of a chunk. It has a part for each batch that the inspector has yielded. The gatherer ends its
// batches only between parts, so where it does so does not depend on how the runs were cut into chunks.
type piece struct {
	rows      *output.Batch
	parts     []part
	textBytes int
}

// A part says which run the rows of a piece belong to, from the end of the part before up to endRow.
type part struct{ run, endRow int }

// A stretch is one batch of the export of runs. Within it, a run is known by its row.
type stretch struct {
	*output.Batch
	// points has the index in the plan of each run's point.
	points []int
}

func (s *stretch) rep(run int) int64 { return int64(s.Numbers[repColumn][run]) }

// A relay has the workers of one table.
type relay struct {
	plan    *plan.Plan
	workers []worker
	// spares holds pieces whose rows have been collected.
	spares sync.Pool
}

type worker struct {
	*relay
	inspect Inspector
	// point is that of the latest run, and is mostly that of the next too.
	point *plan.Point
}

func newRelay(s *Source) *relay {
	r := &relay{plan: s.Plan}
	r.spares.New = func() any { return &piece{rows: output.NewBatch(s.Columns)} }
	for range max(1, s.Workers) {
		r.workers = append(r.workers, worker{relay: r, inspect: s.NewInspector()})
	}
	return r
}

// replay calls collect for each chunk of a stretch, in order, while the workers are at it and at the next ones. So of
// several errors, it returns that of the earliest run.
func (r *relay) replay(ctx context.Context, s *stretch, collect func(*chunk) error) error {
	var group sync.WaitGroup
	defer group.Wait()
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	toReplay, toCollect := make(chan *chunk), make(chan *chunk, chunksPerWorker*len(r.workers))
	group.Go(func() {
		defer close(toReplay)
		defer close(toCollect)
		for first := 0; first < s.Rows(); {
			c := r.chunkFrom(s, first)
			select {
			case toCollect <- c:
				toReplay <- c
			case <-ctx.Done():
				return
			}
			first = c.end
		}
	})
	for i := range r.workers {
		group.Go(func() {
			for c := range toReplay {
				c.err = r.workers[i].replayChunk(ctx, s, c)
				close(c.pieces)
			}
		})
	}
	for c := range toCollect {
		if err := collect(c); err != nil {
			return err
		}
	}
	return ctx.Err()
}

// chunkFrom returns the chunk that begins with a run. A short stretch has small chunks, so that every worker gets
// some even if the model's guesses are far too low.
func (r *relay) chunkFrom(s *stretch, first int) *chunk {
	mostRuns := max(1, min(chunkRuns, s.Rows()/(chunksPerWorker*len(r.workers))))
	c := &chunk{first: first, end: first, pieces: make(chan *piece, piecesPerChunk)}
	for seconds := float32(0); c.end < min(s.Rows(), first+mostRuns) && seconds < chunkSeconds; c.end++ {
		seconds += r.plan.Entries[s.points[c.end]].Seconds
	}
	return c
}

// replayChunk puts the rows of a chunk's runs into its queue.
func (w *worker) replayChunk(ctx context.Context, s *stretch, c *chunk) error {
	run := &Run{batch: s.Batch}
	open := w.emptyPiece()
	send := func() error {
		select {
		case c.pieces <- open:
			return nil
		case <-ctx.Done():
			return ctx.Err()
		}
	}
	add := func(rows *output.Batch) error {
		if open.rows.Rows() >= pieceRows || open.textBytes >= pieceTextBytes {
			if err := send(); err != nil {
				return err
			}
			open = w.emptyPiece()
		}
		open.textBytes += appendRows(open.rows, 0, rows, 0, rows.Rows())
		open.parts = append(open.parts, part{run.row, open.rows.Rows()})
		return nil
	}
	for run.row = c.first; run.row < c.end && ctx.Err() == nil; run.row++ {
		if index := s.points[run.row]; w.point == nil || w.point.Index != index {
			w.point = w.plan.Point(index)
		}
		run.Point, run.Rep = w.point, s.rep(run.row)
		note, err := w.attempt(ctx, run, add)
		if err != nil && ctx.Err() == nil {
			return run.Point.Failure(run.Rep, err)
		}
		if note != "" {
			c.notes = append(c.notes, runNote{run.row, note})
		}
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	return send()
}

// attempt calls the inspector, which runs the model's code and may panic.
func (w *worker) attempt(ctx context.Context, run *Run, yield func(*output.Batch) error) (note string, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("the model panicked: %v\n\n%s", cause, debug.Stack())
		}
	}()
	return w.inspect(ctx, run, yield)
}

func (r *relay) emptyPiece() *piece {
	p := r.spares.Get().(*piece)
	p.rows.Reset()
	p.parts, p.textBytes = p.parts[:0], 0
	return p
}
