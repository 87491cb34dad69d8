package output

import (
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
)

// ErrConflict says that another process has stored some of the same runs, or is
// about to. The writer has dropped its part, so the caller should look again at
// which runs are missing.
var ErrConflict = errors.New("another process is storing the same runs")

// A PartWriter writes the parts of one shard, one after another.
type PartWriter struct {
	// BeforeSeal, if not nil, may refuse a part at the last moment.
	BeforeSeal func() error
	// BeforePublish, if not nil, is told the name that a part is about to get in runs/.
	BeforePublish func(name string) error
	// Tool, Program and Corrections go into each [Part].
	Tool, Program string
	Corrections   []string

	folder   Folder
	manifest *Manifest
	// Each file's name starts with splitPrefix + shardPrefix. splitPrefix names
	// the plan and the number of shards, and shardPrefix names this shard.
	// Different shards of the same split never hold the same runs.
	splitPrefix, shardPrefix string
	// known holds the names of the parts that need not be read again.
	known map[string]bool
	// foreign holds the runs that other processes have sealed meanwhile.
	foreign map[PointID][]Span

	// These describe the open part. They are unset between parts.
	draft  *draft
	sealer *sealer
	groups [][]Span
}

// NewPartWriter returns a writer for shard number index out of count shards.
// known lists the parts that the caller has seen, and whose runs it will not
// write again.
func (f Folder) NewPartWriter(m *Manifest, index, count int, known []*Part) *PartWriter {
	w := &PartWriter{
		folder:      f,
		manifest:    m,
		splitPrefix: fmt.Sprintf("%s%.8s-%d-", partPrefix, m.Plan, count),
		shardPrefix: fmt.Sprintf("%d-", index),
		known:       map[string]bool{emptyPart: true},
		foreign:     map[PointID][]Span{},
	}
	for _, part := range known {
		w.known[filepath.Base(part.Path)] = true
	}
	return w
}

// Write adds a row group to the open part. The spans describe its rows.
func (w *PartWriter) Write(rows *Batch, spans []Span) (err error) {
	defer w.failOn(&err)
	if w.draft == nil {
		if w.draft, err = newDraft(w.folder.files(), w.folder.path(workDir), w.namePrefix()); err != nil {
			return err
		}
		if w.sealer, err = newSealer(w.draft, rows.Columns); err != nil {
			return err
		}
	}
	w.groups = append(w.groups, slices.Clone(spans))
	return w.sealer.Write(rows)
}

// Seal moves the open part, if there is one, into runs/. It fails with
// [ErrConflict] if another process stores some of the same runs.
//
// Two writers with a run in common are rivals, and at most one of them may
// succeed. Each writer takes these steps:
//
//  1. It finishes its draft. The draft's footer now lists its runs for others.
//  2. It deletes every other finished draft that has a run in common.
//  3. It gives up if a new part in runs/ has a run in common.
//  4. It renames its draft into runs/.
//
// Suppose that writer A finishes its draft before its rival B does. If A's file
// is still a draft at B's step 2, then B deletes it, and A's rename fails.
// Otherwise A's file is already in runs/, and B finds it at step 3. So no lock
// is needed, and a dead process holds nothing up.
func (w *PartWriter) Seal() (err error) {
	if w.draft == nil {
		return nil
	}
	defer w.failOn(&err)
	part := Part{Origin: w.manifest.Origin(), Groups: w.groups, Tool: w.Tool, Program: w.Program}
	part.Corrections = w.Corrections
	sum, err := w.sealer.seal(part.metadata())
	if err != nil {
		return err
	}
	if err := w.draft.finish(); err != nil {
		return err
	}
	if w.BeforeSeal != nil {
		if err := w.BeforeSeal(); err != nil {
			return err
		}
	}
	if err := w.deleteRivalDrafts(); err != nil {
		return err
	}
	if err := w.checkNewParts(); err != nil {
		return err
	}
	name := w.namePrefix() + sum[:16] + ".parquet"
	if w.BeforePublish != nil {
		if err := w.BeforePublish(name); err != nil {
			return err
		}
	}
	if err := w.draft.publish(w.folder.path(runsDir, name)); errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("%w: %w", ErrConflict, err)
	} else if err != nil {
		return err
	}
	w.known[name] = true
	w.draft, w.groups = nil, nil
	return w.folder.remove(runsDir, emptyPart)
}

// failOn drops the open part if *err is set, and adds the part's path to the
// error. It must be deferred.
func (w *PartWriter) failOn(err *error) {
	if *err == nil {
		return
	}
	path := w.folder.path(runsDir)
	if w.draft != nil {
		path = w.draft.path
		w.draft.discard()
	}
	w.draft, w.groups = nil, nil
	*err = fmt.Errorf("writing %s: %w", path, explain(*err))
}

func (w *PartWriter) namePrefix() string { return w.splitPrefix + w.shardPrefix }

// couldOverlap reports whether a file may hold some of this writer's runs, to
// judge by its name. Only the files of other shards of the same split cannot.
func (w *PartWriter) couldOverlap(name string) bool {
	return !strings.HasPrefix(name, w.splitPrefix) || strings.HasPrefix(name, w.namePrefix())
}

// overlaps reports whether the open part has a run in common with the spans.
func (w *PartWriter) overlaps(others map[PointID][]Span) bool {
	for _, spans := range w.groups {
		for _, own := range spans {
			for _, other := range others[own.Point] {
				if own.FirstRep < other.FirstRep+other.Reps && other.FirstRep < own.FirstRep+own.Reps {
					return true
				}
			}
		}
	}
	return false
}

// addTo adds the part's spans to a map, and returns the map.
func (p *Part) addTo(byPoint map[PointID][]Span) map[PointID][]Span {
	for _, span := range slices.Concat(p.Groups...) {
		byPoint[span.Point] = append(byPoint[span.Point], span)
	}
	return byPoint
}

// readRival reads the footer of another writer's file. It returns nil if the
// file is gone, unfinished or damaged.
func (w *PartWriter) readRival(path string) (*Part, error) {
	part, err := w.folder.readPart(path)
	if _, damaged := errors.AsType[*DamageError](err); damaged || errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	return part, err
}

func (w *PartWriter) deleteRivalDrafts() error {
	names, err := w.folder.list(workDir)
	if err != nil {
		return err
	}
	for _, name := range names {
		if !strings.HasPrefix(name, partPrefix) || !w.couldOverlap(name) || name == filepath.Base(w.draft.path) {
			continue
		}
		rival, err := w.readRival(w.folder.path(workDir, name))
		if err == nil && rival != nil && w.overlaps(rival.addTo(map[PointID][]Span{})) {
			err = w.folder.remove(workDir, name)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// checkNewParts returns ErrConflict if a part that another process has sealed
// has one of the open part's runs, or comes from another model or version.
func (w *PartWriter) checkNewParts() error {
	names, err := w.folder.list(runsDir)
	if err != nil {
		return err
	}
	for _, name := range names {
		if w.known[name] || !w.couldOverlap(name) {
			continue
		}
		part, err := w.readRival(w.folder.path(runsDir, name))
		if err != nil {
			return err
		}
		if part == nil {
			continue
		}
		if part.Origin != w.manifest.Origin() {
			return ErrConflict
		}
		w.known[name] = true
		part.addTo(w.foreign)
	}
	if w.overlaps(w.foreign) {
		return ErrConflict
	}
	return nil
}
