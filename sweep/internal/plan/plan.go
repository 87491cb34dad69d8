// Package plan turns a spec into its points.
//
// Each [Study] is a grid, with one dimension for each parameter that varies. Parameters that are zipped or sampled
// together share a dimension. Take a study with size: [1, 2], method: [a, b] and gain: [2, 3], where gain does not
// apply to method a:
//
//	place in the grid   0       1       2       3       4       5       6       7
//	size method gain    1 a 2   1 b 2   1 a 3   1 b 3   2 a 2   2 b 2   2 a 3   2 b 3
//	index in the plan   0       1       -       2       3       4       -       5
//
// [New] filters and resolves every place once (expand.go). Places 2 and 6 resolve to points that the plan already
// has, so they are dropped. For each remaining point a [Plan] keeps only an [Entry], with its id, its place and the
// model's guess at its cost. [Plan.Point] makes the values again when they are needed. Nothing is kept for each
// run, so a plan of millions of points fits in memory. Neighbouring places differ little, so only what has changed is
// worked out again (cursor.go and lane.go).
//
// A [Schema] is a plan with the columns of one results folder. It gives that folder's manifest and its table of
// points.
package plan

import (
	"context"
	"sort"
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
	// Refusal says why a plan from [FromFolder] lacks some of its spec's points. It is nil if it has them all.
	Refusal error

	skipsRefused bool

	// slots is a hash table from id to index, with open addressing. A slot holds the index plus one in its upper 24
	// bits, and the last byte of the id in the rest, which settles most comparisons. A map would take three times
	// the memory, and most of the time of planning.
	slots []uint32
	usage usage

	schemaOnce sync.Once
	schema     *Schema
}

// An Entry is what a plan keeps of a point.
type Entry struct {
	ID output.PointID
	// Workload is a hash of the values that are not treatments.
	Workload uint64
	// Seconds is the model's guess at the time of one run. While the plan is being made, 0 marks a point that was
	// dropped.
	Seconds float32
	// grid is the point's place in the grid of its study.
	grid int32
}

// New checks all points of a spec, and returns its plan.
func New(ctx context.Context, s *spec.Spec) (*Plan, error) {
	return finish(ctx, &Plan{Catalog: s.Catalog, Spec: s})
}

// FromFolder returns the plan of a results folder's own spec. An earlier release may have accepted points that the
// model now refuses. They are left out, so that the runs of the others can still be replayed, and [Plan.Refusal]
// says why.
func FromFolder(ctx context.Context, m model.Model, folder output.Folder) (*Plan, error) {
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

// Runs returns the number of runs. With a precision, it counts only the first round.
func (p *Plan) Runs() (runs int64) {
	for _, s := range p.Studies {
		runs += int64(s.End-s.First) * s.Reps
	}
	return runs
}

// StudyOf returns the study of a point.
func (p *Plan) StudyOf(index int) *Study {
	return p.Studies[sort.Search(len(p.Studies), func(i int) bool { return p.Studies[i].End > index })]
}
