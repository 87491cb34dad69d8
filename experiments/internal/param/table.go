package param

import (
	"slices"
	"sync"

	"github.com/rtsweep/rtsweep/experiments/internal/plugin"
	"github.com/rtsweep/rtsweep/sweep"
)

// A Stage is some parameters that are resolved together. Its rules may rely on all that earlier stages did.
type Stage struct {
	// Params are in the order in which their checks run.
	Params []*Declaration
	// AreTreatments says that the parameters do not shape the workload, and so never enter a run's seed.
	AreTreatments bool
	// Prepare, if it is not nil, works out what the checks share.
	Prepare func(*Point)

	// These are the rules of the Params, by kind, in the order in which they are applied.
	derivations []*derivation
	droppable   []*Declaration
	checks      []Check
}

// A Table is all the parameters of a model.
type Table struct {
	plugins *plugin.Plugins
	// byPlace has every declaration. The others have those with one kind of rule.
	byPlace, excluded, timed []*Declaration
	stages                   []Stage
	// points lends out the memory in which a point is resolved, since a plan may have millions.
	points sync.Pool
}

// NewTable returns the table of some stages, and of the parameters that the plug-ins declare.
func NewTable(plugins *plugin.Plugins, stages ...Stage) *Table {
	t := &Table{plugins: plugins}
	t.points.New = func() any { return new(Point) }
	for _, stage := range stages {
		t.add(stage)
	}
	t.add(pluginStage(plugins, len(t.byPlace)))
	slices.SortFunc(t.byPlace, func(a, b *Declaration) int { return a.place - b.place })
	for place, d := range t.byPlace {
		if d.place != place {
			panic("experiments: each constant of package param needs one declaration; see the one before " + d.Name)
		}
	}
	return t
}

// Resolve completes a point and checks it. It first refuses parameters that exclude each other. Then, stage
// by stage, it derives the values that depend on others, makes null what does not apply, and runs the checks.
func (t *Table) Resolve(point *sweep.Point, estimate func(*Point) (float64, error)) (seconds float64, err error) {
	p := t.points.Get().(*Point)
	defer t.points.Put(p)
	*p = Point{Point: point, Plugins: t.plugins, File: TaskSetOf(point), table: t}
	for _, d := range t.excluded {
		if p.Given(d.place) && !p.IsNull(d.excludedBy.By) {
			return 0, p.Errorf([]int{d.place}, "%s %s", d.Name, d.excludedBy.Refusal)
		}
	}
	for i := range t.stages {
		if err := t.stages[i].resolve(p); err != nil {
			return 0, err
		}
	}
	return estimate(p)
}

func (s *Stage) resolve(p *Point) error {
	for _, d := range s.derivations {
		if p.File != nil || !d.needsFile {
			d.derive(p)
		}
	}
	for _, d := range s.droppable {
		isReplaced := d.excludedBy != nil && !p.IsNull(d.excludedBy.By)
		if !isReplaced && (d.applies == nil || d.applies.Holds(p)) {
			continue
		}
		if d.otherwise != nil {
			if err := d.otherwise(p); err != nil {
				return err
			}
		}
		p.SetNull(d.place)
	}
	if s.Prepare != nil {
		s.Prepare(p)
	}
	for _, check := range s.checks {
		if err := check(p); err != nil {
			return err
		}
	}
	return nil
}

func (t *Table) add(stage Stage) {
	stage.derivations = inOrderOfDerivation(stage.Params)
	for _, d := range stage.Params {
		d.Treatment = d.Treatment || stage.AreTreatments
		// Up to bound, the last parameter of release 0.2.0, a null is part of the ids of stored points.
		d.NullKeepsID = d.place > Bound && !d.hasOwnNull
		t.byPlace = append(t.byPlace, d)
		if d.excludedBy != nil {
			t.excluded = append(t.excluded, d)
		}
		if d.isTimedIfGiven || d.needsTiming != nil {
			t.timed = append(t.timed, d)
		}
		if d.excludedBy != nil || d.applies != nil {
			stage.droppable = append(stage.droppable, d)
		}
		stage.checks = append(stage.checks, d.checks...)
	}
	t.stages = append(t.stages, stage)
}

// inOrderOfDerivation returns the derivations of some parameters, each after those that it depends on.
func inOrderOfDerivation(params []*Declaration) (ordered []*derivation) {
	var visit func(place int)
	visit = func(place int) {
		d := params[slices.IndexFunc(params, func(d *Declaration) bool { return d.place == place })]
		if d.derivation == nil || slices.Contains(ordered, d.derivation) {
			return
		}
		for _, earlier := range d.derivation.after {
			visit(earlier)
		}
		ordered = append(ordered, d.derivation)
	}
	for _, d := range params {
		visit(d.place)
	}
	return ordered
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
