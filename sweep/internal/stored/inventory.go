package stored

import (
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

// An Inventory lists the runs that the parts of a folder hold. The zero value lists none.
type Inventory struct {
	Folder output.Folder
	// Parts lists the parts in which no damage was found. Some may have had only their footer checked.
	Parts []*output.Part
	// Spans is sorted by point and rep, and has no run twice.
	Spans []Span
	// Unsound lists the parts that are damaged, or repeat runs of other parts.
	Unsound []Unsound
	// Failures lists the runs that failed. It is set only by [TakeInventory].
	Failures *Failures

	reader output.PartReader
	// bucketEnds tells a search where to start; see listSpans. It may be nil, or out of date.
	bucketEnds []int
}

// A Span is consecutive reps of one point, and where they are stored. Part is an index into [Inventory.Parts], and
// Row is the first row in the row group.
type Span struct {
	output.Span
	Part, Group, Row int32
}

// EndRep returns the rep after the last.
func (s *Span) EndRep() int64 { return s.FirstRep + s.Reps }

// Rows returns the span's values in a column of its row group.
func (s *Span) Rows(column []float64) []float64 { return column[s.Row:][:s.Reps] }

// An Unsound names a part that must not be read, and says why.
type Unsound struct{ Path, Problem string }

// EveryPart makes [TakeInventory] read all parts in full.
func EveryPart(*output.Part) bool { return true }

// NoPart makes [TakeInventory] read only the footers.
func NoPart(*output.Part) bool { return false }

// TakeInventory reads the footers of all parts. Those for which matters is true are also checked in full against
// their hashes.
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
	s.Failures, err = takeFailures(s)
	return s, err
}

// dropDuplicates looks for two parts that hold the same run. The one whose name sorts later becomes unsound.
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

// Has reports whether a run is listed.
func (s *Inventory) Has(id output.PointID, rep int64) bool {
	later := From(s.Of(id), rep)
	return len(later) > 0 && later[0].FirstRep <= rep
}

// Only returns an inventory with some of the spans. The function keep is given the index of each in Spans.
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

// From takes the spans of one point, and skips those that end before a rep.
func From(spans []Span, rep int64) []Span {
	return spans[sort.Search(len(spans), func(i int) bool { return spans[i].EndRep() > rep }):]
}

// Clip returns the spans of a point, cut down to the reps from first up to, but not including, end.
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

// A Request is a span to read. Its Tag is for the caller, who uses it to tell what the span belongs to.
type Request struct {
	Span
	Tag int
}

// Read loads each row group that has a requested span into a batch, and calls visit with the requests for that
// group. It reads each group once, and only the batch's columns. It reorders the requests.
func (s *Inventory) Read(ctx context.Context, requests []Request, into *output.Batch,
	visit func([]Request) error) error {
	slices.SortFunc(requests, func(a, b Request) int { return ByLocation(a.Span, b.Span) })
	for len(requests) > 0 {
		part := requests[0].Part
		var groups []int
		for i := 0; i < len(requests) && requests[i].Part == part; i++ {
			groups = append(groups, int(requests[i].Group))
		}
		err := s.reader.Read(s.Folder, s.Parts[part], slices.Compact(groups), into, func(group int) error {
			isLater := func(i int) bool { return requests[i].Part != part || int(requests[i].Group) != group }
			count := sort.Search(len(requests), isLater)
			here := requests[:count]
			requests = requests[count:]
			return cmp.Or(ctx.Err(), visit(here))
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// EachGroup calls visit for each row group that has any of the inventory's spans, with only the rows of those spans.
func (s *Inventory) EachGroup(ctx context.Context, columns []output.Column, visit output.GroupWriter) error {
	requests := make([]Request, len(s.Spans))
	for i, span := range s.Spans {
		requests[i].Span = span
	}
	all, chosen := output.NewBatch(columns), output.NewBatch(columns)
	var spans []output.Span
	return s.Read(ctx, requests, all, func(requests []Request) error {
		chosen.Reset()
		spans = spans[:0]
		for _, w := range requests {
			spans = append(spans, w.Span.Span)
			for column, c := range columns {
				if c.Type == output.Text {
					chosen.Texts[column] = append(chosen.Texts[column], all.Texts[column][w.Row:][:w.Reps]...)
				} else {
					chosen.Numbers[column] = append(chosen.Numbers[column], w.Rows(all.Numbers[column])...)
				}
			}
		}
		return visit(chosen, spans)
	})
}

// ByLocation orders spans as they lie in the parts.
func ByLocation(a, b Span) int {
	return cmp.Or(cmp.Compare(a.Part, b.Part), cmp.Compare(a.Group, b.Group), cmp.Compare(a.Row, b.Row))
}

// Load reads the row group of one span into a batch.
func (s *Inventory) Load(ctx context.Context, span Span, into *output.Batch) error {
	return s.Read(ctx, []Request{{Span: span}}, into, func([]Request) error { return nil })
}

// Misfit says why a part does not belong in the folder of a manifest, or returns "" if it does. The columns are the
// manifest's RunColumns, which the caller computes once.
func Misfit(part *output.Part, m *output.Manifest, columns []output.Column) string {
	switch {
	case part.Origin != m.Origin():
		return "it was made by model " + part.Origin + ", not " + m.Origin()
	case !output.SameColumns(part.Columns, columns):
		return "it has other columns than the rest of the folder"
	}
	return ""
}
