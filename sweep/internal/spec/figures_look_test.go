package spec

import (
	"errors"
	"reflect"
	"strings"
	"testing"

	"github.com/rtsweep/rtsweep/sweep/internal/model/modeltest"
	"github.com/rtsweep/rtsweep/sweep/internal/usererr"
)

const varied = "params: {method: [a, b], size: [1, 2], gain: {from: 1, to: 2, step: 0.5}}\n"

func TestTheLookOfAFigureIsChecked(t *testing.T) {
	for keys, want := range map[string]string{
		"y_scale: ln":                          `s.yaml:4: unknown y_scale "ln"`,
		"legend: upper left":                   `s.yaml:4: unknown legend "upper left"; the nearest is "top-left"`,
		"x_range: 3":                           "s.yaml:4: x_range must be a list of two ends",
		"x_range: [0,5, 1,5]":                  "s.yaml:4: x_range must be a list of two ends",
		"y_range: [0, inf]":                    `s.yaml:4: an end of y_range is "inf"`,
		"y_range: [0, 1e999]":                  `s.yaml:4: an end of y_range is "1e999"`,
		"y_range: [2, 1]":                      "s.yaml:4: y_range goes from 2 to 1",
		"y_range: [0, 1], y_scale: log":        "s.yaml:3: in figure f, y_scale is log, so the ends of y_range must be above 0",
		"x: method, x_scale: log":              "s.yaml:3: in figure f, x is method, whose values are names",
		"series: [size, size]":                 "s.yaml:4: size is in series twice",
		"xlim: [0, 1]":                         `unknown key "xlim"; here it is x_range (valid: highest, kind, labels,`,
		"title: T":                             "a figure has no title",
		"y:cost":                               "needs a blank after the colon, as in y: cost",
		"y_label: Misses, per job":             `put it in quotes, as in y_label: "Misses, per job"`,
		"labels: {size=1, method=a: G}":        `put it in quotes, as in "size=1, method=a": G`,
		"y: cots":                              `unknown metric "cots"; the nearest is "cost"`,
		"series: []":                           "s.yaml:4: series is empty",
		"series: [size, sise]":                 `s.yaml:4: unknown parameter "sise"`,
		"series: [method, size], x: size":      "size cannot be both x and the series",
		"series: [method, size], panels: size": "size cannot be both the panels and x or the series",
		"panels: file":                         "figure f has file, which study main does not vary",
		"labels: [a, b]":                       "s.yaml:4: labels must be lines of the form key: value",
		"labels: {a: }":                        "s.yaml:4: the label of a is empty",
	} {
		_, err := Parse(modeltest.Toy{}, "s.yaml", []byte(varied+"figures:\n  f:\n    {"+keys+"}"), Overrides{})
		if !errors.Is(err, usererr.Err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s:\ngot  %v\nwant %s", keys, err, want)
		}
	}
}

func TestALabelThatMatchesNothingGetsANote(t *testing.T) {
	for key, want := range map[string]string{
		"a": "", "2.0": "", "1.5": "", "size=2": "", "method=b, size=1": "", "size": "", "cost_ratio": "", "cost_p99": "",
		"siz": "the nearest is size", "7": "no parameter, metric or value", "size=3": "size is never 3",
		"methd=a": `unknown parameter "methd"`,
	} {
		var got string
		for _, note := range parse(t, varied+"labels: {'"+key+"': Text}").Notes {
			got += note.String()
		}
		if want == "" != (got == "") || !strings.Contains(got, want) || got != "" && !strings.HasPrefix(got, "s.yaml:2: ") {
			t.Errorf("%s has the note %q, want %q", key, got, want)
		}
	}
}

func TestTheLookOfAFigureIsStored(t *testing.T) {
	s := parse(t, varied+`title: A title
labels: {b: B, a: A}
figures:
  f: {series: [size, method], panels: gain, y_scale: log, y_range: [auto, 1e-3], legend: none, labels: {2: two, 1: "1"}}`)
	again := parse(t, string(s.JSON()))
	f := again.Figures[0]
	if !reflect.DeepEqual(s.Figures, again.Figures) || f.Series != "size,method" || *f.YRange.High != 0.001 ||
		f.Labels.All()[0].Text != "two" || again.Labels.All()[0].Of != "b" || again.Studies[0].Title != "A title" {
		t.Errorf("the spec is stored as %s", s.JSON())
	}
}
