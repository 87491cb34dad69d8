package report

import (
	"slices"
	"strings"
	"testing"

	"github.com/rtsweep/rtsweep/output"
)

// labelsFrom reads labels such as "a: First; b: Second".
func labelsFrom(text string) *output.Labels {
	var labels output.Labels
	for entry := range strings.SplitSeq(text, "; ") {
		of, label, _ := strings.Cut(entry, ": ")
		labels = append(labels, output.Label{Of: of, Text: label})
	}
	return &labels
}

func legendOf(v *view) string {
	return strings.Join(convertAll(v.keysOf(groupBy(v.rows, v.series), true), func(k key) string { return k.label }), "|")
}

func TestCurvesAreNamedInFull(t *testing.T) {
	pairs := []string{"edf global", "edf split", "rm global"}
	for _, c := range []struct {
		names          string
		points         []string
		isZipped       bool
		series, labels string
		want           string
	}{
		{"method mode", pairs, true, "", "", "method=edf mode=global|method=edf mode=split|method=rm mode=global"},
		{"method mode", pairs, false, "method,mode", "", "edf, global|edf, split|rm, global"},
		{"method mode", pairs, false, "mode,method", "", "global, edf|global, rm|split, edf"},
		{"method mode", pairs, false, "method,mode", "rm: RM; split: P", "RM, global|edf, P|edf, global"},
		{"method mode", pairs, true, "", "mode=split, method=edf: P-EDF; mode: m",
			"P-EDF|method=edf m=global|method=rm m=global"},
		{"method mode gain", []string{"edf global 1", "edf split 1", "rm global 2"}, true, "",
			"mode=global, method=rm: G-RM; method=edf, gain=1: Both; method=edf, mode=split: P-EDF",
			"G-RM|P-EDF|method=edf mode=global gain=1"},
		{"method", []string{"a", "b", "c"}, false, "", "c: Same; a: Same", "Same (c)|Same (a)|b"},
		{"gain", []string{"1", "2", "4"}, false, "gain", "4.0: most; gain: g", "most|g=1|g=2"},
		{"method gain", []string{"a -", "b 1", "b 2"}, false, "", "b: B", "B gain=1|B gain=2|a"},
		{"method gain", []string{"a -", "b 1", "b 2"}, false, "method,gain", "", "a|b, gain=1|b, gain=2"},
		{"method gain", []string{"a 0.10000000001", "a 0.10000000002", "b 1"}, true, "", "",
			"method=a gain=0.10000000001|method=a gain=0.10000000002|method=b gain=1"},
		{"method p q r", []string{"a 1 1 1", "b 1 1 1", "a 2 1 1", "a 1 - 1", "a 1 1 2"}, true, "", "",
			"base|method=b|p=2|q=unset|r=2"},
	} {
		s := withKnobs(c.names+" load", crossed(c.points, "1", "2", "3", "4")...)
		if c.isZipped {
			s.Manifest.Studies[0].Varied = [][]string{strings.Fields(c.names), {"load"}}
		}
		if c.labels != "" {
			s.Manifest.Labels = labelsFrom(c.labels)
		}
		if got := legendOf(viewOf(t, s, Options{X: "load", Series: c.series})); got != c.want {
			t.Errorf("%s with the series %q and the labels %q:\ngot  %s\nwant %s", c.names, c.series, c.labels, got, c.want)
		}
	}
}

// namedFigure returns a figure as the spec names it, in the sweep's first study.
func namedFigure(t *testing.T, s *Sweep, named output.Figure) *figure {
	t.Helper()
	v, err := s.namedView(&s.Manifest.Studies[0], &named)
	if err != nil {
		t.Fatal(err)
	}
	return v.figures()[0]
}

func panelsOf(f *figure) string {
	return strings.Join(slices.Compact(convertAll(f.numbers.entries, func(e entry) string { return e.panel })), "|")
}

func TestPanelsFollowTheSpec(t *testing.T) {
	for _, c := range []struct {
		*Sweep
		output.Figure
		wantX, wantPanels string
	}{
		{grid(6, 6, 2), output.Figure{Panels: "method", Series: "y", Y: "cost"}, "x (ms)", "method=a|method=c"},
		{grid(6, 3, 1), output.Figure{Panels: "y", Labels: labelsFrom("y=2: last")}, "x (ms)", "last|y=0|y=1"},
		{grid(6, 2, 1), output.Figure{Panels: "y", Labels: labelsFrom("y: n; x_ms: time")}, "time", "n=0|n=1"},
		{grid(1, 2, 2), output.Figure{Panels: "y"}, "method", "y=0|y=1"},
		{grid(5, 5, 2), output.Figure{Panels: "y"}, "x (ms)", "y=0|y=1|y=2|y=3|y=4"},
	} {
		for row, method := range c.Summary.Texts[1] {
			c.Summary.Texts[1][row] = strings.Replace(method, hostile, "c", 1)
		}
		f := namedFigure(t, c.Sweep, c.Figure)
		if x := f.numbers.about.XLabel; x != c.wantX || panelsOf(f) != c.wantPanels {
			t.Errorf("%+v has x %q and the panels %s", c.Figure, x, panelsOf(f))
		}
	}
}
