package query

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"strings"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/execute"
	"github.com/rtsweep/rtsweep/sweep/internal/model"
	"github.com/rtsweep/rtsweep/sweep/internal/plan"
	"github.com/rtsweep/rtsweep/sweep/internal/spec"
	"github.com/rtsweep/rtsweep/sweep/internal/stored"
	"github.com/rtsweep/rtsweep/sweep/internal/usererr"
)

// Results is a results folder that has been checked and is open for reading.
type Results struct {
	stored.Source
	Status Status
	// Outdated holds the runs that were made before a correction. They are read like any others.
	Outdated *execute.Outdated
	// AsSpec is the argument that makes a command take this folder as its spec. It starts with ./ if a built-in
	// spec has the same name.
	AsSpec string
	// Narrowing is nil unless the results come from [Results.Where].
	Narrowing *Narrowing

	// targets are those of the whole folder.
	targets *stored.Targets
}

// Open checks the hashes of a folder's parts, counts its runs, and looks for outdated runs with the given effort.
// The model may be nil. Without it no run is known to be outdated, and a folder that has lost its table of points
// does not open.
func Open(ctx context.Context, m model.Model, folder output.Folder, effort execute.Effort) (*Results, error) {
	manifest, err := spec.ReadManifest(folder)
	if err != nil {
		return nil, err
	}
	r := &Results{Source: stored.Source{Manifest: manifest}, AsSpec: folder.Dir}
	if m != nil && m.Describe().Specs[folder.Dir] != "" {
		r.AsSpec = "./" + folder.Dir
	}
	r.Points, err = folder.Plan(manifest, plan.TableColumns(manifest))
	_, damaged := errors.AsType[*output.DamageError](err)
	// Merely reading a folder must not run the code that it holds.
	if (damaged || errors.Is(err, fs.ErrNotExist)) && m != nil && !model.HasExtensions(m, manifest) {
		if schema := ExactPlan(ctx, m, folder, manifest); schema != nil {
			r.Points = schema.Table(ctx)
			err = nil
		}
	}
	if err != nil {
		return nil, fmt.Errorf("%w; running the sweep's spec again restores it", err)
	}
	if r.Inventory, err = stored.TakeInventory(ctx, folder, stored.EveryPart); err != nil {
		return nil, err
	}
	if err := r.count(ctx); err != nil {
		return nil, err
	}
	if r.Outdated, err = execute.FindOutdated(ctx, m, &r.Source, effort); err != nil {
		return nil, err
	}
	manifest.Outdated = r.Outdated.Description
	manifest.Notes = append(manifest.Notes, r.Outdated.NewWarnings...)
	return r, nil
}

// ExactPlan returns the plan of a folder's own spec, with the folder's columns. It returns nil unless the model gives
// exactly the folder's points.
func ExactPlan(ctx context.Context, m model.Model, folder output.Folder, manifest *output.Manifest) *plan.Schema {
	if m == nil {
		return nil
	}
	schema, err := execute.Replan(ctx, m, manifest, folder)
	if err != nil || schema.Plan.Refusal != nil || schema.Manifest.Plan != manifest.Plan {
		return nil
	}
	return schema
}

// Dir returns the path of the folder.
func (r *Results) Dir() string { return r.Inventory.Folder.Dir }

// ResumeCommand returns the command line that runs what is missing or damaged.
func (r *Results) ResumeCommand() string {
	if r.Status.Failed > 0 {
		return r.Command("run", r.AsSpec, "--keep-going")
	}
	return r.Command("run", r.AsSpec)
}

// Command returns a command line that simulates. If the model is a program, the user must fill in its command,
// which the folder stores only for --command.
func (r *Results) Command(args ...string) string {
	if command := r.Manifest.Command; command != nil {
		return usererr.Command(append(args, command.Flags()...)...)
	}
	if r.Manifest.IsProgram {
		return usererr.Command(args...) + ` --program "$PROGRAM"`
	}
	return usererr.Command(args...)
}

// Sound returns an error that names the parts that must not be read, if there are any.
func (r *Results) Sound() error {
	if len(r.Status.Problems) == 0 {
		return nil
	}
	advice := "to set such parts aside and redo their runs: " + r.ResumeCommand()
	if len(r.Inventory.Unsound) == 0 {
		advice = "move such parts out of runs/; if only their points or reps are new, " +
			"run the spec that has them instead"
	}
	return fmt.Errorf("%s\n%s", strings.Join(r.Status.Problems, "\n"), advice)
}
