package plan

import (
	"maps"
	"slices"

	"github.com/rtsweep/rtsweep/sweep/internal/usererr"
)

// To keep planning fast, only the first reviewedPoints of a study are checked for a missing baseline.
const reviewedPoints = 1000

// review runs once all points are known. It refuses a study with no point, and gathers the plan's notes.
func (p *Plan) review(pieces []*piece) error {
	var notes distinct[usererr.Note]
	note := func(n usererr.Note) { notes.add(n.Text, n) }
	for _, name := range slices.Sorted(maps.Keys(p.Spec.Inputs)) {
		for _, n := range p.Spec.Inputs[name].Notes() {
			note(n)
		}
	}
	for _, n := range slices.Concat(p.Spec.Notes, p.collisionNotes()) {
		note(n)
	}
	p.usage = make(usage, len(p.Params))
	for _, pc := range pieces {
		p.usage.merge(pc.usage)
		for _, text := range pc.notes.items {
			note(usererr.Note{Text: text})
		}
	}
	for _, s := range p.Studies {
		if s.First == s.End && p.Refusal == nil {
			return s.Where.At.Errorf("where %q leaves study %s no point", s.Where.Text, s.Name)
		}
		for param, name := range p.Names {
			if a := s.Params[param]; a != nil && !p.usage[param].applies && a.First(p.Catalog).Given() {
				note(a.At.Notef("%s has no effect on any point, so its column is null", name))
			}
		}
		for _, d := range s.Derived {
			if !p.usage[d.Param].applies {
				note(d.At.Notef("%s has no effect on any point, so its column is null", p.Names[d.Param]))
			}
		}
		for i := s.First; i < min(s.End, s.First+reviewedPoints) && len(s.Baseline) > 0; i++ {
			if _, lack := p.BaselineOf(p.Point(i)); lack != "" {
				note(usererr.Place("").Notef("study %s has points with no ratios: %s", s.Name, lack))
			}
		}
	}
	p.Notes = notes.items
	return nil
}
