// Package stock says which runs the parts of a results folder hold, and reads them.
package stored

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"io/fs"
	"iter"
	"slices"
	"sort"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/usererr"
)

// A Inventory is what the parts of a folder hold. The zero value holds nothing.
type Inventory struct {
	Folder output.Folder
	// Parts are the sound ones, so far as they were checked.
	Parts []*output.Part
	// Spans is sorted by point and rep, and has no run twice.
	Spans []Span
	// Unsound lists the parts that are damaged, or repeat runs of other parts.
	Unsound []Unsound

	reader output.PartReader
}

// A Span is stored runs, and where they are.
type Span struct {
	output.Span
	Part, Group, Row int32
}

// EndRep returns the rep after the last.
func (s *Span) EndRep() int64 { return s.FirstRep + s.Reps }

// Rows returns the span's values in a column of its row group.
func (s *Span) Rows(column []float64) []float64 { return column[s.Row:][:s.Reps] }

// An Unsound is a part that must not be read.
type Unsound struct{ Path, Problem string }

// EveryPart makes [TakeInventory] read all parts in full.
func EveryPart(*output.Part) bool { return true }

// TakeInventory reads the footers of all parts, and the whole of those that matter.
func TakeInventory(ctx context.Context, folder output.Folder, matters func(*output.Part) bool) (*Inventory, error) {
	parts, damaged, err := folder.Parts()
	if errors.Is(err, output.ErrForeign) {
		err = usererr.Wrap(err)
	}
	if err != nil {
		return nil, err
	}
	s := &Inventory{Folder: folder}
	for _, part := range parts {
		err := ctx.Err()
		if err == nil && matters(part) {
			err = folder.Check(part)
		}
		if damage, ok := errors.AsType[*output.DamageError](err); ok {
			damaged = append(damaged, damage)
		} else if err == nil {
			s.Parts = append(s.Parts, part)
		} else if !errors.Is(err, fs.ErrNotExist) {
			return nil, err
		}
	}
	for _, damage := range damaged {
		s.Unsound = append(s.Unsound, Unsound{damage.Path, damage.Error()})
	}
	s.listSpans()
	s.dropDuplicates()
	return s, nil
}

func (s *Inventory) listSpans() {
	for i, part := range s.Parts {
		for group, spans := range part.Groups {
			row := int32(0)
			for _, span := range spans {
				s.Spans = append(s.Spans, Span{span, int32(i), int32(group), row})
				row += int32(span.Reps)
			}
		}
	}
	slices.SortFunc(s.Spans, func(a, b Span) int {
		return cmp.Or(bytes.Compare(a.Point[:], b.Point[:]), cmp.Compare(a.FirstRep, b.FirstRep), cmp.Compare(a.Part, b.Part))
	})
}

// dropDuplicates makes unsound the later by name of two parts with a run in common.
func (s *Inventory) dropDuplicates() {
	for i := 1; i < len(s.Spans); i++ {
		a, b := s.Spans[i-1], s.Spans[i]
		if a.Point != b.Point || a.EndRep() <= b.FirstRep {
			continue
		}
		kept, dropped := min(a.Part, b.Part), max(a.Part, b.Part)
		path := s.Parts[dropped].Path
		s.Unsound = append(s.Unsound, Unsound{path, path + " duplicates runs of " + s.Parts[kept].Path})
		s.Spans = slices.DeleteFunc(s.Spans, func(span Span) bool { return span.Part == dropped })
		i = 0
	}
}

// Of returns the spans of a point.
func (s *Inventory) Of(id output.PointID) []Span {
	first, end := s.Range(id)
	return s.Spans[first:end]
}

// Range returns where the spans of a point lie in Spans.
func (s *Inventory) Range(id output.PointID) (first, end int) {
	first = sort.Search(len(s.Spans), func(i int) bool { return bytes.Compare(s.Spans[i].Point[:], id[:]) >= 0 })
	rest := s.Spans[first:]
	return first, first + sort.Search(len(rest), func(i int) bool { return rest[i].Point != id })
}

// Only returns the stock with just those spans that keep chooses by their place in Spans.
func (s *Inventory) Only(keep func(place int) bool) *Inventory {
	only := &Inventory{Folder: s.Folder, Parts: s.Parts}
	for place, span := range s.Spans {
		if keep(place) {
			only.Spans = append(only.Spans, span)
		}
	}
	return only
}

// Runs returns the number of stored runs.
func (s *Inventory) Runs() (runs int64) {
	for _, span := range s.Spans {
		runs += span.Reps
	}
	return runs
}

// Points yields the spans of one point after another, in the order of their ids.
func (s *Inventory) Points() iter.Seq[[]Span] {
	return func(yield func([]Span) bool) {
		for rest := s.Spans; len(rest) > 0; {
			count := 1
			for count < len(rest) && rest[count].Point == rest[0].Point {
				count++
			}
			if !yield(rest[:count]) {
				return
			}
			rest = rest[count:]
		}
	}
}

// From drops those of a point's spans that end before a rep.
func From(spans []Span, rep int64) []Span {
	return spans[sort.Search(len(spans), func(i int) bool { return spans[i].EndRep() > rep }):]
}

// Clip returns the runs of a point from rep first up to rep end.
func (s *Inventory) Clip(id output.PointID, first, end int64) (clipped []Span) {
	for _, span := range From(s.Of(id), first) {
		if span.FirstRep >= end {
			break
		}
		skipped := max(0, first-span.FirstRep)
		span.Reps = min(span.EndRep(), end) - span.FirstRep - skipped
		span.FirstRep += skipped
		span.Row += int32(skipped)
		clipped = append(clipped, span)
	}
	return clipped
}
