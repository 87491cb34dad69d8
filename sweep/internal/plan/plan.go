// Package plan turns a spec into its points.
//
// A [Plan] checks every point once, keeps its id and the model's guess at its cost,
// and makes its values again when they are needed. It keeps nothing for each run.
// A [Schema] is a plan as one results folder stores it.
package plan

import (
	"cmp"
	"context"
	"encoding/binary"
	"math/bits"
	"slices"
	"sync"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/model"
	"github.com/rtsweep/rtsweep/sweep/internal/spec"
	"github.com/rtsweep/rtsweep/sweep/internal/usererr"
)

// A Plan is a spec with its points.
type Plan struct {
	*model.Catalog
	Spec    *spec.Spec
	Studies []*Study
	// Entries has the distinct points, study by study. A point is known by its index here.
	Entries []Entry
	Notes   []usererr.Note
	// Refusal says why a plan from [Accepted] lacks some of its spec's points. It is nil if it has them all.
	Refusal error

	skipsRefused bool

	// slots is a hash table: an index plus one, then a byte of its id. A map would
	// take three times the memory, and most of the time of planning.
	slots []uint32
	usage usage

	schemaOnce sync.Once
	schema     *Schema
}

// An Entry is what a plan keeps of a point.
type Entry struct {
	ID output.PointID
	// Workload is the hash of what is no treatment.
	Workload uint64
	// Seconds is the model's guess for one run; 0 marks a point that where dropped.
	Seconds     float32
	study, grid int32
}

// New checks all points of a spec.
func New(ctx context.Context, s *spec.Spec) (*Plan, error) {
	return finish(ctx, &Plan{Catalog: s.Catalog, Spec: s})
}

// Accepted is [FromFolder] for a spec of which an earlier release may have accepted more than the model does
// today. It leaves out the points that are now refused, so that the runs of the others can still be replayed.
func Accepted(ctx context.Context, m model.Model, folder output.Folder) (*Plan, error) {
	s, err := spec.Stored(m, folder, spec.Overrides{})
	if err != nil {
		return nil, err
	}
	return finish(ctx, &Plan{Catalog: s.Catalog, Spec: s, skipsRefused: true})
}

func finish(ctx context.Context, p *Plan) (*Plan, error) {
	for _, study := range p.Spec.Studies {
		p.Studies = append(p.Studies, newStudy(p.Catalog, study))
	}
	if err := p.expand(ctx); err != nil {
		return nil, err
	}
	return p, nil
}

// FromFolder returns the plan of a results folder's own spec.
func FromFolder(ctx context.Context, m model.Model, folder output.Folder) (*Plan, error) {
	s, err := spec.Stored(m, folder, spec.Overrides{})
	if err != nil {
		return nil, err
	}
	return New(ctx, s)
}

// Runs returns the number of runs.
func (p *Plan) Runs() (runs int64) {
	for _, s := range p.Studies {
		runs += int64(s.End-s.First) * s.Reps
	}
	return runs
}

// StudyOf returns the study of a point.
func (p *Plan) StudyOf(index int) *Study { return p.Studies[p.Entries[index].study] }

// IndexOf returns the index of a point, or -1.
func (p *Plan) IndexOf(id output.PointID) int { return int(*p.slot(&id)>>8) - 1 }

func (p *Plan) slot(id *output.PointID) *uint32 {
	for i := binary.BigEndian.Uint64(id[:]); ; i++ {
		slot := &p.slots[i&uint64(len(p.slots)-1)]
		if *slot == 0 || byte(*slot) == id[15] && p.Entries[*slot>>8-1].ID == *id {
			return slot
		}
	}
}

// keepDistinct makes the entries, in the memory of all.
func (p *Plan) keepDistinct(all []Entry) {
	p.Entries = all[:0]
	p.slots = make([]uint32, 1<<bits.Len(uint(len(all)+len(all)/2)))
	for i := range all {
		if all[i].Seconds == 0 {
			continue
		}
		if slot := p.slot(&all[i].ID); *slot == 0 {
			p.Entries = append(p.Entries, all[i])
			*slot = uint32(len(p.Entries))<<8 | uint32(all[i].ID[15])
		}
	}
	byStudy := func(e Entry, study int) int { return cmp.Compare(int(e.study), study) }
	for i, s := range p.Studies {
		s.First, _ = slices.BinarySearchFunc(p.Entries, i, byStudy)
		s.End, _ = slices.BinarySearchFunc(p.Entries, i+1, byStudy)
	}
}
