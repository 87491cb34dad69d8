package script

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"

	"go.starlark.net/starlark"

	"github.com/rtsweep/rtsweep/engine"
)

// These are the global names of a script's state, of its parameters' values, and of their declaration.
const (
	stateName  = "state"
	paramsName = "params"
	knobsName  = "PARAMS"
)

// A knob is a parameter of a script.
type knob struct {
	// Param has no Value.
	engine.Param
	standard float64
}

// A knobValue is what param(...) returns.
type knobValue struct {
	opaque
	declared *knob
}

func (knobValue) Type() string   { return "param" }
func (knobValue) String() string { return "param(...)" }

// declareKnob is the built-in param.
func declareKnob(args starlark.Tuple, kwargs []starlark.Tuple) (starlark.Value, error) {
	var standard, least, most starlark.Value
	var choices *starlark.List
	var kind string
	k := new(knob)
	err := starlark.UnpackArgs("param", args, kwargs, "default", &standard, "type??", &kind, "min??", &least,
		"max??", &most, "choices??", &choices, "unit??", &k.Unit, "help??", &k.Help)
	if err != nil {
		return nil, err
	}
	if choices != nil {
		for choice := range choices.Elements() {
			word, isText := choice.(starlark.String)
			if !isText || !choiceWord.MatchString(string(word)) {
				return nil, fmt.Errorf("param: the choice %s must be a text of letters, digits, _, - and dots",
					describe(choice))
			}
			if slices.Contains(k.Words, string(word)) {
				return nil, fmt.Errorf("param: the choice %s is there twice", word)
			}
			k.Words = append(k.Words, string(word))
		}
	}
	return knobValue{declared: k}, cmp.Or(k.setDefault(standard, kind), k.setRange(least, most))
}

var choiceWord = regexp.MustCompile(`^[\w.-]+$`)

// setDefault also sets the type. A number is a float, unless the kind says otherwise.
func (k *knob) setDefault(v starlark.Value, kind string) error {
	number, isNumber := numberOf(v)
	truth, isTruth := v.(starlark.Bool)
	word, isText := v.(starlark.String)
	switch {
	case !slices.Contains([]string{"", "float", "int", "bool", "text"}, kind):
		return fmt.Errorf(`unknown type %q (valid: "float", "int", "bool", "text")`, kind)
	case isText && (kind == "" || kind == "text"):
		if k.standard = float64(slices.Index(k.Words, string(word))); k.standard < 0 {
			return fmt.Errorf("a text must be one of its choices, as in param(%s, choices=[%[1]s, ...])", describe(v))
		}
	case k.Words != nil:
		return errors.New("only a text has choices; give a number its values in the spec")
	case isTruth && (kind == "" || kind == "bool"):
		if k.Truth = true; truth {
			k.standard = 1
		}
	case isNumber && !math.IsInf(number, 0) && (kind == "" || kind == "float"):
		k.standard = number
	case isNumber && kind == "int" && number == math.Trunc(number) && math.Abs(number) < 1<<53:
		k.standard, k.Whole = number, true
	case kind == "":
		return fmt.Errorf("the default is %s, and must be one finite number, True, False or a text; "+
			"the values to sweep go in the spec", describe(v))
	default:
		return fmt.Errorf("the default %s is not of type %s", describe(v), kind)
	}
	return nil
}

func (k *knob) setRange(least, most starlark.Value) error {
	if least == nil && most == nil {
		return nil
	}
	var isMinValid, isMaxValid bool
	k.Min, isMinValid = numberOf(cmp.Or[starlark.Value](least, starlark.Float(math.Inf(-1))))
	k.Max, isMaxValid = numberOf(cmp.Or[starlark.Value](most, starlark.Float(math.Inf(1))))
	switch {
	case !isMinValid || !isMaxValid || k.Truth || k.Words != nil:
		return errors.New("min and max must be numbers, and are only for a number")
	case k.standard < k.Min || k.standard > k.Max || k.Min == k.Max:
		return fmt.Errorf("the default %g must be from min to max, and min must be below max", k.standard)
	}
	return nil
}

var knobName = regexp.MustCompile(`^[A-Za-z]\w{0,63}$`)

func (s *Script) readKnobs() error {
	declared := s.asked.box.Globals[knobsName]
	if declared == nil {
		return nil
	}
	entries, isDict := declared.(*starlark.Dict)
	if !isDict {
		return s.ParamsError(`PARAMS must be a dict, as in PARAMS = {"margin": 0.1}`)
	}
	for key, value := range entries.Entries() {
		name, _ := starlark.AsString(key)
		if !knobName.MatchString(name) {
			return s.ParamsError("in PARAMS, the name %s must be a text of up to 64 letters, digits and _, "+
				"and start with a letter", describe(key))
		}
		var k knob
		if full, isFull := value.(knobValue); isFull {
			k = *full.declared
		} else if err := k.setDefault(value, ""); err != nil {
			return s.ParamsError("in PARAMS, %s: %w", name, err)
		}
		// The sandbox counts on such an attribute being a float.
		if floatNames()[name] && k.Words != nil {
			return s.ParamsError("in PARAMS, a text cannot be named %s", name)
		}
		k.Name = name
		s.knobs = append(s.knobs, k)
	}
	return nil
}

// ParamsError returns an error that starts with the line of the script's PARAMS.
func (s *Script) ParamsError(format string, args ...any) error {
	return s.program.Errorf(s.program.LineOf(knobsName), format, args...)
}

func (s *Script) knobNames() (names []string) {
	for _, k := range s.knobs {
		names = append(names, k.Name)
	}
	return names
}

// useKnobs gives an instance the default of each parameter. A sweep sets them before each run.
func (in *instance) useKnobs() {
	in.knobs = make([]float64, len(in.script.knobs))
	for i, k := range in.script.knobs {
		in.knobs[i] = k.standard
	}
}

// Traits implements [engine.Declarer].
func (in *instance) Traits() engine.Traits {
	traits := in.script.traits
	for i, k := range in.script.knobs {
		k.Value = &in.knobs[i]
		traits.Params = append(traits.Params, k.Param)
	}
	return traits
}

// paramsView is the global params.
type paramsView struct {
	opaque
	in *instance
}

func (*paramsView) Type() string          { return paramsName }
func (*paramsView) String() string        { return paramsName }
func (p *paramsView) AttrNames() []string { return p.in.script.knobNames() }

func (p *paramsView) Attr(name string) (starlark.Value, error) {
	if p.in.knobs == nil {
		return nil, errors.New("params has values only during a run, so use it in a hook that a run calls")
	}
	for i := range p.in.script.knobs {
		switch k, value := &p.in.script.knobs[i], p.in.knobs[i]; {
		case k.Name != name:
		case k.Words != nil:
			return starlark.String(k.Words[int(value)]), nil
		case k.Truth:
			return starlark.Bool(value != 0), nil
		case k.Whole:
			return starlark.MakeInt64(int64(value)), nil
		default:
			return starlark.Float(value), nil
		}
	}
	return nil, nil
}
