// Package upgrade copies a results folder, and brings the copy up to date with today's model.
//
// [Copy] does two things. It gives the stored runs the columns that the model has gained (widen.go). And it leaves
// out the runs that a correction has made outdated, and simulates them again (redo.go). Which runs to simulate is
// decided in due.go, and surplus.go drops the reps that only wrong rows had called for.
//
// The original is only read. The copy is built in a hidden folder beside its destination, called the stage. It gets
// its manifest last, is checked, and is then renamed. So it appears whole or not at all.
package upgrade

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"strings"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/execute"
	"github.com/rtsweep/rtsweep/sweep/internal/model"
	"github.com/rtsweep/rtsweep/sweep/internal/query"
	"github.com/rtsweep/rtsweep/sweep/internal/spec"
	"github.com/rtsweep/rtsweep/sweep/internal/usererr"
)

// Options say how to simulate the outdated runs again.
type Options struct {
	Workers int
	// LeaveMissing leaves them out of the copy, for a later run or a cluster to simulate.
	LeaveMissing bool
	// Extensions are files of code whose parameters the copy gets as columns, beside those of its own.
	Extensions []model.Extension
	// Progress and Warn must not be nil.
	Progress func(done, total int64)
	Warn     func(message string)
}

// An Outcome says what an upgrade did. The copy has Copied + Simulated runs.
type Outcome struct {
	// Added names the new columns.
	Added []string
	// Copied counts the runs that kept their bits.
	Copied int64
	// Outdated counts the original's runs that a correction concerns.
	Outdated int64
	// Simulated counts the runs that took their place. It differs from Outdated if a precision now asks for another
	// number of reps, or if the spec now gives another number of points.
	Simulated int64
	// Surplus counts the sound runs that were left out, because only outdated runs made a precision ask for them.
	Surplus int64
}

// Copy writes the upgraded copy of a folder to a path.
func Copy(ctx context.Context, m model.Model, from output.Folder, to string, options Options) (*Outcome, error) {
	to, err := checkPlace(from, to)
	if err != nil {
		return nil, err
	}
	u, err := newUpgrade(ctx, m, from, options)
	if err != nil {
		return nil, err
	}
	stage, err := newStage(from.FS, to)
	if err != nil {
		return nil, err
	}
	if err = u.write(ctx, stage); err == nil {
		err = publish(ctx, stage, to, u.Copied+u.Simulated)
	}
	if err != nil {
		_ = removeAll(stage.FS, stage.Dir) // if this fails, the next upgrade removes it
		return nil, err
	}
	return &u.Outcome, nil
}

// An upgrade is a folder that has been found fit to copy, with the counts of what has been done so far.
type upgrade struct {
	*widening
	Outcome
	options  Options
	outdated *execute.Outdated
}

// newUpgrade finds out whether the folder can be upgraded. It writes nothing.
func newUpgrade(ctx context.Context, m model.Model, from output.Folder, options Options) (*upgrade, error) {
	original, err := query.Open(ctx, m, from, execute.Thorough)
	if err != nil {
		return nil, err
	}
	u := &upgrade{options: options, outdated: original.Outdated}
	if err := u.checkSound(original); err != nil {
		return nil, err
	}
	if u.widening, err = newWidening(ctx, m, original, options.Extensions); err != nil {
		return nil, err
	}
	u.Added = u.added
	if u.outdated.Any() || u.outdated.HasRefusedPoint {
		return u, u.prepareRedo(ctx, m)
	}
	return u, nil
}

// checkSound refuses a folder with a damaged part, since running its spec again would mend that. But a folder with
// outdated runs may refuse to run too. So it is accepted, and its copy is made without the part.
func (u *upgrade) checkSound(original *query.Results) error {
	unsound := original.Inventory.Unsound
	if !u.outdated.Any() || len(original.Status.Problems) > len(unsound) {
		return original.Sound()
	}
	for _, part := range unsound {
		u.options.Warn(part.Problem + "; the copy is made without that part")
	}
	return nil
}

// write fills the stage. The manifest comes last.
func (u *upgrade) write(ctx context.Context, stage output.Folder) (err error) {
	kept := u.outdated.Others()
	if err := u.copyParts(ctx, kept, stage); err != nil {
		return err
	}
	u.Copied = kept.Runs()
	if err := u.copyAnnexes(ctx, stage); err != nil {
		return err
	}
	points := u.points(ctx)
	if u.outdated.Any() {
		if err := u.redo(ctx, stage); err != nil {
			return err
		}
		points = u.plan.Schema().Table(ctx)
	}
	inputs := map[string][]byte{}
	for name := range u.manifest.Inputs {
		if u.extended != nil && u.extended.Inputs[name] != nil {
			inputs[name] = u.extended.Inputs[name].Data
		} else if inputs[name], err = u.original.Inventory.Folder.Input(u.original.Manifest, name); err != nil {
			return err
		}
	}
	return stage.Prepare(u.manifest, inputs, points)
}

// checkPlace returns the absolute path of the copy, if it may go there.
func checkPlace(from output.Folder, to string) (string, error) {
	at := usererr.Place(to)
	if spec.IsFile(to) {
		return "", at.Errorf("it is a file; name a new folder for the copy")
	}
	entries, err := from.FS.ReadDir(to)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return "", err
	}
	if len(entries) > 0 {
		return "", at.Errorf("it exists and is not empty; name a new folder for the copy")
	}
	if to, err = filepath.Abs(to); err != nil {
		return "", err
	}
	original, err := filepath.Abs(from.Dir)
	if err == nil && strings.HasPrefix(to, original+string(filepath.Separator)) {
		return "", at.Errorf("it is inside %s, which an upgrade leaves as it is", from.Dir)
	}
	return to, err
}

// newStage names a new stage for a destination. It removes the stages that killed upgrades have left there.
func newStage(fsys output.FS, to string) (output.Folder, error) {
	parent := filepath.Dir(to)
	prefix := "." + filepath.Base(to) + ".unfinished-"
	if err := fsys.MkdirAll(parent); err != nil {
		return output.Folder{}, err
	}
	entries, err := fsys.ReadDir(parent)
	for _, entry := range entries {
		if err == nil && strings.HasPrefix(entry.Name(), prefix) {
			err = removeAll(fsys, filepath.Join(parent, entry.Name()))
		}
	}
	return output.Folder{FS: fsys, Dir: filepath.Join(parent, prefix+rand.Text()[:8])}, err
}

// publish checks that the stage has all the runs, and renames it to the destination.
func publish(ctx context.Context, stage output.Folder, to string, runs int64) error {
	copied, err := query.Open(ctx, nil, stage, execute.Quick)
	if err != nil {
		return err
	}
	if err := copied.Sound(); err != nil || copied.Status.Done != runs {
		return errors.Join(fmt.Errorf("the copy in %s has %d of %d runs", stage.Dir, copied.Status.Done, runs), err)
	}
	// The destination may exist as an empty folder.
	if err := stage.FS.Remove(to); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	if err := stage.FS.Rename(stage.Dir, to); err != nil {
		return fmt.Errorf("%w; if this mount cannot rename folders, upgrade to another and copy the result", err)
	}
	return stage.FS.SyncDir(filepath.Dir(to))
}

// removeAll removes a stage. The manifest goes first, so that what a failure leaves behind is not taken for a
// results folder.
func removeAll(fsys output.FS, dir string) error {
	if err := fsys.Remove(filepath.Join(dir, "manifest.json")); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	entries, err := fsys.ReadDir(dir)
	for _, entry := range entries {
		path := filepath.Join(dir, entry.Name())
		if entry.IsDir() {
			err = errors.Join(err, removeAll(fsys, path))
		} else {
			err = errors.Join(err, fsys.Remove(path))
		}
	}
	return errors.Join(err, fsys.Remove(dir))
}
