package report

import (
	"bytes"
	"fmt"
	"image/color"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/recorder"

	"github.com/rtsweep/rtsweep/output"
)

// marksIn counts the boxes and the crosses of a figure, with those of its
// legend. It also returns the legend's entries for them.
func marksIn(f *figure) (boxes, crosses int, keys []string) {
	var canvas recorder.Canvas
	f.draw(draw.NewCanvas(&canvas, f.width, f.height))
	var paint color.Color
	var width vg.Length
	strokes := map[int]int{}
	for _, action := range canvas.Actions {
		switch a := action.(type) {
		case *recorder.SetColor:
			paint = a.Color
		case *recorder.SetLineWidth:
			width = a.Width
		case *recorder.Stroke:
			if paint == failureLine.Color && width == failureLine.Width {
				strokes[len(a.Path)]++
			}
		case *recorder.FillString:
			if strings.Contains(a.String, "failed") {
				keys = append(keys, a.String)
			}
		}
	}
	// A box is one stroke through six points, and a cross is two strokes through two.
	return strokes[6], strokes[2] / 2, keys
}

// figureKinds makes a sweep for each kind of figure. The last figure of a sweep
// is of that kind.
var figureKinds = map[string]func(failedAt map[int]float64) *Sweep{
	"bars":   func(failedAt map[int]float64) *Sweep { return failing(1, 1, failedAt) },
	"curves": func(failedAt map[int]float64) *Sweep { return failing(4, 1, failedAt) },
	"heat":   func(failedAt map[int]float64) *Sweep { return failing(5, 5, failedAt) },
	"slots":  func(failedAt map[int]float64) *Sweep { return withNames(failing(3, 1, failedAt)) },
	"list":   func(failedAt map[int]float64) *Sweep { return withNames(failing(12, 1, failedAt)) },
	"scatter": func(failedAt map[int]float64) *Sweep {
		s := failing(9, 1, failedAt)
		s.Manifest.Studies[0].Varied, s.Manifest.Studies[0].Sampled = [][]string{{"method"}}, []string{"x_ms"}
		return s
	},
	"parts": func(failedAt map[int]float64) *Sweep {
		s := failing(4, 1, failedAt)
		part := output.Metric{Column: output.Column{Name: "rent"}, PartOf: "cost"}
		s.Manifest.Metrics = append(s.Manifest.Metrics, part)
		addColumn(s.Summary, "rent_mean", s.Summary.Numbers[s.Summary.Index("cost_mean")])
		return s
	},
}

// withNames turns the values of x into text.
func withNames(s *Sweep) *Sweep {
	column := s.Summary.Index("x_ms")
	for _, x := range s.Summary.Numbers[column] {
		s.Summary.Texts[column] = append(s.Summary.Texts[column], fmt.Sprint("x", x))
	}
	s.Summary.Columns[column].Type, s.Manifest.Params[1].Type = output.Text, output.Text
	return s
}

func lastFigure(t *testing.T, s *Sweep, y string) *figure {
	t.Helper()
	views, err := s.views(Options{Y: y})
	if err != nil {
		t.Fatal(err)
	}
	figures := views[0].figures()
	if len(figures) == 0 {
		t.Fatal("there is no figure")
	}
	return figures[len(figures)-1]
}

func TestEveryKindOfFigureMarksFailedRuns(t *testing.T) {
	for kind, sweepOf := range figureKinds {
		boxes, crosses, keys := marksIn(lastFigure(t, sweepOf(map[int]float64{0: 2, 1: 5}), "cost"))
		want := []string{"may be biased: some runs failed", "no value: runs failed"}
		if boxes != 2 || crosses != 2 || !slices.Equal(keys, want) {
			t.Errorf("%s: %d boxes and %d crosses, with the keys %q", kind, boxes, crosses, keys)
		}
		if boxes, crosses, keys := marksIn(lastFigure(t, sweepOf(nil), "cost")); boxes+crosses+len(keys) > 0 {
			t.Errorf("%s, with no failed run: %d boxes and %d crosses, with the keys %q", kind, boxes, crosses, keys)
		}
	}
}

func TestEveryKindOfFigureIsDrawnWithNoRunAtAll(t *testing.T) {
	for kind, sweepOf := range figureKinds {
		points := sweepOf(nil).Summary.Rows()
		failedAt := map[int]float64{}
		for row := range points {
			failedAt[row] = 5
		}
		f := lastFigure(t, sweepOf(failedAt), "cost")
		if boxes, crosses, _ := marksIn(f); boxes != 0 || crosses != points+1 {
			t.Errorf("%s: %d boxes and %d crosses for %d points", kind, boxes, crosses, points)
		}
		if err := f.render(new(bytes.Buffer), ".pdf"); err != nil {
			t.Errorf("%s: %v", kind, err)
		}
	}
}

func TestRatiosShowTheFailuresOfABaselineThatHasNoPanel(t *testing.T) {
	boxes, crosses, keys := marksIn(lastFigure(t, failing(5, 5, map[int]float64{2: 1, 4: 5}), "cost_ratio"))
	want := []string{
		"may be biased: some runs failed here or in the baseline", "no value: runs failed here or in the baseline",
	}
	if boxes != 2 || crosses != 2 || !slices.Equal(keys, want) {
		t.Errorf("%d boxes and %d crosses, with the keys %q", boxes, crosses, keys)
	}
}

func TestCurveHasAGapAtALostPoint(t *testing.T) {
	views, _ := failing(5, 1, map[int]float64{5: 5}).views(Options{Y: "cost"})
	stretches := views[0].y.stretches([]int{1, 3, 5, 7, 9}, func(row int) float64 { return float64(row) })
	if len(stretches) != 2 || len(stretches[0]) != 2 || stretches[1][0].x != 7 {
		t.Errorf("got %v", stretches)
	}
}
