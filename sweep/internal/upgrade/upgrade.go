// Package upgrade copies a results folder, and gives the copy the model's columns of today.
//
// The original is only read. The copy grows in a hidden folder beside its place, gets
// its manifest last, is checked, and is then renamed: it appears whole or not at all.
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
	"github.com/rtsweep/rtsweep/sweep/internal/badinput"
	"github.com/rtsweep/rtsweep/sweep/internal/model"
	"github.com/rtsweep/rtsweep/sweep/internal/results"
	"github.com/rtsweep/rtsweep/sweep/internal/spec"
)

// Copy writes the upgraded copy of a folder to a path, and returns the names of the new columns.
func Copy(ctx context.Context, m model.Model, from output.Folder, to string) (added []string, err error) {
	if to, err = checkPlace(from, to); err != nil {
		return nil, err
	}
	original, err := results.Open(ctx, m, from)
	if err != nil {
		return nil, err
	}
	if err := original.Sound(); err != nil {
		return nil, err
	}
	w, err := newWidening(ctx, m, original)
	if err != nil {
		return nil, err
	}
	stage, err := newStage(from.FS, to)
	if err != nil {
		return nil, err
	}
	if err = w.write(ctx, stage); err == nil {
		err = publish(ctx, stage, to, original.Status.Done)
	}
	if err != nil {
		_ = removeAll(stage.FS, stage.Dir) // the next upgrade tries again
		return nil, err
	}
	return w.added, nil
}

// checkPlace returns the absolute path of the copy, if it may go there.
func checkPlace(from output.Folder, to string) (string, error) {
	at := badinput.Place(to)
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

// newStage also removes what a killed upgrade to the same place has left.
func newStage(fsys output.FS, to string) (output.Folder, error) {
	parent, prefix := filepath.Dir(to), "."+filepath.Base(to)+".unfinished-"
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

func publish(ctx context.Context, stage output.Folder, to string, runs int64) error {
	copied, err := results.Open(ctx, nil, stage)
	if err != nil {
		return err
	}
	if err := copied.Sound(); err != nil || copied.Status.Done != runs {
		return errors.Join(fmt.Errorf("the copy in %s has %d of %d runs", stage.Dir, copied.Status.Done, runs), err)
	}
	// An empty folder may stand there.
	if err := stage.FS.Remove(to); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	if err := stage.FS.Rename(stage.Dir, to); err != nil {
		return fmt.Errorf("%w; if this mount cannot rename folders, upgrade to another and copy the result", err)
	}
	return stage.FS.SyncDir(filepath.Dir(to))
}

// removeAll takes the manifest first, so that what a failure leaves is no results folder.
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
