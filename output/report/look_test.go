package report

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/rtsweep/rtsweep/output"
)

// curveOf makes a sweep with one curve, which has the costs at x = 1, 10, 100 and so on.
func curveOf(costs ...float64) *Sweep {
	s := withKnobs("x", []string{"1", "10", "100", "1000"}[:len(costs)]...)
	copy(s.Summary.Numbers[2], costs)
	return s
}

// spotsOf returns where a figure draws the points that it shows.
func spotsOf(t *testing.T, f *figure) []vg.Point {
	t.Helper()
	c, err := f.drawForPage()
	if err != nil {
		t.Fatal(err)
	}
	return convertAll(c.spots, func(s spot) vg.Point { return s.at })
}

func TestScalesPlaceTheValues(t *testing.T) {
	// The second of three points lies half way in logarithms, and an eleventh of the way in plain numbers.
	for scale, want := range map[string]float64{"log": 0.5, "linear": 1.0 / 11} {
		f := namedFigure(t, curveOf(2, 20, 200), output.Figure{XScale: scale, YScale: scale})
		at := spotsOf(t, f)
		step, whole := at[1].Sub(at[0]), at[2].Sub(at[0])
		if math.Abs(float64(step.X/whole.X)-want) > 1e-9 || math.Abs(float64(step.Y/whole.Y)-want) > 1e-9 {
			t.Errorf("%s: the points are at %v", scale, at)
		}
		if about := f.numbers.about; about.XScale != about.YScale || about.YScale != strings.TrimSuffix(scale, "linear") {
			t.Errorf("%s: the figure is described as %+v", scale, about)
		}
	}
}

func TestWhatAnAxisCannotShowIsSaid(t *testing.T) {
	upTo := func(high float64) *output.Range { return &output.Range{High: &high} }
	from := func(low float64) *output.Range { return &output.Range{Low: &low} }
	for _, c := range []struct {
		*Sweep
		output.Figure
		shown int
		want  string
	}{
		{curveOf(0, -1, 5, 50), output.Figure{YScale: "log"}, 2, "logarithmic y axis cannot show 2 values of 0 or less"},
		{curveOf(0, 0), output.Figure{YScale: "log"}, 2, "y axis is not logarithmic, as no value is above 0"},
		{curveOf(1, 2, 3, 1e12), output.Figure{YRange: upTo(3)}, 3, "range of y cuts off 1 value."},
		{curveOf(1, 2, 3), output.Figure{YRange: from(7)}, 0, "range of y cuts off 3 values."},
		{curveOf(1, 2, 3), output.Figure{YRange: upTo(0.5), YScale: "log"}, 0, "range of y cuts off 3 values."},
		{curveOf(1, 2, 3), output.Figure{XRange: from(10)}, 2, "range of x cuts off 1 value."},
		{curveOf(1, 2, 3), output.Figure{XRange: upTo(-1)}, 0, "range of x cuts off 3 values."},
		{curveOf(1, 2, 3), output.Figure{XRange: from(700)}, 0, "all values are cut off by x_range; x goes from 1 to 100"},
		{curveOf(1, 2, 3), output.Figure{XRange: upTo(5), YRange: from(2)}, 0, "cut off by x_range and y_range"},
		{namesAlongX(2, 1, ""), output.Figure{X: "mode", XScale: "log"}, 4, "no single x axis of numbers"},
		{namesAlongX(12, 1, ""), output.Figure{X: "mode", YRange: upTo(104)}, 5, "range of y cuts off 19 values."},
	} {
		f := namedFigure(t, c.Sweep, c.Figure)
		said := f.caption + strings.Join(f.numbers.notes, " ")
		if shown := len(spotsOf(t, f)); shown != c.shown || !strings.Contains(said, c.want) || faultsOf(f) != nil {
			t.Errorf("%+v shows %d points, says %q, and has the faults %q", c.Figure, shown, said, faultsOf(f))
		}
	}
}

func TestShapesEndAtTheFrame(t *testing.T) {
	p := &proof{}
	c := clipped(draw.NewCanvas(p, 100, 100), vg.Rectangle{Max: vg.Point{X: 10, Y: 10}})
	c.StrokeLine2(boundPen.line(), 0, 0, 40, 20)
	fillRectangle(c, ink, vg.Rectangle{Min: vg.Point{X: 8, Y: 8}, Max: vg.Point{X: 50, Y: 50}})
	pen{marker: markers[2]}.mark(c, vg.Point{X: 10.5, Y: 5}, 2)
	rounded := convertAll(p.corners, func(c vg.Point) [2]int { return [2]int{int(c.X + 0.5), int(c.Y + 0.5)} })
	slices.SortFunc(rounded, func(a, b [2]int) int { return slices.Compare(a[:], b[:]) })
	if want := [][2]int{{0, 0}, {8, 8}, {8, 10}, {10, 5}, {10, 8}, {10, 10}}; !slices.Equal(slices.Compact(rounded), want) {
		t.Errorf("the corners are %v, want %v", rounded, want)
	}
	pen{marker: markers[2]}.mark(c, vg.Point{X: 10, Y: 10}, 2)
	if !slices.ContainsFunc(p.corners, func(c vg.Point) bool { return c.Y > 11 }) {
		t.Error("a marker on the frame is cut")
	}
}

func TestTheLegendStandsWhereItIsAsked(t *testing.T) {
	for _, place := range output.LegendPlaces() {
		f := namedFigure(t, grid(4, 1, 2), output.Figure{Legend: place, Y: "cost"})
		texts := proofOf(f).texts
		got := "none"
		if i := slices.IndexFunc(texts, func(p provedText) bool { return p.text == "a" }); i == 0 {
			got = "top" // It is drawn before the panels.
		} else if i > 0 {
			got = map[bool]string{true: "top", false: "bottom"}[texts[i].corners[0].Y > f.height/2]
			got += map[bool]string{true: "-left", false: "-right"}[texts[i].corners[0].X < 0.3*f.width]
		}
		if got != place {
			t.Errorf("the legend for %s is at %s", place, got)
		}
	}
}

func TestTheStripOfFailedRunsStaysUnderARange(t *testing.T) {
	low := 10.0
	for _, scale := range []string{"linear", "log"} {
		s := curveOf(9, math.NaN(), 10, 1000)
		s.Summary.Numbers[4][1] = 5 // All runs of the second point have failed.
		f := namedFigure(t, s, output.Figure{YScale: scale, YRange: &output.Range{Low: &low}})
		// The first point is cut off, though the strip has room for it. The cross is noted last.
		if at := spotsOf(t, f); len(at) != 3 || at[2].Y > at[0].Y-crossRadius || faultsOf(f) != nil {
			t.Errorf("%s: the marks are at %v, with the faults %q", scale, at, faultsOf(f))
		}
	}
}

func TestASeriesThatVanishesIsNamed(t *testing.T) {
	n := newNumbers(output.LineKind, "x", "y")
	n.about.Roles["floor"] = boundRole
	for name, ys := range map[string][]float64{"zero": {0, 0}, "some": {0, 5}, "floor": {1, 4}} {
		for x, y := range ys {
			n.addAt(name, numberCell(float64(x)), y)
		}
	}
	want := []string{`all values of "zero" are cut off by the logarithmic y axis`}
	if got := lookOf(&output.Figure{YScale: "log"}).hiddenNotes(n); !slices.Equal(got, want) {
		t.Errorf("the notes are %q", got)
	}
	// The bound's line crosses the range from 2 to 3, though neither of its values is in it.
	for ends, want := range map[[2]float64]bool{{2, 3}: false, {4, 6}: false, {4.5, 6}: true} {
		if lookOf(&output.Figure{YRange: &output.Range{Low: &ends[0], High: &ends[1]}}).hidesBound(n) != want {
			t.Errorf("the range %v hides the bound: want %v", ends, want)
		}
	}
}

func TestALogarithmicAxisIsAsLongAsALinearOne(t *testing.T) {
	topOf := func(scale string) vg.Length {
		named := output.Figure{YScale: scale, YLabel: "A label of quite some length"}
		return spotsOf(t, namedFigure(t, curveOf(1, 30, 700), named))[2].Y
	}
	if gap := topOf("linear") - topOf("log"); gap > 3 {
		t.Errorf("the highest value stands %.1f pt lower", gap)
	}
}

func TestAWeightedMeanSaysSoOnItsAxis(t *testing.T) {
	s := curveOf(1, 2)
	s.Weight, s.Manifest.Studies[0].Pooled = "load", "load"
	for want, named := range map[string]output.Figure{
		"cost, weighted by load": {},
		"Mine":                   {YLabel: "Mine"},
		"Weighted cost":          {Labels: labelsFrom("cost: Weighted cost")},
	} {
		if got := namedFigure(t, s, named).numbers.about.YLabel; got != want {
			t.Errorf("the label is %q, want %q", got, want)
		}
	}
}
