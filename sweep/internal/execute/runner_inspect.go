package execute

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/model"
	"github.com/rtsweep/rtsweep/sweep/internal/plan"
	"github.com/rtsweep/rtsweep/sweep/internal/spec"
	"github.com/rtsweep/rtsweep/sweep/internal/stored"
	"github.com/rtsweep/rtsweep/sweep/internal/usererr"
)

const otherFolder = "choose another folder with -o"

// A target is a folder that the plan may add to.
type target struct {
	// old is nil if the folder has no manifest.
	old       *output.Manifest
	schema    *plan.Schema
	inventory *stored.Inventory
	// outdated holds those of the inventory's runs that are outdated.
	outdated *Outdated
	// isFalseStart is true if the folder has only failed runs of another spec, and so counts as new.
	isFalseStart bool
}

func (r *Runner) refuse(format string, args ...any) error {
	return refusef(r.Folder.Dir, format+", or "+otherFolder, args...)
}

// inspect lists what the folder holds, and refuses it unless the plan may add to it. Only the parts for which
// matters is true are checked in full.
func (r *Runner) inspect(ctx context.Context, matters func(*output.Part) bool) (t *target, err error) {
	t = new(target)
	if t.old, err = r.claim(); err != nil {
		if t.isFalseStart = t.old != nil && r.isFalseStart(t.old); !t.isFalseStart {
			return nil, err
		}
		t.old = nil
	}
	if t.inventory, err = stored.TakeInventory(ctx, r.Folder, matters); err != nil {
		return nil, err
	}
	if err := r.checkEditedCode(t); err != nil {
		return nil, err
	}
	if err := r.checkThresholds(t); err != nil {
		return nil, err
	}
	if t.schema, err = r.schemaOf(t); err != nil {
		return nil, err
	}
	columns := t.schema.Manifest.RunColumns()
	for _, part := range t.inventory.Parts {
		if misfit := stored.Misfit(part, t.schema.Manifest, columns); misfit != "" {
			return nil, refusef(part.Path, "%s; move it out, or %s", misfit, otherFolder)
		}
	}
	if err := r.checkCovered(ctx, t); err != nil {
		return nil, err
	}
	if lacks := t.schema.Lacks(); lacks != nil {
		return nil, r.refuse("it has no column for %s, which the spec needs; make a copy with today's columns "+
			"and go on there: %s", strings.Join(lacks, ", "), r.upgradeCommand())
	}
	return t, r.checkUnmixed(ctx, t)
}

// checkEditedCode refuses a file of code that has changed, unless no stored run has used it. That is so after a first
// attempt in which the code crashed. A point's id has the hash of its file, so such runs are not among the plan's.
func (r *Runner) checkEditedCode(t *target) error {
	for _, file := range r.Plan.Spec.Extensions {
		isEdited := t.old != nil && t.old.Inputs[file.Name] != "" && t.old.Inputs[file.Name] != file.Hash
		if isEdited && r.hasStrayRun(t) {
			return r.refuse("%s", changedInput(t.old, file.Name))
		}
	}
	return nil
}

// upgradeCommand returns the command line that makes a copy of the folder with all of the plan's columns.
func (r *Runner) upgradeCommand() string {
	args := []string{"upgrade", r.Folder.Dir, "-o", "NEW"}
	for param, name := range r.Plan.Names {
		var paths []string
		for _, file := range r.Plan.Spec.Extensions {
			if file.Param == param {
				paths = append(paths, file.Path)
			}
		}
		if paths != nil {
			args = append(args, "--set", name+"="+strings.Join(paths, ","))
		}
	}
	return usererr.Command(args...)
}

// schemaOf gives the plan the columns that the folder already has. If the parts of a folder had different columns,
// pandas and DuckDB would silently drop some, and polars would fail.
func (r *Runner) schemaOf(t *target) (*plan.Schema, error) {
	all := r.Plan.Schema()
	var columns []output.Column
	switch {
	case t.old != nil:
		columns = t.old.RunColumns()
	case len(t.inventory.Parts) > 0 && t.inventory.Parts[0].Origin == all.Manifest.Origin():
		columns = t.inventory.Parts[0].Columns
	default:
		return all, nil
	}
	schema, err := r.Plan.SchemaOf(columns)
	if err != nil && t.old != nil && model.HasExtensions(r.Plan.Model, t.old) {
		return nil, r.refuse("%w; if that is a script's parameter, the spec must still name the script", err)
	}
	if err != nil {
		return nil, r.refuse("%w; go on with the program that made it", err)
	}
	return schema, nil
}

// claim returns the folder's manifest, or nil if the folder is new. It refuses a folder that belongs to something
// else. If that is another sweep, its manifest comes with the error.
func (r *Runner) claim() (*output.Manifest, error) {
	if spec.IsFile(r.Folder.Dir) {
		return nil, refusef(r.Folder.Dir, "it is a file; %s", otherFolder)
	}
	old, err := r.Folder.Claim()
	if errors.Is(err, output.ErrForeign) {
		return nil, refusef("", "%w; nothing was changed: %s", err, otherFolder)
	}
	if err != nil || old == nil {
		return nil, err
	}
	if err := r.Plan.CheckVersions(old, false); err != nil {
		return nil, r.refuse("%w; go on with the program that made them", err)
	}
	if difference := differenceOf(old, r.Plan.Schema().Manifest, r.Plan.Spec.Extensions); difference != "" {
		return old, r.refuse("%s", difference)
	}
	if old.Command != nil {
		return old, r.checkSameColumns(old)
	}
	return old, nil
}

// differenceOf says why new runs would not belong with an older sweep's, and what to do. It leaves the files of code to
// [Runner.checkEditedCode].
func differenceOf(old, m *output.Manifest, code []model.Extension) string {
	if old.Origin() != m.Origin() {
		return fmt.Sprintf("it holds results of model %s, and this is %s; go on with the release that made it (%s)",
			old.Origin(), m.Origin(), old.ToolVersion)
	}
	studies := map[string]output.Study{}
	for _, study := range m.Studies {
		studies[study.Name] = study
	}
	for _, before := range old.Studies {
		switch now, kept := studies[before.Name]; {
		case kept && now.Seed != before.Seed:
			return fmt.Sprintf("it holds study %s with seed %d, and the spec has seed %d; use seed %[2]d",
				now.Name, before.Seed, now.Seed)
		case kept && now.Seeding != before.Seeding:
			return fmt.Sprintf("it holds study %s with seeding %s, and the spec has %s; use %[2]s",
				now.Name, before.Seeding, now.Seeding)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(m.Inputs)) {
		isCode := slices.ContainsFunc(code, func(file model.Extension) bool { return file.Name == name })
		if before, ok := old.Inputs[name]; ok && before != m.Inputs[name] && !isCode {
			return changedInput(old, name)
		}
	}
	return ""
}

func changedInput(old *output.Manifest, name string) string {
	return fmt.Sprintf("the content of %s has changed since its runs were made; restore it (the folder has a copy: %s)",
		name, output.Folder{}.InputPath(old, name))
}
