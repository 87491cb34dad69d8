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
}

// A Table is all the parameters of a model.
type Table struct {
	plugins *plugin.Plugins
	// byPlace has every declaration. The others have those with one kind of rule.
	byPlace, excluded, timed []*Declaration
	// steps are all other rules, in the order in which they are applied.
	steps []Check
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
	for _, step := range t.steps {
		if err := step(p); err != nil {
			return 0, err
		}
	}
	return estimate(p)
}

// add appends the steps of a stage.
func (t *Table) add(stage Stage) {
	for _, d := range inOrderOfDerivation(stage.Params) {
		t.addAction(d.derivation.Derive)
	}
	for _, d := range stage.Params {
		d.Treatment = stage.AreTreatments
		t.byPlace = append(t.byPlace, d)
		if d.excludedBy != nil {
			t.excluded = append(t.excluded, d)
		}
		if d.isTimedIfGiven || d.needsTiming != nil {
			t.timed = append(t.timed, d)
		}
		if d.excludedBy != nil || d.applies != nil {
			t.steps = append(t.steps, d.dropUnlessItApplies)
		}
	}
	if stage.Prepare != nil {
		t.addAction(stage.Prepare)
	}
	for _, d := range stage.Params {
		t.steps = append(t.steps, d.checks...)
	}
}

func (t *Table) addAction(action func(*Point)) {
	t.steps = append(t.steps, func(p *Point) error {
		action(p)
		return nil
	})
}

// inOrderOfDerivation returns the parameters that have a derivation, each after those that it depends on.
func inOrderOfDerivation(params []*Declaration) (ordered []*Declaration) {
	var visit func(place int)
	visit = func(place int) {
		d := params[slices.IndexFunc(params, func(d *Declaration) bool { return d.place == place })]
		if d.derivation == nil || slices.Contains(ordered, d) {
			return
		}
		for _, earlier := range d.derivation.After {
			visit(earlier)
		}
		ordered = append(ordered, d)
	}
	for _, d := range params {
		visit(d.place)
	}
	return ordered
}

func (d *Declaration) dropUnlessItApplies(p *Point) (err error) {
	isReplaced := d.excludedBy != nil && !p.IsNull(d.excludedBy.By)
	if !isReplaced && (d.applies == nil || d.applies.Holds(p)) {
		return nil
	}
	if d.otherwise != nil {
		err = d.otherwise(p)
	}
	p.SetNull(d.place)
	return err
}

// Params returns the parameters in the order of their columns.
func (t *Table) Params() (params []sweep.Param) {
	for _, d := range t.byPlace {
		params = append(params, d.Param)
	}
	return params
}

// PlaceOf returns the place of a parameter among the columns.
func (t *Table) PlaceOf(name string) int {
	return slices.IndexFunc(t.byPlace, func(d *Declaration) bool { return d.Name == name })
}
