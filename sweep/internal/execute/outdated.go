package execute

import (
	"context"
	"slices"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/model"
	"github.com/rtsweep/rtsweep/sweep/internal/plan"
	"github.com/rtsweep/rtsweep/sweep/internal/stored"
)

// Outdated holds the runs of a folder that were made before a correction of the model which concerns them.
//
// Take a model with two corrections. A concerns policy=x, and B concerns policy=y. Each part lists the corrections
// that its writer had:
//
//	part   lists   its runs with x   its runs with y   its other runs
//	1      none    outdated          outdated          current
//	2      A       current           outdated          current
//	3      A B     current           current           current
//
// Parts 1 and 2 are called suspect, because they lack a correction. A folder with no suspect part is not looked at
// any further. Three more things make a run in a suspect part outdated, though no correction names it:
//
//   - Today's readers refuse one of its input files.
//   - The folder's own spec no longer gives its point, because the point is now refused or resolves differently.
//   - Release 0.1.0 made it, and runs with its input files come out differently today. Release 0.2.0 mended several
//     readers before corrections were recorded, so only a replay can tell which files were misread.
type Outdated struct {
	// Description is nil if there are none.
	Description *output.Outdated
	// HasRefusedPoint is true if the model refused a point of the spec. That point may have no runs yet.
	HasRefusedPoint bool
	// NewWarnings holds the warnings that today's readers give about the input files, and that the manifest lacks.
	NewWarnings []string

	inventory *stored.Inventory
	// marked says of each span in the inventory whether it is outdated.
	marked []bool
	// misread holds the values of filesOf that release 0.1.0 read differently.
	misread map[string]bool
}

// Any reports whether the folder has outdated runs.
func (r *Outdated) Any() bool { return r.Description != nil }

// Inventory returns the outdated runs.
func (r *Outdated) Inventory() *stored.Inventory {
	return r.inventory.Only(func(place int) bool { return r.Any() && r.marked[place] })
}

// Others returns the stored runs that are not outdated.
func (r *Outdated) Others() *stored.Inventory {
	if !r.Any() {
		return r.inventory
	}
	return r.inventory.Only(func(place int) bool { return !r.marked[place] })
}

// An Effort says how hard to look for the outdated runs that no correction names.
type Effort int

const (
	// Quick spends about a second at most, unless it has found outdated runs already.
	Quick Effort = iota
	// Thorough takes as long as it must.
	Thorough
)

// quickPoints is the size of the largest spec that is planned again for a quick look.
const quickPoints = 20_000

// FindOutdated finds the outdated runs of a folder, going by the folder's own manifest. If the model is nil or is
// not the folder's, no run is known to be outdated.
func FindOutdated(ctx context.Context, m model.Model, source *stored.Source, effort Effort) (*Outdated, error) {
	none := &Outdated{inventory: source.Inventory}
	if m == nil || !hasSuspects(m.Describe(), source) {
		return none, nil
	}
	catalog, err := model.NewCatalog(m)
	if err != nil {
		return nil, err
	}
	inputs := &inputCopies{source: source, known: map[string]*model.Input{}}
	f := newOutdatedFinder(catalog, source, inputs.open)
	if err := f.markCorrected(ctx); err != nil {
		return nil, err
	}
	f.NewWarnings = inputs.newWarnings()
	if effort == Quick && model.HasExtensions(m, source.Manifest) {
		return f.Outdated, nil // to plan the spec would run the folder's code, which merely reading it must not do
	}
	if f.Any() || effort == Thorough || source.CountPoints() <= quickPoints {
		if err := f.compareWithSpec(ctx, m, effort); err != nil {
			return nil, err
		}
	}
	return f.Outdated, nil
}

// findOutdatedFor finds the outdated runs of a folder to which a plan is about to add. The plan must have every
// stored point, and the source must list the plan's points.
func findOutdatedFor(ctx context.Context, schema *plan.Schema, source *stored.Source) (*Outdated, error) {
	p := schema.Plan
	if !hasSuspects(p.Description, source) {
		return &Outdated{inventory: source.Inventory}, nil
	}
	f := newOutdatedFinder(p.Catalog, source, func(name string) *model.Input { return p.Spec.Inputs[name] })
	if err := f.markCorrected(ctx); err != nil {
		return nil, err
	}
	return f.Outdated, f.markMisread(ctx, schema, Quick)
}

func hasSuspects(d model.Description, source *stored.Source) bool {
	m := source.Manifest
	if d.Name != m.Model || d.Version != m.ModelVersion || m.IsProgram != (d.ProgramFlags != nil) {
		return false
	}
	names := d.CorrectionNames()
	return slices.ContainsFunc(source.Inventory.Parts, func(part *output.Part) bool { return lacksAny(part, names) })
}

func lacksAny(part *output.Part, corrections []string) bool {
	return slices.ContainsFunc(corrections, func(name string) bool { return !slices.Contains(part.Corrections, name) })
}

// wouldMix returns a function that reports whether a correction concerns a point of a plan. New runs of such a
// point must not be stored beside the outdated ones.
func (r *Outdated) wouldMix(p *plan.Plan) func(index int) (bool, error) {
	stored := p.NewStoredPoint(func(param int, text string) *model.Input {
		if slices.Contains(p.Params[param].Words, text) {
			return nil
		}
		return p.Spec.Inputs[text]
	})
	var point plan.Point
	return func(index int) (bool, error) {
		if _, err := p.AsWritten(index, &point).Resolve(); err != nil {
			return false, err
		}
		for param, v := range point.Values {
			stored.Put(param, v.Cell)
		}
		if err := stored.Load(); err != nil {
			return false, err
		}
		for i := range p.Corrections {
			if concerned, err := concerns(&p.Corrections[i], &stored.Point); concerned || err != nil {
				return concerned, err
			}
		}
		return r.misread[filesOf(&point.Point)], nil
	}
}
