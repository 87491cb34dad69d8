package stored

import (
	"cmp"
	"context"
	"fmt"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/plan"
)

// A Source is stored runs, together with the manifest and the table of points that say what they are runs of.
type Source struct {
	Manifest  *output.Manifest
	Inventory *Inventory
	// Points is the table of points. It has a row for each point, with its id, its baseline's id, its study and its
	// values.
	Points output.Table

	// whole is the source that this one was narrowed from, or nil. keptRuns is nil unless single runs were chosen.
	whole    *Source
	keptRuns RunSet
}

// A ListedPoint is a row of the table of points.
type ListedPoint struct {
	ID output.PointID
	// Baseline is the point that ratios are relative to. It is valid only if Paired is true.
	Baseline output.PointID
	Paired   bool
	// Study is the one at StudyIndex in the manifest.
	Study      *output.Study
	StudyIndex int
	// Table has the point's values at Row. It is overwritten by the next batch of points.
	Table *output.Batch
	Row   int

	// wholeStudy is Study as it was before any narrowing.
	wholeStudy *output.Study
}

// EachBatch calls visit for the table of points, a batch at a time. Both arguments are reused for the next batch.
func (s *Source) EachBatch(ctx context.Context, visit func(*output.Batch, []ListedPoint) error) error {
	studies := map[string]int{}
	for i, study := range s.Manifest.Studies {
		studies[study.Name] = i
	}
	wholeStudies := make([]*output.Study, len(studies))
	for i, study := range s.Whole().Manifest.Studies {
		if place, isKept := studies[study.Name]; isKept {
			wholeStudies[place] = &s.Whole().Manifest.Studies[i]
		}
	}
	var points []ListedPoint
	return s.Points.Batches(func(table *output.Batch) error {
		points = points[:0]
		for row := range table.Rows() {
			id, err := output.ParsePointID(table.Texts[plan.TableID][row])
			study, known := studies[table.Texts[plan.TableStudy][row]]
			if err != nil || !known {
				return fmt.Errorf("%s: manifest.json and the table of points disagree", s.Inventory.Folder.Dir)
			}
			point := ListedPoint{ID: id, Study: &s.Manifest.Studies[study], StudyIndex: study, Table: table, Row: row}
			point.wholeStudy = wholeStudies[study]
			if baseline := table.Texts[plan.TableBaseline][row]; baseline != "" {
				point.Baseline, err = output.ParsePointID(baseline)
				point.Paired = err == nil
			}
			points = append(points, point)
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		return visit(table, points)
	})
}

// EachPoint calls visit for each row of the table of points, in order.
func (s *Source) EachPoint(ctx context.Context, visit func(*ListedPoint) error) error {
	return s.EachBatch(ctx, func(_ *output.Batch, points []ListedPoint) (err error) {
		for i := 0; i < len(points) && err == nil; i++ {
			err = visit(&points[i])
		}
		return err
	})
}

// CountPoints returns the number of points in all studies.
func (s *Source) CountPoints() (points int64) {
	for _, study := range s.Manifest.Studies {
		points += study.Points
	}
	return points
}

// Requests asks for all stored runs of some points. The tag of each request is the index of its point in the list.
func (s *Source) Requests(points []ListedPoint) (requests []Request) {
	for i := range points {
		for _, span := range s.Inventory.Of(points[i].ID) {
			requests = append(requests, Request{Span: span, Tag: i})
		}
	}
	return requests
}

// Settings is the function [Settings] for this point. They tell it from all other points of its study in the folder,
// even from those that a narrowed source leaves out.
func (p *ListedPoint) Settings(null string) []string {
	return Settings(cmp.Or(p.wholeStudy, p.Study), p.Table, p.Row, null)
}

// Settings lists a row's values of the parameters that vary in a study, as "name=value". A null is written as the
// given text, or left out if that is empty.
func Settings(study *output.Study, b *output.Batch, row int, null string) (settings []string) {
	for _, name := range study.Varying() {
		if column := b.Index(name); column >= 0 && cmp.Or(b.Format(row, column), null) != "" {
			settings = append(settings, name+"="+cmp.Or(b.Format(row, column), null))
		}
	}
	return settings
}
