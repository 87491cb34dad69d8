package spec

import (
	"errors"
	"strconv"
	"strings"
	"testing"

	"github.com/rtsweep/rtsweep/sweep/internal/model/modeltest"
	"github.com/rtsweep/rtsweep/sweep/internal/usererr"
)

func parse(t *testing.T, text string) *Spec {
	t.Helper()
	s, err := Parse(modeltest.Toy{}, "s.yaml", []byte(text), Overrides{})
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestSyntax(t *testing.T) {
	for spec, want := range map[string]string{
		"%YAML 1.2\n---\nname: a":                   "a",
		`{"name": "\ud83d\ude80 \u0041\u0020b"}`:    "🚀 A b",
		"{\"name\"\n\t:\n\"a\", \"reps\": 1E0}":     "a",
		"name: !!str 5":                             "5",
		"name: 'wow!' # really !\nwhere: size != 2": "wow!",
	} {
		if got := parse(t, spec).Name; got != want {
			t.Errorf("%q has the name %q", spec, got)
		}
	}
	aliased := "params: {menu: [&l [" + strings.Repeat("1, ", 50_000) + "1]" + strings.Repeat(", *l", 100_000) + "]}"
	inherited := "params: {menu: [" + strings.Repeat("1, ", 100_000) + "1]}\nstudies:\n"
	for i := range 1000 {
		inherited += "  s" + strconv.Itoa(i) + ":\n"
	}
	for spec, want := range map[string]string{
		"where: !(size == 2)": "s:1: YAML takes a !", "name: é\nwhere: &x ! size == 2": "s:2: YAML takes a !",
		"{name: é, where: ! true}": "YAML takes a !",
		`where: "a" == method`:     "single quotes", "params: &p {size: *p}": "inside its own anchor",
		`{"reps": 1, "reps": 2}`: "duplicate key",
		aliased:                  "past the limit of 4 MiB", inherited: "past the limit of 64 MiB",
	} {
		_, err := Parse(modeltest.Toy{}, "s", []byte(spec), Overrides{})
		if !errors.Is(err, usererr.Err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%.60q: got %v, want %s", spec, err, want)
		}
	}
}

func TestNotesOnLists(t *testing.T) {
	for values, noted := range map[string]bool{
		"[0,5, 1,5]": true, "[1,25, 2]": true, "[0,05]": true, "[0,1,0,2]": true, "{from: 1, to: 2, step: 5}": true,
		"[0, 5, 1, 5]": false, "[1,2,4]": false, "[0,1]": false, "[0.5,1, 2]": false,
		"{from: 1, to: 1, step: 5}": false,
	} {
		if notes := parse(t, "params: {method: b, gain: "+values+"}").Notes; len(notes) > 0 != noted {
			t.Errorf("%s: the notes are %q", values, notes)
		}
	}
}

func TestBadSpecs(t *testing.T) {
	for spec, want := range map[string]string{
		"":                                               "s.yaml: the spec is empty",
		"rep: 3":                                         `s.yaml:1: in the spec, unknown key "rep"; the nearest is "reps"`,
		"size: 3":                                        `s.yaml:1: unknown key "size"; it is a parameter`,
		"params:\n  rate: 1\n  sise: 2":                  `s.yaml:3: unknown parameter "sise"; the nearest is "size"`,
		"params:\n  method:\n  - a\n  - bb":              `s.yaml:4: unknown method "bb"; the nearest is "b"`,
		"params:\n  rate: 1\n  rate: 2":                  `s.yaml:3: duplicate key "rate": it is also on line 2`,
		"params:\n\trate: 1":                             "s.yaml:2: a tab",
		"reps: 1\nparams: {rate: [1":                     "s.yaml:2: not valid YAML",
		"reps: 1\n---\nreps: 2":                          "a second starts here",
		"params: {rate: 0}":                              "rate is 0, out of range: its limits are (0, 1000], auto",
		"params: {rate: .nan}":                           "it must be a number or auto",
		"params: {gain: inf}":                            "it must be a number",
		"params:\n  rate: 0,5":                           "write decimals with a point",
		"params:\n  rate:\n":                             "s.yaml:2: a value of rate is empty",
		"params: {size: [2, null]}":                      "size is null; write a value, or default",
		"params:\n  file: *.csv":                         "s.yaml:2: put a glob that starts with * in quotes",
		"// mine\n{\"reps\": 2}":                         "s.yaml:1: comments start with #",
		"params: {size: 2.5}":                            "whole number",
		"params: {size: []}":                             "size is an empty list",
		"params: {rate: {from: 2, to: 1, step: 1}}":      "reversed",
		"params: {rate: {from: 1, to: 2, step: 0}}":      "above 0",
		"params: {rate: {from: 1, to: 2}}":               "either step or count",
		"params: {rate: {from: 1, to: 2, stp: 1}}":       `the nearest is "step"`,
		"params: {rate: {from: 1, to: 2, count: 0}}":     "at least 1",
		"params: {rate: {from: 1, to: 2, step: 1e-300}}": "limit of 10^7 points",
		"params: {method: {from: 1, to: 2, step: 1}}":    "not a number",
		"params: {size: [1, 2], rate: [1, 2, 3]}\nzip: [[size, rate]]": "s.yaml:2: zip needs equal lengths, " +
			"but size has 2 values and rate has 3",
		"params: {size: [1, 2]}\nzip: [[size, rate]]": "zip names rate, which has no values",
		"where: sizes > 1":                            `s.yaml:1: in where: unknown parameter "sizes"`,
		"where: size >":                               `s.yaml:1: where "size >"`,
		"sample: {method: sobel, points: 2, params: {rate: [1, 2]}}":     `the nearest is "sobol"`,
		"params: {rate: 1}\nsample: {points: 2, params: {rate: [1, 2]}}": "in both params and sample",
		"baseline: {method: [a, b]}":                                     "one value",
		"name: ../up":                                                    "no slashes",
		"seed: 9007199254740992":                                         "past the limit of 2^53 - 1",
		"reps: 0":                                                        "at least 1",
		"reps: 1e12\nparams: {size: [1, 2]}":                             "limit of 10^12 runs",
		"params: {file: none.txt}":                                       "s.yaml:1: file: there is no file none.txt",
		"params: {file: 'none*'}":                                        "no file matches",
		"params: {size: {from: 1, to: 5000, step: 1}, gain: {from: 1, to: 5000, step: 1}}": "limit of 10^7 points",
	} {
		_, err := Parse(modeltest.Toy{}, "s.yaml", []byte(spec), Overrides{})
		if !errors.Is(err, usererr.Err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%q:\ngot  %v\nwant %s", spec, err, want)
		}
	}
}
