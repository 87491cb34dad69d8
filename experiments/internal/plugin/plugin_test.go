package plugin

import (
	"slices"
	"strings"
	"testing"

	"github.com/rtsweep/rtsweep/engine"
)

type knob struct{ value float64 }

func (k *knob) Traits() engine.Traits {
	return engine.Traits{Params: []engine.Param{{Name: "knob", Value: &k.value}}}
}

func (*knob) Version() int { return 3 }

func newKnob() any { return new(knob) }

func TestOnlyALaterBuiltInGivesUpItsName(t *testing.T) {
	for origin, isReplaced := range map[Origin]bool{FirstRelease: false, Later: true, Program: false} {
		var r Registry[any]
		r.Add("a", origin, func() any { return 1 })
		r.Add("b", Later, func() any { return 2 })
		func() {
			defer func() {
				if panicked := recover() != nil; panicked == isReplaced {
					t.Errorf("taking a name of origin %d panics: %v", origin, panicked)
				}
			}()
			r.Add("a", Program, newKnob)
		}()
		if !slices.Equal(r.Names, []string{"a", "b"}) || (r.Versions["a"] == 3) != isReplaced {
			t.Errorf("origin %d: the names are %v, and the versions %v", origin, r.Names, r.Versions)
		}
	}
}

func TestACloneTakesPluginsOfItsOwn(t *testing.T) {
	var original Plugins
	newTest := func() engine.Tester { return nil }
	original.Tests.Add("a", Program, newTest)
	clone := original.Clone()
	clone.Tests.Add("b.star", Script, newTest)
	if original.Tests.Get("b.star") != nil || len(clone.Tests.Names) != 2 || len(clone.Tests.Words()) != 1 {
		t.Errorf("the original has %v, and the clone %v", original.Tests.Names, clone.Tests.Names)
	}
}

type copiedKnob struct{ value float64 }

func (k copiedKnob) Traits() engine.Traits {
	return engine.Traits{Params: []engine.Param{{Name: "knob", Value: &k.value}}}
}

func TestAParameterThatNoRunWouldReadIsRefused(t *testing.T) {
	defer func() {
		if message, _ := recover().(string); !strings.Contains(message, "pointer receiver") {
			t.Errorf("the panic is %q", message)
		}
	}()
	new(Registry[any]).Add("a", Program, func() any { return new(copiedKnob) })
}
