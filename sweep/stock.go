package sweep

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"io/fs"
	"slices"
	"sort"

	"github.com/rtsweep/rtsweep/output"
)

// A stock is what the parts of a folder hold.
type stock struct {
	folder output.Folder
	// parts are the sound ones, so far as they were checked.
	parts []*output.Part
	// spans is sorted by point and rep, and has no run twice.
	spans []storedSpan
	// unsound lists the parts that are damaged, or repeat runs of other parts.
	unsound []unsoundPart
}

type storedSpan struct {
	output.Span
	part, group, row int32
}

func (s *storedSpan) endRep() int64 { return s.FirstRep + s.Reps }

type unsoundPart struct{ path, problem string }

// takeStock reads the footers of all parts, and the whole of those that matter.
func takeStock(ctx context.Context, folder output.Folder, matters func(*output.Part) bool) (*stock, error) {
	parts, damaged, err := folder.Parts()
	if errors.Is(err, output.ErrForeign) {
		err = inputError{err}
	}
	if err != nil {
		return nil, err
	}
	s := &stock{folder: folder}
	for _, part := range parts {
		err := ctx.Err()
		if err == nil && matters(part) {
			err = folder.Check(part)
		}
		if damage, ok := errors.AsType[*output.DamageError](err); ok {
			damaged = append(damaged, damage)
		} else if err == nil {
			s.parts = append(s.parts, part)
		} else if !errors.Is(err, fs.ErrNotExist) {
			return nil, err
		}
	}
	for _, damage := range damaged {
		s.unsound = append(s.unsound, unsoundPart{damage.Path, damage.Error()})
	}
	s.index()
	return s, nil
}

// index lists the spans. Of two parts with a run in common, the later by name is unsound.
func (s *stock) index() {
	for i, part := range s.parts {
		for group, spans := range part.Groups {
			row := int32(0)
			for _, span := range spans {
				s.spans = append(s.spans, storedSpan{span, int32(i), int32(group), row})
				row += int32(span.Reps)
			}
		}
	}
	slices.SortFunc(s.spans, func(a, b storedSpan) int {
		return cmp.Or(bytes.Compare(a.Point[:], b.Point[:]), cmp.Compare(a.FirstRep, b.FirstRep), cmp.Compare(a.part, b.part))
	})
	for i := 1; i < len(s.spans); i++ {
		a, b := s.spans[i-1], s.spans[i]
		if a.Point != b.Point || a.endRep() <= b.FirstRep {
			continue
		}
		kept, dropped := s.parts[min(a.part, b.part)].Path, max(a.part, b.part)
		s.unsound = append(s.unsound, unsoundPart{s.parts[dropped].Path, s.parts[dropped].Path + " duplicates runs of " + kept})
		s.spans = slices.DeleteFunc(s.spans, func(span storedSpan) bool { return span.part == dropped })
		i = 0
	}
}

// of returns the spans of a point.
func (s *stock) of(id output.PointID) []storedSpan {
	from := sort.Search(len(s.spans), func(i int) bool { return bytes.Compare(s.spans[i].Point[:], id[:]) >= 0 })
	rest := s.spans[from:]
	return rest[:sort.Search(len(rest), func(i int) bool { return rest[i].Point != id })]
}

// from drops the spans that end before a rep.
func from(spans []storedSpan, rep int64) []storedSpan {
	return spans[sort.Search(len(spans), func(i int) bool { return spans[i].endRep() > rep }):]
}

// clip returns the runs of a point from rep first up to rep end.
func (s *stock) clip(id output.PointID, first, end int64) (clipped []storedSpan) {
	for _, span := range from(s.of(id), first) {
		if span.FirstRep >= end {
			break
		}
		skipped := max(0, first-span.FirstRep)
		span.Reps = min(span.endRep(), end) - span.FirstRep - skipped
		span.FirstRep, span.row = span.FirstRep+skipped, span.row+int32(skipped)
		clipped = append(clipped, span)
	}
	return clipped
}

// A want is a span to read, and a number that means something to who wants it.
type want struct {
	storedSpan
	tag int
}

// read loads each row group with a wanted span into a batch, once, and calls
// visit with its spans.
func (s *stock) read(ctx context.Context, wants []want, into *output.Batch, visit func([]want) error) error {
	slices.SortFunc(wants, func(a, b want) int {
		return cmp.Or(cmp.Compare(a.part, b.part), cmp.Compare(a.group, b.group), cmp.Compare(a.row, b.row))
	})
	for len(wants) > 0 {
		part, groups := wants[0].part, []int{}
		for i := 0; i < len(wants) && wants[i].part == part; i++ {
			if i == 0 || wants[i].group != wants[i-1].group {
				groups = append(groups, int(wants[i].group))
			}
		}
		err := s.folder.Read(s.parts[part], groups, into, func(group int) error {
			count := sort.Search(len(wants), func(i int) bool { return wants[i].part != part || int(wants[i].group) != group })
			here := wants[:count]
			wants = wants[count:]
			return cmp.Or(ctx.Err(), visit(here))
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// load reads the row group of one span into a batch.
func (s *stock) load(ctx context.Context, span storedSpan, into *output.Batch) error {
	return s.read(ctx, []want{{storedSpan: span}}, into, func([]want) error { return nil })
}

// rows returns the values of a span in a column of its row group.
func (s *storedSpan) rows(column []float64) []float64 { return column[s.row:][:s.Reps] }
