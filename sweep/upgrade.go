package sweep

import (
	"context"

	"github.com/rtsweep/rtsweep/sweep/internal/upgrade"
)

// Upgrade writes a copy of a results folder with all of the model's columns, and returns the names of the new
// ones. In the copied runs a new parameter has its default, and a new metric is null. Outdated runs (see
// [Correction]) are not copied, but simulated again. The original is only read, and the copy appears whole or
// not at all.
func Upgrade(ctx context.Context, model Model, dir, copyDir string) (added []string, err error) {
	done, err := UpgradeWith(ctx, model, dir, copyDir, UpgradeOptions{})
	if err != nil {
		return nil, err
	}
	return done.Added, nil
}

// UpgradeOptions say how to simulate the outdated runs again.
type UpgradeOptions struct {
	// Workers defaults to [DefaultWorkers].
	Workers int
	// LeaveMissing simulates nothing. The copy then lacks the outdated runs, until its spec is run or submitted.
	LeaveMissing bool
	// For, if not nil, is a plan that is to be run in the copy. The copy gets the parameters of that plan's
	// extensions, such as scripts, as columns.
	For *Plan
	// Progress, if not nil, is called a few times a second while runs are simulated.
	Progress func(Progress)
	// Warn, if not nil, is told of what the user should know, such as a damaged part that is left out.
	Warn func(message string)
}

// Upgraded says what an upgrade did. See [upgrade.Outcome] for its fields.
type Upgraded upgrade.Outcome

// UpgradeWith is [Upgrade] with options, and with an account of the runs.
func UpgradeWith(ctx context.Context, model Model, dir, copyDir string, o UpgradeOptions) (*Upgraded, error) {
	options := upgrade.Options{Workers: o.Workers, LeaveMissing: o.LeaveMissing, Warn: o.Warn}
	if o.Workers < 1 {
		options.Workers = DefaultWorkers()
	}
	if o.For != nil {
		options.Extensions = o.For.plan.Spec.Extensions
	}
	if o.Warn == nil {
		options.Warn = func(string) {}
	}
	options.Progress = func(done, total int64) {
		if o.Progress != nil {
			o.Progress(Progress{Total: total, New: done})
		}
	}
	done, err := upgrade.Copy(ctx, adapt(model), osFolder(dir), copyDir, options)
	return (*Upgraded)(done), err
}
