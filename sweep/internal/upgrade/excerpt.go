package upgrade

import (
	"context"
	"slices"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/stored"
)

// An excerpt is some of the runs of one part.
type excerpt struct {
	// part describes the new part. Only its Groups differ from the old one's, since its runs were made by the same
	// program.
	part output.Part

	// runs lists the excerpt's spans in the old part.
	runs *stored.Inventory
}

// excerptsOf returns an excerpt of each part that has any of an inventory's spans.
func excerptsOf(from *stored.Inventory) (excerpts []*excerpt) {
	spans := slices.SortedFunc(slices.Values(from.Spans), stored.ByLocation)
	var e *excerpt
	for i, span := range spans {
		startsPart := i == 0 || span.Part != spans[i-1].Part
		if startsPart {
			e = &excerpt{part: *from.Parts[span.Part], runs: &stored.Inventory{Folder: from.Folder, Parts: from.Parts}}
			e.part.Groups = nil
			excerpts = append(excerpts, e)
		}
		if startsPart || span.Group != spans[i-1].Group {
			e.part.Groups = append(e.part.Groups, nil)
		}
		group := &e.part.Groups[len(e.part.Groups)-1]
		*group = append(*group, span.Span)
		e.runs.Spans = append(e.runs.Spans, span)
	}
	return excerpts
}

// read calls visit with the rows and the spans of each of the new part's groups.
func (e *excerpt) read(ctx context.Context, visit func(*output.Batch, []output.Span) error) error {
	return e.runs.EachGroup(ctx, e.part.Columns, visit)
}
