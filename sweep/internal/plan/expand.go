package plan

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/rtsweep/rtsweep/sweep/internal/expression"
	"github.com/rtsweep/rtsweep/sweep/internal/model"
)

// piecePoints is the number of places in a piece.
const piecePoints = 4096

// A piece is a range of places in one study's grid, which one goroutine checks.
type piece struct {
	study, firstIndex int
	entries           []Entry

	usage usage
	notes distinct[string]
	// badFiles collects the errors of input files. They do not end the check, so that the user learns of all bad
	// files at once.
	badFiles distinct[error]
	err      error
	// skipped says why the first point was refused, in a plan that goes on without such points.
	skipped error
}

// distinct is a list that ignores an item whose text it has seen before.
type distinct[T any] struct {
	items []T
	seen  map[string]bool
}

func (d *distinct[T]) add(text string, item T) {
	if d.seen[text] {
		return
	}
	if d.seen == nil {
		d.seen = map[string]bool{}
	}
	d.seen[text] = true
	d.items = append(d.items, item)
}

// usage records, by parameter, how the resolved points use it.
type usage []struct {
	// applies is true if the parameter applies to some point, and departs if some point has another value than the
	// default.
	applies, departs bool
	// versions has the version of each word that is in use and declares one.
	versions map[string]int
}

func (u usage) useVersion(param int, word string, version int) {
	if u[param].versions == nil {
		u[param].versions = map[string]int{}
	}
	u[param].versions[word] = version
}

func (u usage) merge(other usage) {
	for param, o := range other {
		u[param].applies = u[param].applies || o.applies
		u[param].departs = u[param].departs || o.departs
		for word, version := range o.versions {
			u.useVersion(param, word, version)
		}
	}
}

// expand checks all points in parallel, and lists the distinct ones.
func (p *Plan) expand(ctx context.Context) error {
	all, pieces := p.cut()
	group, failed := errgroup.WithContext(ctx)
	var taken atomic.Int64
	for range min(runtime.GOMAXPROCS(0), len(pieces)) {
		group.Go(func() error {
			c := checker{plan: p, allPoints: len(all)}
			for failed.Err() == nil {
				next := int(taken.Add(1)) - 1
				if next >= len(pieces) {
					break
				}
				pc := pieces[next]
				if pc.err = c.check(pc); pc.err != nil {
					return pc.err
				}
			}
			return nil
		})
	}
	_ = group.Wait() // report the error that is first in the spec, not the one that was found first
	if err := firstError(pieces); err != nil {
		return err
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	for _, pc := range pieces {
		p.Refusal = cmp.Or(p.Refusal, pc.skipped)
	}
	p.keepDistinct(all)
	return p.review(pieces)
}

// cut makes an empty entry for every place of every grid, and divides them into pieces.
func (p *Plan) cut() (all []Entry, pieces []*piece) {
	points := 0
	for _, s := range p.Studies {
		points += s.size
	}
	all = make([]Entry, points)
	rest := all
	for i, s := range p.Studies {
		for first := 0; first < s.size; first += piecePoints {
			size := min(piecePoints, s.size-first)
			pieces = append(pieces, &piece{study: i, firstIndex: first, entries: rest[:size]})
			rest = rest[size:]
		}
	}
	return all, pieces
}

// firstError returns the first error in the order of the spec that is not about an input file, joined with the
// errors of all bad files before it.
func firstError(pieces []*piece) error {
	var failures distinct[error]
	for _, pc := range pieces {
		for _, err := range pc.badFiles.items {
			failures.add(err.Error(), err)
		}
		if pc.err != nil {
			failures.add(pc.err.Error(), pc.err)
			break
		}
	}
	return errors.Join(failures.items...)
}

// A checker checks pieces on one goroutine. It does not repeat what it has found for an earlier piece, so the notes
// and the usage are complete only when those of all pieces are put together. It must be given the pieces in their
// order, so that each note is in the piece that has the first point to give it.
type checker struct {
	plan      *Plan
	allPoints int
	piece     *piece
	// These serve the study of the piece. The filter is nil if that has none.
	track
	filter *expression.Evaluator
}

func (c *checker) start(s *Study) {
	c.track = newTrack(c.plan.Catalog, s, nil, func(text string) { c.piece.notes.add(text, text) })
	c.filter = nil
	if s.Where != nil {
		c.filter = s.Where.NewEvaluator(c.allPoints)
	}
}

// check filters, resolves and identifies the points of a piece. The entry of a dropped point stays zero.
func (c *checker) check(pc *piece) error {
	p := c.plan
	s := p.Studies[pc.study]
	if c.piece == nil || c.piece.study != pc.study {
		c.start(s)
	}
	c.piece = pc
	pc.usage = make(usage, len(p.Params))
	for i := range pc.entries {
		place := pc.firstIndex + i
		c.cursor.moveTo(place)
		if c.filter != nil {
			keep, err := c.filter.Keeps(&c.cursor.written)
			if err != nil {
				return err
			}
			if !keep {
				continue
			}
		}
		lane := c.fillLane()
		seconds, err := s.Derived.Resolve(&lane.point)
		if err != nil && p.skipsRefused {
			pc.skipped = cmp.Or(pc.skipped, err)
			continue
		}
		if err != nil {
			if _, isFile := errors.AsType[model.InputError](err); !isFile {
				return err
			}
			pc.badFiles.add(err.Error(), err)
			continue
		}
		if err := p.record(&lane.point, lane.count(), pc.usage); err != nil {
			return err
		}
		id, workload := lane.identity.Identify(s.salt)
		pc.entries[i] = Entry{id, workload, float32(seconds), int32(place)}
	}
	return nil
}

// record adds some parameters of a resolved point to a usage.
func (p *Plan) record(point *model.Point, params []int, u usage) error {
	for _, param := range params {
		v := point.Values[param]
		u[param].applies = u[param].applies || point.Applies(param)
		u[param].departs = u[param].departs || !v.IsDefault()
		if v.Text == "" {
			continue
		}
		declared := &p.Params[param]
		if declared.Type <= model.Bool {
			return fmt.Errorf("model %s did not replace the keyword %s=%s by a number", p.Name, declared.Name, v.Text)
		}
		if declared.Versions != nil && declared.Versions[v.Text] != 0 {
			u.useVersion(param, v.Text, declared.Versions[v.Text])
		}
	}
	return nil
}
