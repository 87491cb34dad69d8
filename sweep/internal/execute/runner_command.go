package execute

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/plan"
	"github.com/rtsweep/rtsweep/sweep/internal/stored"
)

// The columns of an unchanged command come from its spec, and the command itself is no part of a point's id. So a
// folder needs a few more checks than that of a model with a declaration.

// checkSameColumns refuses a command's folder unless it has exactly the spec's parameters and metrics.
func (r *Runner) checkSameColumns(old *output.Manifest) error {
	before, now := old.RunColumns(), r.Plan.Schema().Manifest.RunColumns()
	for _, column := range now {
		place := slices.IndexFunc(before, func(c output.Column) bool { return c.Name == column.Name })
		switch {
		case place < 0:
			return r.refuse("its runs have no column %s, and all runs of a folder have the same columns; "+
				"take that out of the spec", column.Name)
		case before[place].Type != column.Type:
			return r.refuse("its column %s is of type %s, and the spec now makes that %s; keep to values of that type",
				column.Name, before[place].Type, column.Type)
		case before[place].Unit != "" && column.Unit != "" && before[place].Unit != column.Unit:
			return r.refuse("its column %s is in %s, and the spec now says %s; put that back",
				column.Name, before[place].Unit, column.Unit)
		}
	}
	for _, column := range before {
		if plan.FindColumn(now, column) < 0 {
			return r.refuse("its runs have a column %s, which the spec no longer has; put that back", column.Name)
		}
	}
	return nil
}

// isFalseStart reports whether a folder has only failed runs of a command. The user is then still getting the spec
// and its templates right, and may change them freely.
func (r *Runner) isFalseStart(old *output.Manifest) bool {
	if old.Command == nil || r.Plan.Command == nil || r.Folder.HasParts() {
		return false
	}
	failures, _, _ := r.Folder.AnnexParts(output.Failures) // an error is met again when the folder is read
	return len(failures) > 0
}

// clearFalseStart removes what does not fit the new spec: the failures, and the columns of the empty runs/.
func (r *Runner) clearFalseStart(t *target) error {
	for _, part := range t.inventory.Failures.Parts {
		if err := r.Folder.RemoveAnnexPart(output.Failures, part); err != nil {
			return err
		}
	}
	t.inventory = &stored.Inventory{Folder: r.Folder, Failures: &stored.Failures{Inventory: new(stored.Inventory)}}
	return r.Folder.Tidy()
}

// commandRecord returns the record of the plan's command, with the texts that the folder was run with before.
func (t *target) commandRecord() *output.Command {
	own := t.schema.Manifest.Command
	if own == nil || t.old == nil || t.old.Command == nil || len(t.inventory.Parts) == 0 {
		return own
	}
	record := *own
	record.Earlier = append(slices.Clone(t.old.Command.Earlier), t.old.Command.Text)
	record.Earlier = slices.DeleteFunc(record.Earlier, func(text string) bool { return text == own.Text })
	return &record
}

// warnIfUnchecked warns of a changed command, or a changed output, that no replay can check.
func (r *Runner) warnIfUnchecked(t *target) {
	m := t.schema.Manifest
	if m.Command == nil || t.old == nil || t.old.Command == nil || len(t.inventory.Parts) == 0 {
		return
	}
	if m.Command.Text != t.old.Command.Text && len(m.VolatileMetrics()) == len(m.Metrics) {
		r.Warn("the stored runs were made by another command, and since every metric is volatile, no replay can " +
			"tell whether that matters. It was: " + t.old.Command.Text)
	}
	for _, now := range m.Metrics {
		if before, _, _ := t.old.FindMeasure(now.Name); now.Volatile && before.Help != now.Help {
			r.Warn(fmt.Sprintf("in the stored runs %s is %s, and now it is %s; since it is volatile, "+
				"no replay can tell whether that matters", now.Name, cmp.Or(before.Help, "found by its name"), now.Help))
		}
	}
}
