package param

import (
	"slices"
	"sync"

	"github.com/rtsweep/rtsweep/experiments/internal/plugin"
	"github.com/rtsweep/rtsweep/internal/rerun"
	"github.com/rtsweep/rtsweep/sweep"
)

// A Stage is some parameters that are resolved together. Its rules may rely on all that earlier stages did.
type Stage struct {
	// Params are in the order in which their checks run.
	Params []*Declaration
	// AreTreatments says that the parameters do not shape the workload, and so never enter a run's seed.
	AreTreatments bool
	// Prepare works out the facts that the checks share.
	Prepare []func(*Point)
}

// A Table is all the parameters of a model.
type Table struct {
	plugins *plugin.Plugins
	byPlace []*Declaration
	// rules are in the order in which they are applied.
	rules []rule
	// points lends out the memory in which a point is resolved, since a plan may have millions.
	points sync.Pool
}

// NewTable returns the table of some stages, and of the parameters that the plug-ins declare. Once a point has passed
// all checks, estimate guesses the time of one run.
func NewTable(plugins *plugin.Plugins, estimate func(*Point) (seconds float64, err error), stages ...Stage) *Table {
	t := &Table{plugins: plugins}
	t.points.New = func() any { return new(Point) }
	for _, stage := range stages {
		t.add(stage)
	}
	ofPlugins := pluginStage(plugins, len(t.byPlace))
	t.add(ofPlugins)
	t.rules = rulesOf(slices.Concat(stages, []Stage{ofPlugins}), estimate)
	slices.SortFunc(t.byPlace, func(a, b *Declaration) int { return a.place - b.place })
	for place, d := range t.byPlace {
		if d.place != place {
			panic("experiments: each constant of package param needs one declaration; see the one before " + d.Name)
		}
	}
	return t
}

func (t *Table) add(stage Stage) {
	for _, d := range stage.Params {
		d.Treatment = d.Treatment || stage.AreTreatments
		// Up to bound, the last parameter of release 0.2.0, a null is part of the ids of stored points.
		d.NullKeepsID = d.place > Bound && !d.hasOwnNull
		t.byPlace = append(t.byPlace, d)
	}
}

// Resolve completes a point and checks it. It first refuses parameters that exclude each other. Then, stage
// by stage, it derives the values that depend on others, makes null what does not apply, and runs the checks.
func (t *Table) Resolve(point *sweep.Point) (seconds float64, err error) {
	if p := t.trackedPoint(point); p != nil {
		if err := rerun.Apply(p.tracker, t.rules, p); err != nil {
			return 0, err
		}
		return p.seconds, nil
	}
	p := t.points.Get().(*Point)
	defer t.points.Put(p)
	*p = Point{Point: point, Plugins: t.plugins, File: TaskSetOf(point), table: t}
	for _, rule := range t.rules {
		if err := rule(p); err != nil {
			return 0, err
		}
	}
	return p.seconds, nil
}

// trackedPoint returns the Point that stays with a point while that moves through a grid. It returns nil if no rule
// can be skipped.
func (t *Table) trackedPoint(point *sweep.Point) *Point {
	tracker := rerun.Of(point)
	if !tracker.CanApply() {
		return nil
	}
	if tracker.State == nil {
		known := facts{tracker: tracker, firstKey: tracker.Start(len(t.rules), factCount)}
		tracker.State = &Point{Point: point, Plugins: t.plugins, facts: known, table: t}
	}
	p := tracker.State.(*Point)
	if p.table != t {
		return nil // a user's model may pass its points to several of ours
	}
	if file := TaskSetOf(point); file != p.File {
		p.File = file
		tracker.Forget()
	}
	return p
}

// Params returns the parameters in the order of their columns.
func (t *Table) Params() (params []sweep.Param) {
	for _, d := range t.byPlace {
		params = append(params, d.Param)
	}
	return params
}

// PlaceOf returns the place of a parameter among the columns, or -1.
func (t *Table) PlaceOf(name string) int {
	return slices.IndexFunc(t.byPlace, func(d *Declaration) bool { return d.Name == name })
}
