package output

import (
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
)

// ErrConflict says that another process has stored, or is about to store, some
// of the same runs. The part was dropped: look again at what is missing.
var ErrConflict = errors.New("another process is storing the same runs")

// A PartWriter writes the parts of one shard, one after another.
type PartWriter struct {
	// BeforeSeal, if not nil, may refuse a part at the last moment.
	BeforeSeal func() error
	// Tool, Program and Corrections go into each [Part].
	Tool, Program string
	Corrections   []string

	folder   Folder
	manifest *Manifest
	// Names start with family + member. Other members of a family are other
	// shards of the same split, and never hold the same runs.
	family, member string
	known          map[string]bool
	// foreign holds the runs that other processes have sealed meanwhile.
	foreign map[PointID][]Span

	draft  *draft
	sealer *sealer
	groups [][]Span
}

// NewPartWriter returns a writer for shard index of count. known lists the parts
// whose runs the caller has left out.
func (f Folder) NewPartWriter(m *Manifest, index, count int, known []*Part) *PartWriter {
	w := &PartWriter{
		folder: f, manifest: m, known: map[string]bool{emptyPart: true}, foreign: map[PointID][]Span{},
		family: fmt.Sprintf("%s%.8s-%d-", partPrefix, m.Plan, count), member: fmt.Sprintf("%d-", index),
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
		if w.draft, err = newDraft(w.folder.files(), w.folder.path(workDir), w.family+w.member); err != nil {
			return err
		}
		if w.sealer, err = newSealer(w.draft, rows.Columns); err != nil {
			return err
		}
	}
	w.groups = append(w.groups, slices.Clone(spans))
	return w.sealer.Write(rows)
}

// Seal moves the open part, if there is one, into runs/.
//
// A finished draft announces its runs. Having finished its own, a writer deletes
// every other draft with a run in common, then looks for such a run in runs/, and
// only then renames. Of two rivals, the later to finish sees the other: either it
// deletes that draft, whose rename then fails, or it finds the part. So no lock is
// needed, and a dead process holds nothing up.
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
	name := w.family + w.member + sum[:16] + ".parquet"
	if err := w.draft.publish(w.folder.path(runsDir, name)); errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("%w: %w", ErrConflict, err)
	} else if err != nil {
		return err
	}
	w.known[name] = true
	w.draft, w.groups = nil, nil
	return w.folder.remove(runsDir, emptyPart)
}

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

func (w *PartWriter) couldOverlap(name string) bool {
	return !strings.HasPrefix(name, w.family) || strings.HasPrefix(name, w.family+w.member)
}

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

func (p *Part) addTo(byPoint map[PointID][]Span) map[PointID][]Span {
	for _, span := range slices.Concat(p.Groups...) {
		byPoint[span.Point] = append(byPoint[span.Point], span)
	}
	return byPoint
}

// readRival returns nil for a file that is gone, unfinished or damaged.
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
