package plan

import (
	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/model"
)

// A walker gives what [Plan.Point] and [Plan.BaselineOf] do, for one point after another. It is several times as quick
// if they come in their order. What it returns holds only until it moves on.
type walker struct {
	plan  *Plan
	study *Study
	own   track
	// partner has the baseline's values in place of the point's own. It is made when it is first needed.
	partner *track
}

// moveTo returns a point as the spec has it, and the same resolved.
func (w *walker) moveTo(index int) (written, resolved *model.Point) {
	if w.study == nil || index < w.study.First || index >= w.study.End {
		w.study = w.plan.StudyOf(index)
		w.own = newTrack(w.plan.Catalog, w.study, nil, nil)
		w.partner = nil
	}
	w.own.cursor.moveTo(int(w.plan.Entries[index].grid))
	resolved = &w.own.fillLane().point
	_, _ = resolved.Resolve() // it passed when the plan was made
	return &w.own.cursor.written, resolved
}

// baselineOf is [Plan.BaselineOf] for the resolved point that moveTo has just returned.
func (w *walker) baselineOf(own *model.Point) (id output.PointID, hasOne bool) {
	s := w.study
	if len(s.Baseline) == 0 {
		return id, false
	}
	if w.partner == nil {
		w.partner = new(newTrack(w.plan.Catalog, s, s.Baseline, nil))
	}
	w.partner.cursor.moveTo(w.own.cursor.place)
	l := w.partner.fillLane()
	if _, err := s.Derived.Resolve(&l.point); err != nil {
		return id, false
	}
	l.count()
	id, _ = l.identity.Identify(s.salt)
	return id, w.plan.IndexOf(id) >= 0 && s.undecidedParam(own, &l.point) < 0
}
