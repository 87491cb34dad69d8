package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// This file has the calls by which a figure tells the page what it draws. They do nothing on the canvas of a file.
//
//	defer onCurve(c, pen.curve)()          what follows is hidden with that curve
//	noteKey(c, pen.curve, label, centre)   this entry of the legend hides it
//	noteSpot(c, spot{...})                 a reader can point at this place
//
// The layers band, curve, whiskers and cloud make the first call, and penKey makes the second. The layers of
// failureMarks make the third for each of their rows. A figure that is built of those needs nothing more.

// A recording is what a figure has told the page.
type recording struct {
	// curve names the curve that is being drawn, or is empty. curves has all the names so far.
	curve  string
	curves []string
	keys   []notedKey
	// spots are in the order in which the arrow keys visit them.
	spots []spot
}

// A notedKey is an entry of a legend that stands for a curve.
type notedKey struct {
	curve, label string
	area         vg.Rectangle
}

// A spot is a place in a figure that the page explains, when a reader points at it.
type spot struct {
	at    vg.Point
	curve string
	view  *view
	// of is the measure whose value at the row is shown, with its worst run. If it is nil, only the lines are shown.
	of  *measure
	row int
	// title, unless it is empty, stands in place of the row's parameters.
	title string
	lines []string
}

// recordingOf returns the recording of a canvas, or nil if the canvas is not the page's.
func recordingOf(c vg.Canvas) *recording {
	for {
		switch outer := c.(type) {
		case *pageCanvas:
			return &outer.recording
		case *clipper:
			c = outer.Canvas
		case draw.Canvas:
			c = outer.Canvas
		case *draw.Canvas:
			c = outer.Canvas
		default:
			return nil
		}
	}
}

// classOf returns the CSS classes of a curve's shapes. A shape may be a part of several curves, whose names then have
// spaces between them. The bound of one series is hidden with that series, and also with all bounds.
func (r *recording) classOf(curves string) string {
	var classes []string
	for curve := range strings.FieldsSeq(curves) {
		if !slices.Contains(r.curves, curve) {
			r.curves = append(r.curves, curve)
		}
		classes = append(classes, "c"+strconv.Itoa(slices.Index(r.curves, curve)))
	}
	return strings.Join(classes, " ")
}

// onCurve makes all that is drawn a part of a curve, until end is called. With an empty name it changes nothing.
func onCurve(c draw.Canvas, curve string) (end func()) {
	r := recordingOf(c)
	if r == nil {
		return func() {}
	}
	before := r.curve
	r.curve = cmp.Or(curve, before)
	return func() { r.curve = before }
}

// noteKey makes an entry of a legend the switch of a curve. centre is that of the entry's swatch.
func noteKey(c draw.Canvas, curve, label string, centre vg.Point) {
	if r := recordingOf(c); r != nil && curve != "" {
		corner := centre.Sub(vg.Point{X: swatchWidth / 2, Y: keyHeight / 2.0})
		size := vg.Point{X: min(keyWidth(key{label: label})-5, c.Max.X-corner.X), Y: keyHeight}
		r.keys = append(r.keys, notedKey{curve, label, vg.Rectangle{Min: corner, Max: corner.Add(size)}})
	}
}

// noteSpot records a spot, unless it lies outside the canvas, as a value beyond the range of an axis does.
func noteSpot(c draw.Canvas, s spot) {
	const slack = 0.01
	area := draw.Crop(c, -slack, slack, -slack, slack)
	if r := recordingOf(c); r != nil && area.Contains(s.at) {
		r.spots = append(r.spots, s)
	}
}

// curveAt names the curve of a row. It is empty unless the figure gives each series its own pen.
func (f *failureMarks) curveAt(row int) string {
	if f.series == nil {
		return ""
	}
	return f.penOf(f.series.levelOf[row]).curve
}

// noteRow records the spot of one row. Bars that stand for several rows have no metric, and get their spots from
// partSpots.
func (f *failureMarks) noteRow(c draw.Canvas, row int, at vg.Point) {
	if f.of.metric != nil {
		s := spot{at: at, curve: f.curveAt(row), view: f.view, of: f.of, row: row}
		if f.linesOf != nil {
			s.lines = f.linesOf(row)
		}
		noteSpot(c, s)
	}
}

// noteValues records the spot of each row that has a value, one curve after another.
func (f *failureMarks) noteValues(c draw.Canvas, at func(x, y float64) vg.Point, rows []int, place func(int) float64) {
	if recordingOf(c) == nil {
		return
	}
	for _, s := range groupBy(rows, f.series) {
		for _, d := range f.of.dots(s.rows, place) {
			f.noteRow(c, d.row, at(d.x, d.y))
		}
	}
}

// noteCells records the spot of each cell of a heat map, one line after another.
func (f *failureMarks) noteCells(c draw.Canvas, at func(x, y float64) vg.Point, rows []int, x, y func(int) float64) {
	if recordingOf(c) == nil {
		return
	}
	rows = slices.DeleteFunc(slices.Clone(rows), func(row int) bool { return !f.of.isDrawn(row) })
	slices.SortFunc(rows, func(a, b int) int { return cmp.Or(cmp.Compare(y(a), y(b)), cmp.Compare(x(a), x(b))) })
	for _, row := range rows {
		f.noteRow(c, row, at(x(row), y(row)))
	}
}

// partSpots records a spot in the middle of each piece of some stacked bars. x is the dimension along their axis.
func (v *view) partSpots(bars []group, x *dimension, place func(int) float64) layer {
	return func(c draw.Canvas, at func(x, y float64) vg.Point) {
		if recordingOf(c) == nil {
			return
		}
		parts := v.parts()
		measures := convertAll(parts, func(p part) measure { return v.measureOf(p.metric, false) })
		for _, bar := range bars {
			below := 0.0
			for i, p := range parts {
				height := meanOver(p.mean, bar.rows)
				s := spot{at: at(place(bar.rows[0]), below+height/2), view: v, of: &measures[i], row: bar.rows[0]}
				if len(bar.rows) > 1 {
					s.of, s.title = nil, x.levels[bar.level].label
					s.lines = []string{
						measures[i].label + ": " + shortNumber(height),
						"the mean over " + strconv.Itoa(len(bar.rows)) + " points",
					}
				}
				if math.Abs(height) > 0 {
					noteSpot(c, s)
				}
				below += height
			}
		}
	}
}

// stepSpots records a spot at the top of some steps of a row's distribution: at most one for each twentieth of its
// runs.
func (f *failureMarks) stepSpots(row int) layer {
	const parts = 20
	return func(c draw.Canvas, at func(x, y float64) vg.Point) {
		if recordingOf(c) == nil {
			return
		}
		reached := -1.0
		for _, corner := range f.view.cornersOf(row) {
			if part := math.Floor(corner.y*parts + 1e-9); part > reached {
				reached = part
				line := fmt.Sprintf("%s%% of the runs have at most %s", shortNumber(100*corner.y), rounded(corner.x, 6))
				s := spot{at: at(corner.x, corner.y), curve: f.curveAt(row), view: f.view, of: f.of, row: row}
				s.lines = []string{line}
				noteSpot(c, s)
			}
		}
	}
}
