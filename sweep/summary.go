package sweep

import (
	"context"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/summary"
)

// A Summary has one row for each point.
type Summary struct {
	// Table is nil if the sweep has more than [MaxTablePoints] points.
	Table *output.Batch
	// Troubled counts the runs in trouble, for each metric that declares any.
	Troubled map[string]int64
}

// MaxTablePoints is the size of the largest summary that is kept in memory.
const MaxTablePoints = 20_000

// Summarize rebuilds summary.parquet from the runs.
func (r *Results) Summarize(ctx context.Context) (*Summary, error) {
	summarizer := summary.New(r.folder)
	kept, table := &Summary{Troubled: summarizer.Troubled}, summarizer.Table(ctx)
	if err := r.Sound(); err != nil {
		return kept, err
	}
	points := int64(0)
	for _, study := range r.Manifest.Studies {
		points += study.Points
	}
	if batches := table.Batches; points <= MaxTablePoints {
		kept.Table = output.NewBatch(table.Columns)
		table.Batches = func(yield func(*output.Batch) error) error {
			return batches(func(b *output.Batch) error {
				kept.Table.AppendBatch(b)
				return yield(b)
			})
		}
	}
	folder := r.folder.Stock.Folder
	if err := folder.WriteSummary(table); err != nil || !r.Status.Complete {
		return kept, err
	}
	return kept, folder.Tidy()
}

// SummaryTable returns the summary as a stream, and writes nothing.
func (r *Results) SummaryTable(ctx context.Context) (output.Table, error) {
	return summary.New(r.folder).Table(ctx), r.Sound()
}
