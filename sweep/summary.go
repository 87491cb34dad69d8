package sweep

import (
	"cmp"
	"context"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/query"
	"github.com/rtsweep/rtsweep/sweep/internal/stored"
	"github.com/rtsweep/rtsweep/sweep/internal/usererr"
)

// A Summary has one row for each point.
type Summary struct {
	// Table is nil if the sweep has more than [MaxTablePoints] points.
	Table *output.Batch
	// Troubled counts the runs in trouble, for each metric that declares any.
	Troubled map[string]int64
	// Manifest is the folder's manifest, except that a pooled parameter no longer counts as varied.
	Manifest *output.Manifest
	// Measured counts the runs that have a value, for each metric that declares trouble. Only those can be Troubled.
	Measured map[string]int64
	// Notes say how to read a table that was pooled.
	Notes []string
	// Searches says, for each study with a threshold, how many searches failed at once, were capped or were not
	// monotone.
	Searches []string
	// Weight is the formula that the pooled means are weighted by, or "".
	Weight string
	// Extremes has the extreme runs of each row of Table. It is nil if the rows are pooled, or if they are more than
	// [MaxTablePoints].
	Extremes *output.Extremes
}

// MaxTablePoints is the size of the largest summary that is kept in memory.
const MaxTablePoints = 20_000

// Summarize rebuilds summary.parquet from the runs. For narrowed results it writes nothing.
func (r *Results) Summarize(ctx context.Context) (*Summary, error) {
	summarizer, err := query.NewSummarizer(ctx, r.folder, r.standardColumns())
	if err = cmp.Or(r.Sound(), err); err != nil {
		return &Summary{}, err
	}
	kept := &Summary{Troubled: summarizer.Troubled, Measured: summarizer.Measured, Manifest: r.Manifest}
	if kept.Searches, err = r.folder.DescribeSearches(ctx); err != nil {
		return kept, err
	}
	table := summarizer.Table(ctx)
	if batches := table.Batches; r.folder.CountPoints() <= MaxTablePoints {
		kept.Table, kept.Extremes = output.NewBatch(table.Columns), summarizer.KeepExtremes()
		table.Batches = func(yield func(*output.Batch) error) error {
			return batches(func(b *output.Batch) error {
				kept.Table.AppendBatch(b)
				return yield(b)
			})
		}
	}
	if r.Narrowing != nil {
		return kept, table.Batches(func(*output.Batch) error { return nil })
	}
	folder := r.folder.Inventory.Folder
	if err := folder.WriteSummary(table); err != nil {
		return kept, err
	}
	// Shards that ended at the same moment may have left a record of a failure twice.
	if err := stored.TidyFailures(ctx, r.folder.Inventory, stored.EverySpan); err != nil || !r.Status.Complete {
		return kept, err
	}
	return kept, folder.Tidy()
}

// SummaryTable returns the summary as a stream, and writes nothing.
func (r *Results) SummaryTable(ctx context.Context) (output.Table, error) {
	summarizer, err := query.NewSummarizer(ctx, r.folder, r.standardColumns())
	if err != nil {
		return output.Table{}, err
	}
	return summarizer.Table(ctx), r.Sound()
}

// standardColumns names the measures and the percentiles of summary.parquet.
func (r *Results) standardColumns() []string {
	return append(query.StandardMeasures(r.Manifest), query.StandardPercentiles(r.Manifest)...)
}

// maxCollectedPoints limits a summary that a caller asks to have in memory.
const maxCollectedPoints = 200_000

// collect returns the whole summary of some measures in memory. If isLean is set, the table and its manifest lack the
// parameters that say nothing about a row.
func (r *Results) collect(ctx context.Context, measures []string, isLean bool) (*Summary, error) {
	if r.folder.CountPoints() > maxCollectedPoints {
		return nil, usererr.Place(r.Dir()).Errorf("it is past the limit of %d points for a table; "+
			"export its summary instead", maxCollectedPoints)
	}
	summarizer, err := query.NewSummarizer(ctx, r.folder, measures)
	if err = cmp.Or(r.Sound(), err); err != nil {
		return nil, err
	}
	s := &Summary{Troubled: summarizer.Troubled, Measured: summarizer.Measured, Manifest: r.Manifest}
	table := summarizer.Table(ctx)
	if r.folder.CountPoints() <= MaxTablePoints {
		s.Extremes = summarizer.KeepExtremes()
	}
	if isLean {
		lean := *r.Manifest
		if table, lean.Params, err = r.folder.WithoutIdleParams(ctx, table); err != nil {
			return nil, err
		}
		s.Manifest = &lean
	}
	s.Table = output.NewBatch(table.Columns)
	s.Table.Grow(int(r.folder.CountPoints()))
	return s, table.Batches(func(b *output.Batch) error {
		s.Table.AppendBatch(b)
		return nil
	})
}
