package query

import (
	"context"
	"iter"
	"slices"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/stats"
	"github.com/rtsweep/rtsweep/sweep/internal/stored"
	"github.com/rtsweep/rtsweep/sweep/internal/usererr"
)

// maxWorkBytes limits what percentiles or a weighted mean hold in memory at once. Only a test changes it.
var maxWorkBytes int64 = 1 << 25

// A PercentileFinder finds exact percentiles of one measure, over the runs of each of some groups of points.
type PercentileFinder struct {
	source   *stored.Source
	reader   *stored.Reader
	percents []float64
}

// NewPercentileFinder returns a finder of some percentiles, each from 0 to 100.
func NewPercentileFinder(ctx context.Context, source *stored.Source, measure string,
	percents ...float64) (*PercentileFinder, error) {
	reader, err := stored.NewReader(ctx, source, measure)
	return &PercentileFinder{source, reader, percents}, err
}

// Find returns a column for each percentile, with a row for each group. A group lists indexes into points, and no
// point may be in two.
func (f *PercentileFinder) Find(ctx context.Context, points []stored.ListedPoint, groups [][]int) ([][]float64, error) {
	runs := make([]int64, len(groups))
	for i, group := range groups {
		for _, point := range group {
			for _, span := range f.source.Inventory.Of(points[point].ID) {
				runs[i] += span.Reps
			}
		}
	}
	bytesOf := func(group int) int64 { return stats.PercentileSearchBytes(len(f.percents), runs[group]) }
	columns := make([][]float64, len(f.percents))
	for first, end := range chunksThatFit(len(groups), bytesOf) {
		var searches []*stats.PercentileSearch
		for _, most := range runs[first:end] {
			searches = append(searches, stats.NewPercentileSearch(f.percents, most))
		}
		if err := finishSearches(ctx, f.source, f.reader, searches, points, groups[first:end]); err != nil {
			return nil, err
		}
		for _, search := range searches {
			for k, percentile := range search.Percentiles() {
				columns[k] = append(columns[k], percentile)
			}
		}
	}
	return columns, nil
}

// A passSearch passes over some values until it is done.
type passSearch interface {
	Add(values []float64)
	EndPass()
	Done() bool
}

// finishSearches reads the runs of each group as often as its search asks.
func finishSearches[S passSearch](ctx context.Context, source *stored.Source, reader *stored.Reader, searches []S,
	points []stored.ListedPoint, groups [][]int) error {
	isOpen := func(search S) bool { return !search.Done() }
	searchOf := make([]S, len(points))
	for slices.ContainsFunc(searches, isOpen) {
		var requests []stored.Request
		for i, group := range groups {
			for k := 0; k < len(group) && isOpen(searches[i]); k++ {
				searchOf[group[k]] = searches[i]
				for _, span := range source.Inventory.Of(points[group[k]].ID) {
					requests = append(requests, stored.Request{Span: span, Tag: group[k]})
				}
			}
		}
		add := func(w *stored.Request, values [][]float64) { searchOf[w.Tag].Add(values[0]) }
		if err := reader.Read(ctx, requests, points, add); err != nil {
			return err
		}
		for _, search := range searches {
			search.EndPass()
		}
	}
	return nil
}

// chunksThatFit divides some items into ranges that need at most maxWorkBytes, or have a single item. It yields the
// first index of each range, and the one after its last.
func chunksThatFit(items int, bytesOf func(item int) int64) iter.Seq2[int, int] {
	return func(yield func(first, end int) bool) {
		for first, end := 0, 0; first < items; first = end {
			for bytes := int64(0); end < items && (end == first || bytes+bytesOf(end) <= maxWorkBytes); end++ {
				bytes += bytesOf(end)
			}
			if !yield(first, end) {
				return
			}
		}
	}
}

// SplitPercentiles separates the names of measures from those of percentiles, such as wait_p99. The measure of a
// percentile counts among the measures, and no name is returned twice.
func SplitPercentiles(m *output.Manifest, names []string) (measures, percentiles []string) {
	for _, name := range names {
		if _, _, isPercentile := m.CutPercentile(name); isPercentile {
			percentiles = appendNew(percentiles, m.StatisticColumn(name))
			name, _, _ = m.CutPercentile(m.StatisticColumn(name))
		}
		measures = appendNew(measures, name)
	}
	return measures, percentiles
}

// percentileColumns makes the columns of a summary that hold percentiles.
type percentileColumns struct {
	columns []output.Column
	// There is a finder for each measure. Their results, one after another, are in the order of the columns.
	finders []*PercentileFinder
}

func newPercentileColumns(ctx context.Context, source *stored.Source, names []string) (*percentileColumns, error) {
	m := source.Manifest
	var measures []string
	for _, name := range names {
		measure, _, _ := m.CutPercentile(name)
		measures = appendNew(measures, measure)
		if slices.ContainsFunc(m.Params, func(p output.Param) bool { return p.Name == name }) {
			return nil, usererr.Place(source.Inventory.Folder.Dir).Errorf("%s is the name of a parameter, so a "+
				"percentile cannot have it; write that as %[1]s.0", name)
		}
	}
	p := new(percentileColumns)
	for _, measure := range measures {
		finder, err := NewPercentileFinder(ctx, source, measure)
		if err != nil {
			return nil, err
		}
		column := output.Column{Type: output.Float}
		if own := finder.reader.Measures[0]; !own.IsRatio {
			column.Unit = own.Metric.Unit
		}
		for _, column.Name = range names {
			if own, percent, _ := m.CutPercentile(column.Name); own == measure {
				finder.percents = append(finder.percents, percent)
				p.columns = append(p.columns, column)
			}
		}
		p.finders = append(p.finders, finder)
	}
	return p, nil
}

// fill sets the last columns of a table that has a row for each group.
func (p *percentileColumns) fill(ctx context.Context, table *output.Batch, points []stored.ListedPoint,
	groups [][]int) error {
	rest := table.Numbers[len(table.Columns)-len(p.columns):]
	for _, finder := range p.finders {
		columns, err := finder.Find(ctx, points, groups)
		if err != nil {
			return err
		}
		rest = rest[copy(rest, columns):]
	}
	return nil
}

// AddPercentiles adds columns to the pooled table. Each is a percentile of all the runs of a row's points.
func (p *Pooling) AddPercentiles(ctx context.Context, names []string) error {
	percentiles, err := newPercentileColumns(ctx, &p.results.Source, names)
	if err != nil {
		return err
	}
	wider := output.NewBatch(slices.Concat(p.Table.Columns, percentiles.columns))
	copy(wider.Numbers, p.Table.Numbers)
	copy(wider.Texts, p.Table.Texts)
	p.Table = wider
	return percentiles.fill(ctx, wider, p.points, p.groups)
}
