package plan

import (
	"errors"
	"strings"
	"testing"

	"github.com/rtsweep/rtsweep/sweep/internal/model/modeltest"
	"github.com/rtsweep/rtsweep/sweep/internal/spec"
	"github.com/rtsweep/rtsweep/sweep/internal/usererr"
)

// Each spec must have the very points of the one that is typed out, also when its stored form is read back.
func TestDerivedAndListedPointsAreAsIfTyped(t *testing.T) {
	for _, c := range []struct{ spec, set, typed string }{
		{"params: {size: [1, 3]}\nderive: {rate: 0.1 * size}", "", "params: {size: [1, 3], rate: [0.1, 0.3]}\nzip: [size, rate]"},
		{"params: {rate: 0.1}\nderive: {size: rate * 3 * 10}", "", "params: {rate: 0.1, size: 3}"},
		{"params: {rate: 0.1}\nderive: {size: ceil(rate * 3 * 10)}", "", "params: {rate: 0.1, size: 3}"},
		{"params: {rate: 0.1}\nderive: {size: floor(0.3 / rate)}", "", "params: {rate: 0.1, size: 3}"},
		{"params: {rate: 0.1}\nderive: {size: 'rate * 3 <= 0.3 ? 5 : 6'}", "", "params: {rate: 0.1, size: 5}"},
		{"params: {size: 3}\nderive: {rate: 1 / size}", "", "params: {size: 3, rate: 0.3333333333333333}"},
		{"params: {method: b, gain: 99.9}\nderive: {rate: 100 - gain}", "", "params: {method: b, gain: 99.9, rate: 0.1}"},
		{"params: {method: b, gain: 2}\nderive: {size: rate + 1, rate: gain * 2}", "", "params: {method: b, gain: 2, rate: 4, size: 5}"},
		{"params: {method: [a, b]}\nderive: {size: 'method == \"a\" ? 2 : 3'}", "", "params: {method: [a, b], size: [2, 3]}\nzip: [method, size]"},
		{"params: {size: [1, 2000]}\nderive: {rate: size}\nwhere: rate < 1000", "", "params: {size: 1, rate: 1}"},
		{"params: {size: 2}\nderive: {rate: size}", "rate=7", "params: {size: 2, rate: 7}"},
		{"params: {size: 2}\nderive: {rate: size}", "size=7", "params: {size: 7, rate: 7}"},
		{"derive: {rate: size}\nstudies: {main: {params: {rate: 3}}}", "", "params: {rate: 3}"},
		{"params: {rate: [3, 4]}\nstudies: {main: {derive: {rate: size * 2}}}", "", "params: {rate: 2}"},

		{"points: [{size: 4, rate: 1}, {size: 2}]\nparams: {method: [a, b]}", "",
			"params: {method: [a, b], size: [2, 4], rate: [default, 1]}\nzip: [size, rate]"},
		{"points: [{size: 4}, {size: 2}, {size: 4}]", "", "params: {size: [2, 4]}"},
		{"points: [{menu: [1, 2], size: 2}]", "", "params: {menu: [1, 2], size: 2}"},
		{"points: [{size: 4, rate: 1}, {size: 2, rate: 2}]", "rate=5,6", "params: {size: [2, 4], rate: [5, 6]}"},
		{"points: [{size: 4}, {size: 2}]\nderive: {rate: size}", "", "params: {size: [2, 4], rate: [2, 4]}\nzip: [size, rate]"},
		{"params: {rate: 9}\nstudies: {main: {points: [{size: 2, rate: 1}, {size: 3}]}}", "",
			"params: {size: [2, 3], rate: [1, 9]}\nzip: [size, rate]"},
		{"points: [{size: 2, rate: 1}, {size: 3, rate: 2}]\nstudies: {main: {params: {rate: 7}}}", "", "params: {size: [2, 3], rate: 7}"},
	} {
		want := parse(t, c.typed)
		given := parse(t, c.spec, strings.Fields(c.set)...)
		for _, got := range []*Plan{given, parse(t, string(given.Spec.JSON()))} {
			if listPoints(got) != listPoints(want) || got.Schema().Manifest.Plan != want.Schema().Manifest.Plan {
				t.Errorf("%s\ngives %s, want the points and the ids of %s", c.spec, listPoints(got), listPoints(want))
			}
		}
	}
}

func TestBaselineDerivesItsOwnValues(t *testing.T) {
	p := parse(t, "params: {size: [1, 2]}\nderive: {rate: size * 10}\nbaseline: {size: 1}")
	if id, lack := p.BaselineOf(p.Point(1)); id != p.Entries[0].ID || lack != "" {
		t.Errorf("the baseline of %s is not the first point: %s", p.Point(1), lack)
	}
}

func TestDerivedParameterMovesWithItsOnlyDimension(t *testing.T) {
	for formula, want := range map[string]string{"size": "size rate|gain", "size * gain": "size|gain", "2": "size|gain"} {
		p := parse(t, "params: {size: [1, 2], method: b, gain: [1, 2]}\nderive: {rate: "+formula+"}")
		var groups []string
		for _, names := range p.Schema().Manifest.Studies[0].Varied {
			groups = append(groups, strings.Join(names, " "))
		}
		if got := strings.Join(groups, "|"); got != want {
			t.Errorf("with %s, the study varies %s, want %s", formula, got, want)
		}
	}
}

func TestAPointOfDefaultsHasANameInAFailure(t *testing.T) {
	s, err := spec.Parse(modeltest.Toy{}, "s.yaml", []byte("{}"), spec.Overrides{})
	if err != nil {
		t.Fatal(err)
	}
	p, err := New(t.Context(), s)
	if err != nil {
		t.Fatal(err)
	}
	failure := p.Point(0).Failure(3, errors.New("no"))
	if !strings.Contains(failure.Error(), "point {all defaults}, rep 3") {
		t.Error(failure)
	}
}

func TestBadDerivationsAndPoints(t *testing.T) {
	for text, want := range map[string]string{
		"derive:\n  size: rate\n  rate: gain\n  gain: size":                      "s.yaml:2: derive has a cycle: size needs rate needs gain needs size",
		"derive: {size: size + 1}":                                               "s.yaml:1: derive has a cycle: size needs size",
		"params: {size: [1, 600]}\nderive: {rate: 2 * size}":                     "s.yaml:2: rate is 1200, out of range: its limits are (0, 1000], auto. It comes from 2 * size with size=600",
		"params: {rate: 2.5}\nderive: {size: rate}":                              "use round, floor or ceil",
		"params: {rate: auto}\nderive: {gain: rate + 1}":                         "s.yaml:2: gain gets no number from rate + 1 with rate=auto",
		"params: {size: 2}\nderive: {size: 3}":                                   "s.yaml:1: size is in both params and derive (s.yaml:2)",
		"points: [{size: 2}]\nderive: {size: 3}":                                 "size is in both points and derive",
		"derive: {size: 3}\nbaseline: {size: 3}":                                 "size is both derived and in the baseline",
		"derive: {size: cost}":                                                   `the formula of size: unknown column "cost"`,
		"derive: {method: size}":                                                 "method is not a number",
		"derive: {size: rate > 1}":                                               "is true or false",
		"derive: {size: gain * 2}":                                               "would take the default of gain, which is 1, but at the point {size=2} it is null",
		"points: []":                                                             "points is empty",
		"points: {size: 2}":                                                      "points takes the name of a table, or a list",
		"points:\n- {size: 2}\n- {sise: 3}":                                      `s.yaml:3: unknown parameter "sise"`,
		"points:\n- {size: 2}\n- {size: 0}":                                      "s.yaml:3: size is 0, out of range",
		"points:\n- {size: 2}\n- {size: 13}":                                     "s.yaml:3: unlucky",
		"points: [{size: [1, 2]}]":                                               "has 2 values of size",
		"points: [{size: 2}]\nparams: {size: 3}":                                 "size is in both params and points",
		"points: [{size: 2}]\nparams: {rate: 1}\nzip: [size, rate]":              "zip names size, which moves with",
		"params: {rate: [1, 2]}\nstudies: {a: {points: [{rate: 3}, {size: 2}]}}": "this point has no rate",
	} {
		s, err := spec.Parse(modeltest.Toy{}, "s.yaml", []byte(text), spec.Overrides{})
		if err == nil {
			_, err = New(t.Context(), s)
		}
		if !errors.Is(err, usererr.Err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s\ngives %v, want %s", text, err, want)
		}
	}
}
