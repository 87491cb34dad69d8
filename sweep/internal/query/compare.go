package query

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/plan"
	"github.com/rtsweep/rtsweep/sweep/internal/stored"
)

// A ColumnDifference says how a metric differs in the runs that two folders share.
type ColumnDifference struct {
	Name string `json:"column"`
	// Runs counts the shared runs that differ in the metric. Nulls counts those of them in which it is null on one
	// side.
	Runs  int64 `json:"runs"`
	Nulls int64 `json:"nulls"`
	// MaxDifference is the greatest absolute difference. MaxRelative is the greatest difference as a share of the
	// larger of its two values.
	MaxDifference float64 `json:"max_difference"`
	MaxRelative   float64 `json:"max_relative"`
}

// A comparer compares some columns. For each row group of folder a, it reads the runs of folder b that pair with
// it.
type comparer struct {
	a, b         *stored.Source
	rowsA, rowsB *output.Batch
	// loaded is a span of the row group that rowsB holds.
	loaded  stored.Span
	columns []ColumnDifference
	shared  int64
	// unfilled counts, for each column, the shared runs in which an upgrade had to leave it null.
	unfilled []int64
}

// A RunComparison says how the runs that two folders share differ.
type RunComparison struct {
	// Shared counts the runs that have the same study, seed, seeding, values and rep in both folders.
	Shared int64
	// Differing lists the metrics of both folders that differ in those runs.
	Differing []ColumnDifference
	// Notes name the metrics that could not be compared, and the parameters in which paired points differ.
	Notes []string
}

// CompareRuns compares the runs that two folders share.
func CompareRuns(ctx context.Context, a, b *stored.Source) (o RunComparison, err error) {
	common, apart := splitColumns(a.Manifest.MetricColumns(), b.Manifest.MetricColumns())
	if len(apart) > 0 {
		o.Notes = append(o.Notes, "these metrics are not compared, as one folder lacks them "+
			"or gives them another type: "+strings.Join(apart, ", "))
	}
	// A timing always differs. If there are only such metrics, they are what the user wants to compare.
	volatile := slices.Concat(a.Manifest.VolatileMetrics(), b.Manifest.VolatileMetrics())
	isVolatile := func(c output.Column) bool { return slices.Contains(volatile, c.Name) }
	steady := slices.DeleteFunc(slices.Clone(common), isVolatile)
	if len(steady) > 0 && len(steady) < len(common) {
		o.Notes = append(o.Notes, "these metrics are not compared, as they are volatile: "+
			strings.Join(slices.Compact(slices.Sorted(slices.Values(volatile))), ", "))
		common = steady
	}
	if len(common) == 0 {
		return o, nil
	}
	pairs, err := newPairing(ctx, a, b)
	if err != nil {
		return o, err
	}
	// Reading is nearly all of the work, so the columns are dealt out to two goroutines.
	comparers := make([]*comparer, min(2, len(common)))
	for i := range comparers {
		var columns []output.Column
		for k := i; k < len(common); k += len(comparers) {
			columns = append(columns, common[k])
		}
		comparers[i] = newComparer(a, b, columns)
	}
	err = a.EachBatch(ctx, func(_ *output.Batch, points []stored.ListedPoint) error {
		partners := make([]output.PointID, len(points))
		for row := range points {
			partners[row] = pairs.partnerOf(&points[row])
		}
		group, ctx := errgroup.WithContext(ctx)
		for _, c := range comparers {
			group.Go(func() error {
				return a.Inventory.Read(ctx, a.Requests(points), c.rowsA, func(requests []stored.Request) error {
					return c.compareGroup(ctx, requests, partners)
				})
			})
		}
		return group.Wait()
	})
	o.Shared = comparers[0].shared
	o.Notes = append(o.Notes, pairs.notes()...)
	var unfilled []string
	var mostUnfilled int64
	for k := range common {
		c := comparers[k%len(comparers)]
		place := k / len(comparers)
		if c.columns[place].Runs > 0 {
			o.Differing = append(o.Differing, c.columns[place])
		}
		if c.unfilled[place] > 0 {
			unfilled = append(unfilled, common[k].Name)
			mostUnfilled = max(mostUnfilled, c.unfilled[place])
		}
	}
	if unfilled != nil {
		o.Notes = append(o.Notes, fmt.Sprintf("in up to %d shared runs these metrics are not compared, "+
			"as an upgrade could only leave them null: %s", mostUnfilled, strings.Join(unfilled, ", ")))
	}
	return o, err
}

// splitColumns returns the columns that both lists have with one type, and the names of all others.
func splitColumns(inA, inB []output.Column) (common []output.Column, apart []string) {
	common = slices.DeleteFunc(slices.Clone(inA), func(c output.Column) bool { return plan.FindColumn(inB, c) < 0 })
	for _, c := range slices.Concat(inA, inB) {
		if plan.FindColumn(common, c) < 0 && !slices.Contains(apart, c.Name) {
			apart = append(apart, c.Name)
		}
	}
	return common, apart
}

func newComparer(a, b *stored.Source, columns []output.Column) *comparer {
	c := &comparer{a: a, b: b, rowsA: output.NewBatch(columns), rowsB: output.NewBatch(columns)}
	c.loaded.Part = -1 // nothing is loaded yet
	for _, column := range columns {
		c.columns = append(c.columns, ColumnDifference{Name: column.Name})
	}
	c.unfilled = make([]int64, len(columns))
	return c
}

// compareGroup compares the spans in the current row group of a. The tag of each is an index into partners.
func (c *comparer) compareGroup(ctx context.Context, own []stored.Request, partners []output.PointID) error {
	var requests []stored.Request
	for i, w := range own {
		for _, span := range c.b.Inventory.Clip(partners[w.Tag], w.FirstRep, w.EndRep()) {
			if span.Part == c.loaded.Part && span.Group == c.loaded.Group {
				c.compareSpan(&own[i].Span, &span)
			} else {
				requests = append(requests, stored.Request{Span: span, Tag: i})
			}
		}
	}
	return c.b.Inventory.Read(ctx, requests, c.rowsB, func(requests []stored.Request) error {
		for _, w := range requests {
			c.loaded = w.Span
			c.compareSpan(&own[w.Tag].Span, &w.Span)
		}
		return nil
	})
}

// compareSpan compares a span of b with the same reps of a span of a, which must include them.
func (c *comparer) compareSpan(inA, inB *stored.Span) {
	c.shared += inB.Reps
	unfilled := slices.Concat(c.a.Inventory.Parts[inA.Part].Unfilled, c.b.Inventory.Parts[inB.Part].Unfilled)
	for i := range c.columns {
		if slices.Contains(unfilled, c.columns[i].Name) {
			c.unfilled[i] += inB.Reps
			continue
		}
		c.columns[i].add(inA.Rows(c.rowsA.Numbers[i])[inB.FirstRep-inA.FirstRep:], inB.Rows(c.rowsB.Numbers[i]))
	}
}

func (c *ColumnDifference) add(as, bs []float64) {
	for i, b := range bs {
		switch a := as[i]; {
		case math.Float64bits(a) == math.Float64bits(b) || math.IsNaN(a) && math.IsNaN(b):
		case math.IsNaN(a) || math.IsNaN(b):
			c.Runs++
			c.Nulls++
		default:
			c.Runs++
			difference := min(math.Abs(a-b), math.MaxFloat64)
			c.MaxDifference = max(c.MaxDifference, difference)
			c.MaxRelative = max(c.MaxRelative, difference/cmp.Or(max(math.Abs(a), math.Abs(b)), 1))
		}
	}
}
