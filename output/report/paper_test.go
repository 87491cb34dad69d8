package report

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/recorder"

	"github.com/rtsweep/rtsweep/output"
)

// A proof is a canvas that keeps where each line of text and each corner of a shape lies.
type proof struct {
	recorder.Canvas
	rotation float64
	texts    []provedText
	corners  []vg.Point
}

type provedText struct {
	text    string
	size    vg.Length
	corners []vg.Point
}

func proofOf(f *figure) *proof {
	p := &proof{}
	f.draw(withoutMargins(draw.NewCanvas(p, f.width, f.height)))
	return p
}

func (p *proof) Rotate(radians float64) { p.rotation = radians }
func (p *proof) Pop()                   { p.rotation = 0 }
func (p *proof) Fill(path vg.Path)      { p.Stroke(path) }
func (p *proof) Stroke(path vg.Path) {
	p.corners = append(p.corners, slices.Concat(piecesOf(path)...)...)
}

func (p *proof) FillString(face font.Face, at vg.Point, text string) {
	size := face.Font.Size
	ink := vg.Rectangle{Min: at.Sub(vg.Point{Y: 0.2 * size}), Max: at.Add(vg.Point{X: face.Width(text), Y: 0.73 * size})}
	sin, cos := math.Sincos(p.rotation)
	turned := func(c vg.Point) vg.Point {
		return vg.Point{X: c.X*vg.Length(cos) - c.Y*vg.Length(sin), Y: c.X*vg.Length(sin) + c.Y*vg.Length(cos)}
	}
	if text != "" {
		p.texts = append(p.texts, provedText{text, size, convertAll(piecesOf(ink.Path())[0], turned)})
	}
}

// isBeside reports whether all of b lies outside some side of a.
func (a provedText) isBeside(b provedText) bool {
	for i := range 4 {
		side := a.corners[i+1].Sub(a.corners[i])
		isInside := func(c vg.Point) bool { return side.X*(c.Y-a.corners[i].Y) > side.Y*(c.X-a.corners[i].X) }
		if !slices.ContainsFunc(b.corners, isInside) {
			return true
		}
	}
	return false
}

// faultsOf lists what would keep a figure out of a paper.
func faultsOf(f *figure) (faults []string) {
	p := proofOf(f)
	sheet := draw.Canvas{Rectangle: vg.Rectangle{Max: vg.Point{X: f.width, Y: f.height}}}
	isOutside := func(c vg.Point) bool { return !sheet.Contains(c) }
	if slices.ContainsFunc(p.corners, isOutside) {
		faults = append(faults, "a shape leaves the figure")
	}
	for i, a := range p.texts {
		if a.size < 7 || strings.Contains(a.text, "…") || slices.ContainsFunc(a.corners, isOutside) {
			faults = append(faults, fmt.Sprintf("%q, of size %v, is small or cut", a.text, a.size))
		}
		for _, b := range p.texts[:i] {
			if !a.isBeside(b) && !b.isBeside(a) {
				faults = append(faults, fmt.Sprintf("%q overlaps %q", a.text, b.text))
			}
		}
	}
	return faults
}

func withoutSpaces(text string) string { return strings.Join(strings.Fields(text), "") }

// Each sweep has names that differ only in a word in their middle, or in what cannot be seen.
func TestALegendTellsItsCurvesApart(t *testing.T) {
	random := rand.New(rand.NewPCG(27, 1))
	long := strings.Repeat("earliest-deadline-", 3)
	words := []string{"edf", "-", "unset", "base", "a\x01", "a\x02", long + "global" + long, long + "local" + long}
	numbers := []string{"1", "2", "-", "0.123456789012", "0.123456789013"}
	for trial := range 60 {
		names := []string{"method", "gain", "mode", "order", "depth"}[:1+random.IntN(5)]
		var points []string
		for range 2 + random.IntN(9) {
			values := convertAll(names, func(name string) string {
				choices := words
				if name == "gain" || name == "depth" {
					choices = numbers
				}
				return choices[random.IntN(2)*random.IntN(len(choices))] // The first is the usual one.
			})
			points = append(points, strings.Join(values, " "))
		}
		if points = slices.Compact(slices.Sorted(slices.Values(points))); len(points) == 1 {
			continue
		}
		s := withKnobs(strings.Join(names, " ")+" load", crossed(points, "1", "2")...)
		named := output.Figure{X: "load", Series: strings.Join(names, ",")}
		named.Legend = output.LegendPlaces()[random.IntN(5)]
		if random.IntN(2) == 0 {
			s.Manifest.Studies[0].Varied = [][]string{names, {"load"}}
		}
		if random.IntN(2) == 0 {
			named.Labels = labelsFrom("edf: base; 1: Same; 2: Same; unset: Same")
		}
		v, err := s.namedView(&s.Manifest.Studies[0], &named)
		if err != nil {
			t.Fatal(err)
		}
		f := v.figures()[0]
		drawn := withoutSpaces(strings.Join(convertAll(proofOf(f).texts, func(p provedText) string { return p.text }), ""))
		seen := map[string]bool{}
		for level, k := range v.curveKeys(true) {
			inGrey := fmt.Sprint(v.pen(level).marker)
			if seen[asRead(k.label)] || seen[inGrey] || !strings.Contains(drawn, withoutSpaces(k.label)) {
				t.Errorf("trial %d: %q is cut, or is like another of %s", trial, k.label, legendOf(v))
			}
			seen[asRead(k.label)], seen[inGrey] = true, true
		}
		if faults := faultsOf(f); len(seen) != 2*len(points) || faults != nil {
			t.Errorf("trial %d: %d curves have the legend %s, and the faults %q", trial, len(points), legendOf(v), faults)
		}
	}
}

// namesAlongX makes a sweep in which mode has a number of names, each with a suffix.
func namesAlongX(count, cores int, suffix string) *Sweep {
	var points []string
	for i := range count {
		points = append(points, fmt.Sprintf("a set%d%s", i, suffix), fmt.Sprintf("b set%d%s", i, suffix))
	}
	return withKnobs("method mode cores", crossed(points, strings.Fields("1 2 3 4 5 6")[:cores]...)...)
}

func TestFiguresAreFitForAPaper(t *testing.T) {
	const long = "the mean energy of a whole run, relative to that of leakage-aware scaling without any reallocation"
	sampled := grid(6, 4, 2)
	sampled.Manifest.Studies[0].Varied, sampled.Manifest.Studies[0].Sampled = [][]string{{"method"}}, []string{"x_ms", "y"}
	large := grid(7, 6, 2)
	for row := range large.Summary.Numbers[2] {
		large.Summary.Numbers[2][row] = 1e7 + 1e6*large.Summary.Numbers[2][row]
	}
	for name, c := range map[string]struct {
		*Sweep
		x string
	}{
		"bars": {grid(1, 1, 3), ""}, "curves": {grid(4, 1, 3), ""}, "heat": {grid(6, 6, 3), ""}, "scatter": {sampled, ""},
		"wide ticks": {large, "x_ms"}, "names": {namesAlongX(4, 1, ""), "mode"}, "panels": {namesAlongX(5, 6, "-abc"), "mode"},
		"long names": {namesAlongX(8, 1, "-of-the-automotive-benchmark"), "mode"},
		"list":       {namesAlongX(12, 2, strings.Repeat("-of-the-automotive-benchmark", 2)), "mode"},
	} {
		for _, named := range []output.Figure{
			{Width: "column"}, {Width: "page", Legend: "top-right"},
			{Width: "column", XLabel: long, YLabel: long, Labels: labelsFrom("a: " + long + "; c: C; 2: " + long)},
		} {
			named.X, named.Y = c.x, "cost"
			f := namedFigure(t, c.Sweep, named)
			texPoints := float64(f.width) * 72.27 / 72
			if want := map[string]float64{"column": 252, "page": 516}[named.Width]; texPoints > want || texPoints < want-0.01 {
				t.Errorf("%s is %v pt wide, want %v", name, texPoints, want)
			}
			if faults := faultsOf(f); faults != nil {
				t.Errorf("%s, %s, long labels %v: %q", name, named.Width, named.Labels != nil, faults[:min(3, len(faults))])
			}
		}
	}
}
