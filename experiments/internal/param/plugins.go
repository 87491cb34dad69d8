package param

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/experiments/internal/plugin"
	"github.com/rtsweep/rtsweep/sweep"
)

// This file declares the parameters of the plug-ins. Those with the same name become one column, and each plug-in
// keeps its own default and range. If a.star has margin 0.1 and b.star has margin 0.2:
//
//	policy: [la-dvs, a.star, b.star]      margin is null, 0.1 and 0.2
//	the same with margin: 0.3             margin is null, 0.3 and 0.3
//
// A point's id leaves out the defaults of the columns, and must not depend on which scripts a spec happens to name.
// So a script's default is never that of its column. It is filled in at each point.

// An owner is a plug-in that declares a parameter.
type owner struct {
	// kind is the place of the parameter that names the plug-in.
	kind     int
	name     string
	isScript bool
	param    engine.Param
}

// owners are the plug-ins that share one parameter.
type owners []owner

// ownersByParam returns the parameters of Go plug-ins in their order, and then those of scripts by name.
func ownersByParam(plugins *plugin.Plugins) (shared []owners) {
	all := slices.Concat(ownersIn(&plugins.Policies, Policy), ownersIn(&plugins.Schedulers, Scheduler),
		ownersIn(&plugins.Tests, Test), ownersIn(&plugins.Partitions, Partition))
	sortKey := func(o owner) string {
		if o.isScript {
			return o.param.Name
		}
		return ""
	}
	slices.SortStableFunc(all, func(a, b owner) int { return cmp.Compare(sortKey(a), sortKey(b)) })
	for len(all) > 0 {
		name := all[0].param.Name
		shared = append(shared, slices.DeleteFunc(slices.Clone(all), func(o owner) bool { return o.param.Name != name }))
		all = slices.DeleteFunc(all, func(o owner) bool { return o.param.Name == name })
	}
	return shared
}

func ownersIn[T any](registry *plugin.Registry[T], kind int) (found owners) {
	for _, p := range registry.All {
		for _, param := range p.Traits.Params {
			found = append(found, owner{kind, p.Name, p.Origin == plugin.Script, param})
		}
	}
	return found
}

// CheckShared returns an error if two plug-ins have parameters with the same name and different types.
func CheckShared(plugins *plugin.Plugins) error {
	typeNames := map[sweep.Type]string{sweep.Float: "a float", sweep.Int: "an int", sweep.Bool: "a bool",
		sweep.Text: "a text"}
	for _, sharing := range ownersByParam(plugins) {
		first := sharing[0]
		for _, o := range sharing[1:] {
			if o.columnType() != first.columnType() {
				return fmt.Errorf("%s is %s in %s and %s in %s; one column has one type, so change or rename one",
					o.param.Name, typeNames[first.columnType()], first.name, typeNames[o.columnType()], o.name)
			}
		}
	}
	return nil
}

// pluginStage declares the parameters of the plug-ins, at the places from firstPlace on.
func pluginStage(plugins *plugin.Plugins, firstPlace int) Stage {
	if err := CheckShared(plugins); err != nil {
		panic("experiments: " + err.Error())
	}
	stage := Stage{AreTreatments: true}
	for i, sharing := range ownersByParam(plugins) {
		stage.Params = append(stage.Params, sharing.declare(firstPlace+i))
	}
	return stage
}

func (sharing owners) declare(place int) *Declaration {
	first := sharing[0]
	declared := sweep.Param{Name: first.param.Name, Type: first.columnType()}
	if !first.isScript {
		declared.Default = first.standard()
	}
	var names []string
	least, most := math.Inf(1), math.Inf(-1)
	for _, o := range sharing {
		names = append(names, "`"+o.name+"`")
		declared.Unit, declared.Help = cmp.Or(declared.Unit, o.param.Unit), cmp.Or(declared.Help, o.param.Help)
		least, most = min(least, o.least()), max(most, o.most())
		for _, word := range o.param.Words {
			if !slices.Contains(declared.Words, word) {
				declared.Words = append(declared.Words, word)
			}
		}
	}
	if !math.IsInf(least, -1) || !math.IsInf(most, 1) {
		declared.Min, declared.Max = least, most
	}
	isUsed := func(p *Point) bool { return slices.ContainsFunc(sharing, func(o owner) bool { return o.isAt(p) }) }
	return New(place, declared).
		Applies(&Condition{"under " + strings.Join(names, ", "), isUsed}).
		Check(func(p *Point) error { return sharing.complete(p, place) })
}

// complete fills in the default of the plug-in that a point uses, or checks the user's value against its range.
func (sharing owners) complete(p *Point, place int) error {
	isGiven := p.Given(place) && !p.IsNull(place)
	var filledBy *owner
	for i := range sharing {
		switch o := &sharing[i]; {
		case !o.isAt(p):
		case isGiven:
			if err := o.check(p, place); err != nil {
				return err
			}
		case filledBy == nil:
			filledBy = o
			o.fill(p, place)
		case filledBy.standard() != o.standard():
			return p.Errorf([]int{o.kind, filledBy.kind},
				"%s is %s by default in %s and %s in %s, and one run has one value; set it, or rename one",
				o.param.Name, filledBy.standard(), filledBy.name, o.standard(), o.name)
		}
	}
	return nil
}

func (o *owner) isAt(p *Point) bool { return p.Text(o.kind) == o.name }

func (o *owner) columnType() sweep.Type {
	switch {
	case o.param.Words != nil:
		return sweep.Text
	case o.param.Truth:
		return sweep.Bool
	case o.param.Whole:
		return sweep.Int
	}
	return sweep.Float
}

// standard returns the default as a spec would have it.
func (o *owner) standard() string {
	switch value := *o.param.Value; o.columnType() {
	case sweep.Text:
		return o.param.Words[int(value)]
	case sweep.Bool:
		return strconv.FormatBool(value != 0)
	default:
		return strconv.FormatFloat(value, 'f', -1, 64)
	}
}

func (o *owner) isBounded() bool { return o.param.Min != 0 || o.param.Max != 0 }

func (o *owner) least() float64 {
	if o.isBounded() {
		return o.param.Min
	}
	return math.Inf(-1)
}

func (o *owner) most() float64 {
	if o.isBounded() {
		return o.param.Max
	}
	return math.Inf(1)
}

func (o *owner) fill(p *Point, place int) {
	switch {
	case !p.IsNull(place) && OwnValue(p.Point, place, &o.param) == *o.param.Value:
	case o.param.Words != nil:
		p.SetText(place, o.standard())
	default:
		p.SetFloat(place, *o.param.Value)
	}
}

func (o *owner) check(p *Point, place int) error {
	const advice = "leave the point out with where"
	value := OwnValue(p.Point, place, &o.param)
	switch {
	case o.param.Words != nil && value < 0:
		return p.Errorf([]int{place}, "%s is %s, and %s takes only %s; %s",
			o.param.Name, p.Text(place), o.name, strings.Join(o.param.Words, ", "), advice)
	case value < o.least() || value > o.most():
		return p.Errorf([]int{place}, "%s is %g, and %s takes only %g to %g; %s",
			o.param.Name, value, o.name, o.least(), o.most(), advice)
	}
	return nil
}

// OwnValue returns the value that a plug-in's parameter has at a point, in the form that the plug-in takes.
func OwnValue(p *sweep.Point, place int, own *engine.Param) float64 {
	if own.Words != nil {
		return float64(slices.Index(own.Words, p.Text(place)))
	}
	return p.Float(place)
}
