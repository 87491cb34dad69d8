package sweep

import (
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
)

func listPoints(p *Plan) string {
	var points []string
	for i := range p.plan.Entries {
		points = append(points, p.plan.Point(i).String())
	}
	return strings.Join(points, "|")
}

func TestPoints(t *testing.T) {
	utf16, _ := unicode.UTF16(unicode.LittleEndian,
		unicode.UseBOM).NewEncoder().String("params:\r\n  size: [2, 3]\t\r\n")
	for _, c := range []struct{ spec, set, want string }{
		{"params: {rate: {from: 0.1, to: 0.45, step: 0.1}}", "", "rate=0.1|rate=0.2|rate=0.3|rate=0.4"},
		{"params: {rate: {from: 0.7, to: 1.0, step: 0.1}}", "", "rate=0.7|rate=0.8|rate=0.9|rate=1"},
		{"params: {rate: {from: 0.1, to: 0.7, count: 3}}", "", "rate=0.1|rate=0.4|rate=0.7"},
		{"params: {rate: {from: 0.01, to: 10, count: 4, log: true}}", "", "rate=0.01|rate=0.1|rate=1|rate=10"},
		{"params: {size: {from: 2, to: 16, count: 4, log: true}}", "", "size=2|size=4|size=8|size=16"},
		{"params: {size: [010, 1e3, 10, '10', 2.0]}", "", "size=2|size=10|size=1000"},
		{"params: {size: 4, rate: [auto, 0.25, default], menu: null}", "", "size=4|size=4 rate=0.25"},
		{"params: {method: [b, a], gain: [2, 3]}", "", "|method=b gain=2|method=b gain=3"},
		{"params: {method: [b, c], size: [2, 3]}", "",
			"method=b size=2|method=c size=2|method=b size=3|method=c size=3"},
		{"params: {size: [2, 2, 3], rate: [1, 2, 3]}\nzip: [[size, rate]]", "",
			"size=2 rate=1|size=2 rate=2|size=3 rate=3"},
		{"params: {size: [2, 3], rate: [1, 2]}\nzip: [[size, rate]]", "size=5", "size=5 rate=1|size=5 rate=2"},
		{"params: {size: [2, 3, 13], rate: [1, 2]}\nwhere: size * rate < 5 and method == 'a'", "",
			"size=2 rate=1|size=2 rate=2|size=3 rate=1"},
		{"params: {menu: [1, 2.50]}", "", "menu=1,2.5"},
		{"params: {menu: [[1, 2], [3]]}", "", "menu=1,2|menu=3"},
		{"params: {size: 2}\nstudies: {x: {params: {rate: 1}}, y: {params: {size: 3}}, z: null}", "",
			"size=2 rate=1|size=3|size=2"},
		{"studies: {x: {params: {size: [7, 8]}}, y: {sample: {points: 9, params: {size: [1, 5]}}}}", "size=2:6:3",
			"size=2|size=5|size=2|size=5"},
		{"{\n\t\"params\": {\"size\": [2, 3]}\n}", "", "size=2|size=3"},
		{utf16, "", "size=2|size=3"},
		{"\ufeff# caf\xc3\xa9\rparams:\r  size: [2, 3]\r---\r", "", "size=2|size=3"},
		{"# caf\xe9\nparams: {size: &s [2, 3], rate: *s}\nzip: [size, rate]", "", "size=2 rate=2|size=3 rate=3"},
	} {
		plan := parse(t, toy{}, c.spec, strings.Fields(c.set)...)
		if got := listPoints(plan); got != c.want {
			t.Errorf("%q:\ngot  %s\nwant %s", c.spec, got, c.want)
		}
		if stored := parse(t, toy{}, string(plan.Manifest().Spec)); stored.Manifest().Plan != plan.Manifest().Plan {
			t.Errorf("%q: the manifest's spec gives other points: %s", c.spec, plan.Manifest().Spec)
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
		"params:\n  size: [2,\n    13]":                  "s.yaml:3: unlucky",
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
		"where: size + 1":                             "not true or false",
		"where: size > 1":                             "leaves study main no point",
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
		_, err := Parse(t.Context(), toy{}, "s.yaml", []byte(spec), Overrides{})
		if !errors.Is(err, ErrBadInput) || !strings.Contains(err.Error(), want) {
			t.Errorf("%q:\ngot  %v\nwant %s", spec, err, want)
		}
	}
}

func TestNotes(t *testing.T) {
	got := strings.Join(parse(t, toy{}, "baseline: {method: b}\nparams: {gain: [2, 3]}").Notes(), "\n")
	if !strings.Contains(got, "s.yaml:2: gain has no effect") || !strings.Contains(got, "no ratios") {
		t.Errorf("notes: %s", got)
	}
}

func TestAmbiguousBaseline(t *testing.T) {
	// gain does not apply to method a, so a has two partners.
	plan := parse(t, toy{}, "baseline: {method: b}\nparams: {method: [a, b], gain: [2, 3]}")
	if _, lack := plan.plan.BaselineOf(plan.plan.Point(0)); lack == "" ||
		!strings.Contains(strings.Join(plan.Notes(), ""), "several values of gain") {
		t.Errorf("%q, notes %q", lack, plan.Notes())
	}
	if notes := parse(t, toy{},
		"baseline: {method: b, gain: 3}\nparams: {method: [a, b], gain: [2, 3]}").Notes(); len(notes) > 0 {
		t.Error(notes)
	}
}

func TestGlobsAreRelativeToTheSpec(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "odd [name]")
	must(t, os.MkdirAll(filepath.Join(dir, "in", "folder.txt"), 0o777))
	for _, name := range []string{"in/b.txt", "in/a.txt", "in/._a.txt", "s.yaml"} {
		must(t, os.WriteFile(filepath.Join(dir, name), []byte("params: {file: [./in/*.txt, in/a.txt]}"), 0o666))
	}
	plan, err := Load(t.Context(), toy{}, filepath.Join(dir, "s.yaml"), Overrides{})
	if must(t, err); listPoints(plan) != "file=in/a.txt|file=in/b.txt" {
		t.Error(listPoints(plan))
	}
}

func TestSampling(t *testing.T) {
	draw := func(method, points string) (rates, gains []float64) {
		p := parse(t, toy{}, "params: {method: b}\nsample: {method: "+method+", points: "+points+", params: {gain: "+
			"[0, 64], rate: [1, 65]}}")
		for i := range p.plan.Entries {
			rates, gains = append(rates, p.plan.Point(i).Values[toyRate].Number-1), append(gains,
				p.plan.Point(i).Values[toyGain].Number)
		}
		return rates, gains
	}
	cells := func(xs, ys []float64, width, height float64) int {
		filled := map[[2]float64]bool{}
		for i := range xs {
			filled[[2]float64{math.Floor(xs[i] / width), math.Floor(ys[i] / height)}] = true
		}
		return len(filled)
	}
	if xs, ys := draw("lhs", "64"); cells(xs, ys, 1, 64) != 64 || cells(xs, ys, 64, 1) != 64 ||
		cells(xs, ys, 8, 8) < 32 {
		t.Error("lhs does not have one point in each stratum, paired at random")
	}
	if xs, ys := draw("sobol", "64"); cells(xs, ys, 8, 8) != 64 || cells(xs, ys, 2, 32) != 64 {
		t.Error("sobol is not a net")
	}
	for _, method := range []string{"sobol", "random"} {
		few, _ := draw(method, "20")
		if more, _ := draw(method, "64"); !slices.Equal(few, more[:20]) || slices.Min(more) > 8 ||
			slices.Max(more) < 56 {
			t.Errorf("%s: more points move the earlier ones, or do not cover the range", method)
		}
	}
}

func TestSeeds(t *testing.T) {
	seeds := func(seeding string) (seeds []uint64) {
		p := parse(t, toy{}, "seeding: "+seeding+"\nparams: {method: [a, b], size: [1, 2]}")
		for i := range p.plan.Entries {
			seeds = append(seeds, p.plan.Point(i).Seed(5))
		}
		return seeds
	}
	if s := seeds("common"); len(slices.Compact(s)) != 1 {
		t.Errorf("common seeds differ: %v", s)
	}
	if s := seeds("independent"); s[0] != s[1] || s[2] != s[3] || s[0] == s[2] {
		t.Errorf("independent seeds must follow the workload alone: %v", s)
	}
}
