package sweep

import (
	"cmp"
	"context"
	"encoding/binary"
	"fmt"
	"math/bits"
	"runtime"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/rtsweep/rtsweep/output"
)

// A Plan is a checked spec. It keeps a few bytes for each point, and nothing for
// each run; a point's values are made again when they are needed.
type Plan struct {
	*catalog
	name    string
	inputs  *inputs
	studies []*study
	notes   []string

	points []planned
	// slots is a hash table: a place in points plus one, then a byte of its id. A map
	// would take three times the memory, and most of the time of planning.
	slots []uint32

	manifestOnce sync.Once
	manifest     *output.Manifest
}

type planned struct {
	id       output.PointID
	workload uint64
	// seconds is the model's guess for one run; 0 marks a point that where dropped.
	seconds     float32
	study, grid int32
}

// Name returns the spec's name.
func (p *Plan) Name() string { return p.name }

// Notes returns what the user should know, though it is no error.
func (p *Plan) Notes() []string { return slices.Clone(p.notes) }

// Points returns the number of distinct points.
func (p *Plan) Points() int64 { return int64(len(p.points)) }

// Runs returns the number of runs.
func (p *Plan) Runs() (runs int64) {
	for i, s := range p.studies {
		from, to := p.pointsOf(i)
		runs += int64(to-from) * s.reps
	}
	return runs
}

func (p *Plan) note(text string) {
	if !slices.Contains(p.notes, text) {
		p.notes = append(p.notes, text)
	}
}

// A piece is a stretch of one study's grid, which one goroutine checks.
type piece struct {
	study, firstIndex int
	points            []planned
	// applies marks the parameters that are not null at some point.
	applies []bool
	notes   []string
	err     error
}

// expand checks all points and lists the distinct ones.
func (p *Plan) expand(ctx context.Context) error {
	points, runs := 0, 0.0
	for _, s := range p.studies {
		points, runs = points+s.size, runs+float64(float64(s.size)*float64(s.reps))
		if points > maxPoints {
			return s.at.errorf("the spec is past the limit of 10^7 points")
		}
		if runs > maxRuns {
			return s.at.errorf("the spec is past the limit of 10^12 runs")
		}
	}
	all := make([]planned, points)
	var pieces []*piece
	rest := all
	for i, s := range p.studies {
		for first := 0; first < s.size; first += 4096 {
			size := min(4096, s.size-first)
			pieces, rest = append(pieces, &piece{study: i, firstIndex: first, points: rest[:size]}), rest[size:]
		}
	}
	group, failed := errgroup.WithContext(ctx)
	group.SetLimit(runtime.GOMAXPROCS(0))
	for _, pc := range pieces {
		if failed.Err() != nil {
			break
		}
		group.Go(func() error {
			pc.err = p.check(pc)
			return pc.err
		})
	}
	if err := group.Wait(); err != nil {
		// The first in the spec, not the first to be found.
		return pieces[slices.IndexFunc(pieces, func(pc *piece) bool { return pc.err != nil })].err
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	p.keepDistinct(all)
	return p.review(pieces)
}

func (p *Plan) check(pc *piece) error {
	s, point, env := p.studies[pc.study], &Point{catalog: p.catalog}, map[string]any{}
	pc.applies = make([]bool, len(p.params))
	for i := range pc.points {
		s.fill(point, pc.firstIndex+i)
		if s.where != nil {
			if keep, err := s.where.keeps(point, env); err != nil {
				return err
			} else if !keep {
				continue
			}
		}
		seconds, err := point.resolve()
		if err != nil {
			return err
		}
		for param, v := range point.values {
			pc.applies[param] = pc.applies[param] || v != p.nulls[param]
			if v.Text != "" && p.params[param].Type <= Bool {
				return fmt.Errorf("model %s did not replace the keyword %s=%s by a number", p.modelName, p.names[param], v.Text)
			}
		}
		id, workload := point.identify()
		pc.points[i] = planned{id, workload, float32(seconds), int32(pc.study), int32(pc.firstIndex + i)}
	}
	pc.notes = point.notes
	return nil
}

func (p *Plan) keepDistinct(all []planned) {
	p.points, p.slots = all[:0], make([]uint32, 1<<bits.Len(uint(len(all)+len(all)/2)))
	for i := range all {
		if all[i].seconds == 0 {
			continue
		}
		if slot := p.slot(&all[i].id); *slot == 0 {
			p.points = append(p.points, all[i])
			*slot = uint32(len(p.points))<<8 | uint32(all[i].id[15])
		}
	}
}

func (p *Plan) slot(id *output.PointID) *uint32 {
	for i := binary.BigEndian.Uint64(id[:]); ; i++ {
		if slot := &p.slots[i&uint64(len(p.slots)-1)]; *slot == 0 || byte(*slot) == id[15] && p.points[*slot>>8-1].id == *id {
			return slot
		}
	}
}

// indexOf returns the place of a point in the plan, or -1.
func (p *Plan) indexOf(id output.PointID) int { return int(*p.slot(&id)>>8) - 1 }

// pointsOf returns the places of a study's points.
func (p *Plan) pointsOf(study int) (from, to int) {
	compare := func(point planned, study int) int { return cmp.Compare(int(point.study), study) }
	from, _ = slices.BinarySearchFunc(p.points, study, compare)
	to, _ = slices.BinarySearchFunc(p.points, study+1, compare)
	return from, to
}

// review finds what is wrong, or worth a note, with whole studies.
func (p *Plan) review(pieces []*piece) error {
	applies := make([]bool, len(p.params))
	for _, pc := range pieces {
		for _, note := range pc.notes {
			p.note(note)
		}
		for param := range applies {
			applies[param] = applies[param] || pc.applies[param]
		}
	}
	for i, s := range p.studies {
		from, to := p.pointsOf(i)
		if from == to {
			return s.where.at.errorf("where %q leaves study %s no point", s.where.text, s.name)
		}
		for param, name := range p.names {
			if a := s.axes[param]; a != nil && !applies[param] && a.value(0).at != "" {
				p.note(fmt.Sprintf("%s: %s has no effect on any point, so its column is null", a.at, name))
			}
		}
		for k := from; k < min(to, from+1000) && len(s.baseline) > 0; k++ {
			if _, lack := p.baselineOf(k, p.point(k)); lack != "" {
				p.note(fmt.Sprintf("study %s has points with no ratios: %s", s.name, lack))
			}
		}
	}
	return nil
}

// point returns a resolved point.
func (p *Plan) point(index int) *Point {
	point := p.unresolved(index)
	_, _ = point.resolve() // it passed when the plan was made
	return point
}

func (p *Plan) unresolved(index int) *Point {
	point := &Point{catalog: p.catalog}
	p.studies[p.points[index].study].fill(point, int(p.points[index].grid))
	return point
}
