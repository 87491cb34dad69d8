// Package measure reads what users ask about from a folder's rows: a metric, a derived
// metric, or the ratio of either to the baseline's run of the same rep.
package stored

import (
	"cmp"
	"context"
	"fmt"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/plan"
)

// A Source is stored runs, with what they are runs of.
type Source struct {
	Manifest  *output.Manifest
	Inventory *Inventory
	// Points is the table of points.
	Points output.Table
}

// A ListedPoint is a point in a batch of the table of points.
type ListedPoint struct {
	ID, Baseline output.PointID
	// Paired marks a point that has a Baseline.
	Paired bool
	Study  int
}

// EachBatch calls visit for the table of points, a batch at a time.
func (s *Source) EachBatch(ctx context.Context, visit func(*output.Batch, []ListedPoint) error) error {
	studies := map[string]int{}
	for i, study := range s.Manifest.Studies {
		studies[study.Name] = i
	}
	var points []ListedPoint
	return s.Points.Batches(func(b *output.Batch) error {
		points = points[:0]
		for row := range b.Rows() {
			id, err := output.ParsePointID(b.Texts[plan.TableID][row])
			study, known := studies[b.Texts[plan.TableStudy][row]]
			if err != nil || !known {
				return fmt.Errorf("%s: manifest.json and the table of points disagree", s.Inventory.Folder.Dir)
			}
			point := ListedPoint{ID: id, Study: study}
			if baseline := b.Texts[plan.TableBaseline][row]; baseline != "" {
				point.Baseline, err = output.ParsePointID(baseline)
				point.Paired = err == nil
			}
			points = append(points, point)
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		return visit(b, points)
	})
}

// Requests returns all stored runs of some points, tagged with their places.
func (s *Source) Requests(points []ListedPoint) (requests []Request) {
	for i, point := range points {
		for _, span := range s.Inventory.Of(point.ID) {
			requests = append(requests, Request{Span: span, Tag: i})
		}
	}
	return requests
}

// Settings lists the values that vary in a point's study, as "name=value". A null has the given text, or is left out.
func Settings(study *output.Study, b *output.Batch, row int, null string) (settings []string) {
	for _, name := range study.Varying() {
		if column := b.Index(name); column >= 0 && cmp.Or(b.Format(row, column), null) != "" {
			settings = append(settings, name+"="+cmp.Or(b.Format(row, column), null))
		}
	}
	return settings
}
