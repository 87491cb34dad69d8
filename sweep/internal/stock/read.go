package stock

import (
	"cmp"
	"context"
	"slices"
	"sort"

	"github.com/rtsweep/rtsweep/output"
)

// A Want is a span to read, and a number that means something to who wants it.
type Want struct {
	Span
	Tag int
}

// Read loads each row group with a wanted span into a batch, once, and calls
// visit with its spans. It reorders wants.
func (s *Stock) Read(ctx context.Context, wants []Want, into *output.Batch, visit func([]Want) error) error {
	slices.SortFunc(wants, func(a, b Want) int {
		return cmp.Or(cmp.Compare(a.Part, b.Part), cmp.Compare(a.Group, b.Group), cmp.Compare(a.Row, b.Row))
	})
	for len(wants) > 0 {
		part := wants[0].Part
		var groups []int
		for i := 0; i < len(wants) && wants[i].Part == part; i++ {
			groups = append(groups, int(wants[i].Group))
		}
		err := s.reader.Read(s.Folder, s.Parts[part], slices.Compact(groups), into, func(group int) error {
			count := sort.Search(len(wants), func(i int) bool { return wants[i].Part != part || int(wants[i].Group) != group })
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

// Load reads the row group of one span into a batch.
func (s *Stock) Load(ctx context.Context, span Span, into *output.Batch) error {
	return s.Read(ctx, []Want{{Span: span}}, into, func([]Want) error { return nil })
}

// Misfit says why a part does not belong in a manifest's folder, or returns "".
func Misfit(part *output.Part, m *output.Manifest, columns []output.Column) string {
	switch {
	case part.Origin != m.Origin():
		return "it was made by model " + part.Origin + ", not " + m.Origin()
	case !output.SameColumns(part.Columns, columns):
		return "it has other columns than the rest of the folder"
	}
	return ""
}
