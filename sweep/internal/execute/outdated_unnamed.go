package execute

// This file finds the outdated runs that no correction names. To do so, it plans the folder's spec with today's
// model.

import (
	"context"
	"maps"
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/model"
	"github.com/rtsweep/rtsweep/sweep/internal/plan"
	"github.com/rtsweep/rtsweep/sweep/internal/stored"
)

// compareWithSpec plans the folder's own spec again, and marks the runs that it no longer gives.
func (f *outdatedFinder) compareWithSpec(ctx context.Context, m model.Model, effort Effort) error {
	schema, err := Replan(ctx, m, f.source.Manifest, f.inventory.Folder)
	if ctx.Err() != nil {
		return ctx.Err()
	}
	if err != nil {
		// This program may simply lack a plug-in that the folder uses, which makes no run wrong.
		f.noteRefusal(err)
		return nil
	}
	if err := f.markVanished(ctx, schema.Plan); err != nil {
		return err
	}
	if err := f.markMisread(ctx, schema, effort); err != nil {
		return err
	}
	f.noteRefusal(schema.Plan.Refusal)
	f.HasRefusedPoint = schema.Plan.Refusal != nil
	return nil
}

func (f *outdatedFinder) noteRefusal(refusal error) {
	if f.Any() && refusal != nil {
		f.Description.Refusal = oneLine(WithInputNames(refusal, f.inventory.Folder, f.source.Manifest))
	}
}

// WithInputNames returns the text of an error about a folder's spec. The folder's copy of an input file is named by
// its hash, so each such path is replaced by the name that the user knows.
func WithInputNames(err error, folder output.Folder, m *output.Manifest) string {
	text := err.Error()
	for _, name := range slices.Sorted(maps.Keys(m.Inputs)) {
		text = strings.ReplaceAll(text, folder.InputPath(m, name), name)
	}
	return text
}

// markVanished marks the points that a plan lacks, unless they are outdated already.
func (f *outdatedFinder) markVanished(ctx context.Context, p *plan.Plan) error {
	isNewlyFound := func(place int) bool {
		span := f.inventory.Spans[place]
		return !f.marked[place] && f.inSuspectPart(span) && p.IndexOf(span.Point) < 0
	}
	if len(f.inventory.Only(isNewlyFound).Spans) == 0 {
		return nil
	}
	why := reason{"changed-point", "The spec now gives other values for these points, " +
		"as it does when an input file is read differently."}
	if p.Refusal != nil {
		why = reason{"refused-point", "The spec no longer gives these points, since a part of it is now refused."}
	}
	return f.eachSuspect(ctx, func(s *suspect) error {
		if p.IndexOf(s.ID) < 0 && !f.isMarked(s) {
			f.mark(s, why, f.inSuspectPart)
		}
		return nil
	})
}

// markMisread marks the runs of release 0.1.0 whose input files are read differently today.
func (f *outdatedFinder) markMisread(ctx context.Context, schema *plan.Schema, effort Effort) (err error) {
	if len(f.source.Manifest.Inputs) == 0 {
		return nil
	}
	// Release 0.1.0 is the only one that did not write its version into its parts.
	isOfFirstRelease := func(span stored.Span) bool { return f.inventory.Parts[span.Part].Tool == "" }
	columns := schema.Manifest.RunColumns()
	doubtful := f.inventory.Only(func(place int) bool {
		span := f.inventory.Spans[place]
		return isOfFirstRelease(span) && !f.marked[place] && schema.Plan.IndexOf(span.Point) >= 0 &&
			stored.Misfit(f.inventory.Parts[span.Part], schema.Manifest, columns) == ""
	})
	f.misread, err = changedFiles(ctx, schema, doubtful, effort == Quick)
	if err != nil || len(f.misread) == 0 {
		return err
	}
	why := reason{"misread-input", "Release 0.1.0 made these runs, and they no longer come out the same: " +
		"their input file is now read differently, unless a plug-in was edited."}
	return f.eachSuspect(ctx, func(s *suspect) error {
		if f.misread[filesOf(&s.Point)] {
			f.mark(s, why, isOfFirstRelease)
		}
		return nil
	})
}
