// Package plugin keeps the policies, schedulers, tests and partitions of a model, by name.
//
// The rest of the model asks a plug-in's [engine.Traits] what it needs and promises, and never goes by its name.
package plugin

import (
	"fmt"
	"maps"
	"reflect"
	"slices"

	"github.com/rtsweep/rtsweep/engine"
)

// An Origin says where a plug-in comes from. It matters because stored runs must keep their ids and their bits.
type Origin int

const (
	// FirstRelease is a built-in of release 0.1.0.
	FirstRelease Origin = iota
	// Later is any other built-in. A program may give its name to a plug-in of its own, because the
	// program may be older than the built-in.
	Later
	// Program is a plug-in that a user's program has added.
	Program
	// Script is a plug-in in a file that a spec names.
	Script
)

// A Plugin is a policy, a scheduler, a test or a partition, with what the model knows of it.
type Plugin[T any] struct {
	Name   string
	Origin Origin
	// Sample is only for asking questions. It must not be used for a run.
	Sample T
	Traits engine.Traits
	// IsUndeclared marks a program's plug-in that has no traits. It may read any parameter.
	IsUndeclared bool

	newValue func() T
}

// A Registry holds the values of a parameter that a program may add to.
type Registry[T any] struct {
	// Names and All are in the same order.
	Names []string
	All   []*Plugin[T]
	// Versions has the version of each plug-in that declares one.
	Versions map[string]int
}

// Plugins are all the plug-ins of a model.
type Plugins struct {
	Policies   Registry[engine.Policy]
	Schedulers Registry[engine.Scheduler]
	// The built-in tests and partitions are constants of the engine, so these two hold only those of users.
	Tests      Registry[engine.Tester]
	Partitions Registry[engine.Partitioner]
}

// Clone returns a copy to which more plug-ins can be added.
func (p *Plugins) Clone() Plugins {
	return Plugins{p.Policies.clone(), p.Schedulers.clone(), p.Tests.clone(), p.Partitions.clone()}
}

func (r *Registry[T]) clone() Registry[T] {
	return Registry[T]{slices.Clone(r.Names), slices.Clone(r.All), maps.Clone(r.Versions)}
}

// Add adds a plug-in. It panics if the name is empty, or is taken by any but a [Later] built-in.
func (r *Registry[T]) Add(name string, origin Origin, newValue func() T) {
	place := slices.Index(r.Names, name)
	if name == "" || place >= 0 && r.All[place].Origin != Later {
		panic(fmt.Sprintf("experiments: the name %q of a plug-in is empty or taken", name))
	}
	added := &Plugin[T]{Name: name, Origin: origin, Sample: newValue(), newValue: newValue}
	added.Traits = engine.TraitsOf(added.Sample)
	checkParams(name, added.Traits.Params, engine.TraitsOf(added.Sample).Params)
	_, declares := any(added.Sample).(engine.Declarer)
	if origin == Program && (!declares || r.isBuiltIn(added.Sample)) {
		// A built-in under another name was a plug-in like any other in release 0.2.0, and must keep its points.
		added.IsUndeclared = true
		added.Traits = engine.Traits{Params: added.Traits.Params}
	}
	if place >= 0 {
		r.All[place] = added
	} else {
		r.Names = append(r.Names, name)
		r.All = append(r.All, added)
	}
	if versioned, hasVersion := any(added.Sample).(engine.Versioned); hasVersion {
		if r.Versions == nil {
			r.Versions = map[string]int{}
		}
		r.Versions[name] = versioned.Version()
	}
}

// checkParams takes the parameters from two calls of Traits. With a value receiver, each call points into its own
// copy of the plug-in, so a sweep would set a field that no run reads.
func checkParams(name string, first, second []engine.Param) {
	for i, param := range first {
		if param.Value == nil || param.Value != second[i].Value {
			panic(fmt.Sprintf("experiments: the Value of %s must point to a field of %s; "+
				"give its method Traits a pointer receiver", param.Name, name))
		}
	}
}

func (r *Registry[T]) isBuiltIn(value T) bool {
	return slices.ContainsFunc(r.All, func(p *Plugin[T]) bool {
		return p.Origin != Program && reflect.TypeOf(p.Sample) == reflect.TypeOf(value)
	})
}

// Get returns the plug-in with a name, or nil.
func (r *Registry[T]) Get(name string) *Plugin[T] {
	if place := slices.Index(r.Names, name); place >= 0 {
		return r.All[place]
	}
	return nil
}

// Sample returns the Sample of the plug-in with a name, or nil.
func (r *Registry[T]) Sample(name string) (sample T) {
	if p := r.Get(name); p != nil {
		return p.Sample
	}
	return sample
}

// Words returns the names that are not those of files.
func (r *Registry[T]) Words() (words []string) {
	for _, p := range r.All {
		if p.Origin != Script {
			words = append(words, p.Name)
		}
	}
	return words
}

// New returns a value of the plug-in for one worker.
func (p *Plugin[T]) New() T { return p.newValue() }
