package param

import (
	"slices"
	"strconv"
	"strings"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/experiments/internal/plugin"
	"github.com/rtsweep/rtsweep/sweep"
)

// An owner is a policy or a scheduler that declares a parameter.
type owner struct {
	// kind is the place of the parameter policy or scheduler.
	kind  int
	name  string
	param engine.Param
}

// pluginStage declares the parameters of the plug-ins, at the places from firstPlace on.
func pluginStage(plugins *plugin.Plugins, firstPlace int) Stage {
	owners := slices.Concat(ownersIn(&plugins.Policies, Policy), ownersIn(&plugins.Schedulers, Scheduler))
	stage := Stage{AreTreatments: true}
	for len(owners) > 0 {
		name := owners[0].param.Name
		sharing := slices.DeleteFunc(slices.Clone(owners), func(o owner) bool { return o.param.Name != name })
		owners = slices.DeleteFunc(owners, func(o owner) bool { return o.param.Name == name })
		stage.Params = append(stage.Params, declareShared(firstPlace+len(stage.Params), sharing))
	}
	return stage
}

func ownersIn[T any](registry *plugin.Registry[T], kind int) (owners []owner) {
	for _, p := range registry.All {
		for _, param := range p.Traits.Params {
			owners = append(owners, owner{kind, p.Name, param})
		}
	}
	return owners
}

// declareShared makes one parameter of those that have the same name. They must agree in their default and range.
func declareShared(place int, owners []owner) *Declaration {
	first := owners[0].param
	var names []string
	for _, o := range owners {
		p := o.param
		if *p.Value != *first.Value || p.Min != first.Min || p.Max != first.Max || p.Whole != first.Whole {
			panic("experiments: " + owners[0].name + " and " + o.name + " declare " + p.Name + " differently")
		}
		names = append(names, "`"+o.name+"`")
	}
	declared := sweep.Param{
		Name: first.Name, Default: strconv.FormatFloat(*first.Value, 'f', -1, 64), Min: first.Min, Max: first.Max,
		Unit: first.Unit, Help: first.Help,
	}
	if first.Whole {
		declared.Type = sweep.Int
	}
	return New(place, declared).Applies(&Condition{"under " + strings.Join(names, ", "), func(p *Point) bool {
		return slices.ContainsFunc(owners, func(o owner) bool { return p.Text(o.kind) == o.name })
	}})
}
