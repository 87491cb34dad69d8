// Package compare says how two results folders differ: in their specs, and in the runs that they share.
package compare

import (
	"cmp"
	"context"
	"crypto/sha256"
	"fmt"
	"math"
	"slices"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/measure"
	"github.com/rtsweep/rtsweep/sweep/internal/plan"
	"github.com/rtsweep/rtsweep/sweep/internal/stock"
)

// A Column says how a metric differs in the shared runs.
type Column struct {
	Name string
	// Runs differ in it, and in Nulls of those it is null on one side.
	Runs, Nulls                int64
	MaxDifference, MaxRelative float64
}

// A comparer reads the runs of b that pair with a row group of a.
type comparer struct {
	a, b *measure.Source
	// others has b's points by their values, where those may have other ids than in a.
	others       map[[16]byte]output.PointID
	rowsA, rowsB *output.Batch
	columns      []Column
	shared       int64
}

// Runs returns how many runs two folders share, and the metrics of both that differ in them.
// Runs are shared if they have the same study, seed, seeding, values and rep.
func Runs(ctx context.Context, a, b *measure.Source) (shared int64, differing []Column, err error) {
	inB := b.Manifest.MetricColumns()
	common := slices.DeleteFunc(a.Manifest.MetricColumns(), func(c output.Column) bool {
		return !slices.ContainsFunc(inB, func(other output.Column) bool { return other.Name == c.Name && other.Type == c.Type })
	})
	if len(common) == 0 {
		return 0, nil, nil
	}
	c := &comparer{a: a, b: b, rowsA: output.NewBatch(common), rowsB: output.NewBatch(common), columns: make([]Column, len(common))}
	for i := range common {
		c.columns[i].Name = common[i].Name
	}
	if err := c.listOthers(ctx); err != nil {
		return 0, nil, err
	}
	err = a.EachBatch(ctx, func(table *output.Batch, points []measure.Listed) error {
		partners := make([]output.PointID, len(points))
		for row, point := range points {
			partners[row] = point.ID
			if len(b.Stock.Of(point.ID)) == 0 && c.others != nil {
				partners[row] = c.others[keyOf(a, table, row, point)]
			}
		}
		return a.Stock.Read(ctx, a.Wants(points), c.rowsA, func(wants []stock.Want) error { return c.compareGroup(ctx, wants, partners) })
	})
	return c.shared, slices.DeleteFunc(c.columns, func(column Column) bool { return column.Runs == 0 }), err
}

// listOthers is needed because an id also stands for the content of input files, and for the versions of plug-ins.
func (c *comparer) listOthers(ctx context.Context) error {
	if c.a.Manifest.Plan == c.b.Manifest.Plan || !output.SameColumns(c.a.Manifest.ParamColumns(), c.b.Manifest.ParamColumns()) {
		return nil
	}
	c.others = map[[16]byte]output.PointID{}
	return c.b.EachBatch(ctx, func(table *output.Batch, points []measure.Listed) error {
		for row, point := range points {
			if len(c.a.Stock.Of(point.ID)) == 0 {
				c.others[keyOf(c.b, table, row, point)] = point.ID
			}
		}
		return nil
	})
}

func keyOf(source *measure.Source, table *output.Batch, row int, point measure.Listed) [16]byte {
	study := &source.Manifest.Studies[point.Study]
	text := fmt.Appendf(nil, "%d %s", study.Seed, study.Seeding)
	for column := plan.TableStudy; column < len(table.Columns); column++ {
		text = append(append(text, 0), table.Format(row, column)...)
	}
	hash := sha256.Sum256(text)
	return [16]byte(hash[:])
}

func (c *comparer) compareGroup(ctx context.Context, own []stock.Want, partners []output.PointID) error {
	var wants []stock.Want
	for i, w := range own {
		for _, span := range c.b.Stock.Clip(partners[w.Tag], w.FirstRep, w.EndRep()) {
			wants = append(wants, stock.Want{Span: span, Tag: i})
		}
	}
	return c.b.Stock.Read(ctx, wants, c.rowsB, func(wants []stock.Want) error {
		for _, w := range wants {
			mine := &own[w.Tag]
			c.shared += w.Reps
			unfilled := slices.Concat(c.a.Stock.Parts[mine.Part].Unfilled, c.b.Stock.Parts[w.Part].Unfilled)
			for i := range c.columns {
				if !slices.Contains(unfilled, c.columns[i].Name) {
					c.columns[i].add(mine.Rows(c.rowsA.Numbers[i])[w.FirstRep-mine.FirstRep:], w.Rows(c.rowsB.Numbers[i]))
				}
			}
		}
		return nil
	})
}

func (c *Column) add(as, bs []float64) {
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
