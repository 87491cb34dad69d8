package stored

import (
	"cmp"
	"context"
	"slices"
	"sort"

	"github.com/rtsweep/rtsweep/output"
)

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
