package experiments

import (
	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/script"
	"github.com/rtsweep/rtsweep/experiments/internal/param"
	"github.com/rtsweep/rtsweep/experiments/internal/plugin"
	"github.com/rtsweep/rtsweep/sweep"
)

// instances are one worker's own values of the plug-ins of one kind, by name. Each is made for the first run that
// needs it.
type instances[T any] map[string]*instance[T]

type instance[T any] struct {
	value T
	// params point into value, and places has the column of each.
	params []engine.Param
	places []int
}

// at returns the plug-in that a parameter names at a point, with its own parameters set. It returns nil for a value
// that is no plug-in, such as a built-in test.
func (all *instances[T]) at(s *simulator, p *sweep.Point, kind int, registry *plugin.Registry[T]) (value T) {
	if len(registry.All) == 0 {
		return value
	}
	name := p.Text(kind)
	in := (*all)[name]
	if in == nil {
		in = newInstance(s, registry.Get(name))
		if *all == nil {
			*all = instances[T]{}
		}
		(*all)[name] = in
	}
	for i := range in.params {
		*in.params[i].Value = param.OwnValue(p, in.places[i], &in.params[i])
	}
	return in.value
}

func newInstance[T any](s *simulator, of *plugin.Plugin[T]) *instance[T] {
	in := new(instance[T])
	if of == nil {
		return in
	}
	in.value = of.New()
	if scripted, isScript := any(in.value).(script.Plugin); isScript {
		scripted.SetHost(&s.host)
	}
	in.params = engine.TraitsOf(in.value).Params
	for _, own := range in.params {
		in.places = append(in.places, s.model.params.PlaceOf(own.Name))
	}
	return in
}
