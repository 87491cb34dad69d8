// Package plugin keeps the policies or the schedulers of a model, by name.
package plugin

import (
	"fmt"
	"slices"

	"github.com/rtsweep/rtsweep/engine"
)

// A Registry is the values of a parameter that a program may add to.
type Registry[T any] struct {
	Names    []string
	Versions map[string]int
	makers   []func() T
	// samples are never started. They are asked what they can work with.
	samples []T
	// reserved lists the names that a program cannot take.
	reserved []string
}

// Offer adds a built-in. A program may give its name to one of its own, as it could before there was this one.
func (r *Registry[T]) Offer(name string, newPlugin func() T) {
	r.Names = append(r.Names, name)
	r.makers = append(r.makers, newPlugin)
	r.samples = append(r.samples, newPlugin())
}

// Add adds a plug-in, with its version if it declares one. It panics if the name is taken.
func (r *Registry[T]) Add(name string, newPlugin func() T) {
	if name == "" || slices.Contains(r.reserved, name) {
		panic(fmt.Sprintf("experiments: the name %q of a policy or a scheduler is empty or taken", name))
	}
	r.reserved = append(r.reserved, name)
	if i := slices.Index(r.Names, name); i >= 0 {
		r.makers[i], r.samples[i] = newPlugin, newPlugin()
	} else {
		r.Offer(name, newPlugin)
	}
	if versioned, ok := any(r.Sample(name)).(engine.Versioned); ok {
		if r.Versions == nil {
			r.Versions = map[string]int{}
		}
		r.Versions[name] = versioned.Version()
	}
}

// IsReserved reports whether a plug-in came from Add.
func (r *Registry[T]) IsReserved(name string) bool { return slices.Contains(r.reserved, name) }

// Sample returns a value that must not be used for a run.
func (r *Registry[T]) Sample(name string) T { return r.samples[slices.Index(r.Names, name)] }

// A Set has one worker's own value of each plug-in.
type Set[T any] struct {
	names  []string
	values []T
}

// NewSet makes a value of each plug-in.
func (r *Registry[T]) NewSet() Set[T] {
	s := Set[T]{names: r.Names}
	for _, newPlugin := range r.makers {
		s.values = append(s.values, newPlugin())
	}
	return s
}

// Get returns the value with a name.
func (s *Set[T]) Get(name string) T { return s.values[slices.Index(s.names, name)] }
