package report

import (
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// failureMarks marks the points of one figure that lack failed runs. A value
// that rests on the surviving runs gets a box. A point with no value gets a
// cross, on a grey strip that lies outside the scale, so that nobody reads a
// value from it:
//
//	3 |              o
//	2 |   o---[o]
//	  |:::::::::::x::::
//	  +----------------
//
// The marks differ in shape and not in colour, so they survive grey print. If
// no run has failed, they draw nothing and change no axis. They also draw the
// outlines of the measure's caveats.
type failureMarks struct {
	view *view
	of   *measure
	// rows holds all rows that the figure shows.
	rows []int
	// boxRadius is half the width of a box.
	boxRadius vg.Length
	// series may be nil. The strip has a lane for each level in lanes, so that
	// no cross hides that of another series.
	series *dimension
	lanes  []int
	penOf  func(level int) pen
	// linesOf, if not nil, gives what the page says of a row beside its value.
	linesOf func(row int) []string
}

const (
	boxRadius   = 4
	crossRadius = 3.7
	laneWidth   = 9.5
)

var stripColor = rgb(0xeeeeee)

// failureMarks returns the marks for a figure that shows a measure at some
// rows. The series is nil unless the figure gives each series its own pen.
func (v *view) failureMarks(m *measure, rows []int, series *dimension) *failureMarks {
	f := &failureMarks{view: v, of: m, rows: rows, boxRadius: boxRadius, series: series, penOf: v.pen}
	_, lost := f.split(rows)
	f.lanes = convertAll(groupBy(lost, series), func(g group) int { return g.level })
	slices.Sort(f.lanes)
	return f
}

// split returns the rows that get a box, and those that get a cross.
func (f *failureMarks) split(rows []int) (biased, lost []int) {
	for _, row := range rows {
		if f.of.isLost(row) {
			lost = append(lost, row)
		} else if !f.of.lossAt(row).isNone() {
			biased = append(biased, row)
		}
	}
	return biased, lost
}

// showsValues reports whether the figure needs a scale.
func (f *failureMarks) showsValues() bool {
	return slices.ContainsFunc(f.rows, func(row int) bool { return !math.IsNaN(f.of.mean[row]) })
}

// keys returns the legend's entries for the marks in use.
func (f *failureMarks) keys() (keys []key) {
	place := func(rows []int) string { return onlyIf(f.of.lossOver(rows).baseline > 0, " here or in the baseline") }
	biased, lost := f.split(f.rows)
	if biased != nil {
		keys = append(keys, key{"may be biased: some runs failed" + place(biased), func(c draw.Canvas, at vg.Point) {
			drawBox(c, at, vg.Point{X: 3.5, Y: 3.5})
		}})
	}
	if lost != nil {
		keys = append(keys, key{"no value: runs failed" + place(lost), func(c draw.Canvas, at vg.Point) {
			drawCross(c, at, vg.Point{X: crossRadius, Y: crossRadius})
		}})
	}
	return append(keys, f.of.caveatKeys(f.rows)...)
}

// layer draws the marks of one panel's rows. It keeps a part of the measure's
// axis for the strip. room is the size of the panel along that axis, and across
// is the other axis.
func (f *failureMarks) layer(axis, across *plot.Axis, room vg.Length, rows []int, place func(int) float64) layer {
	f.reserveStrip(axis, room)
	biased, lost := f.split(rows)
	return func(c draw.Canvas, at func(x, y float64) vg.Point) {
		f.noteValues(c, at, rows, place)
		scale := scaleOf(axis)
		inStrip := func(x, depth float64) vg.Point {
			return at(x, scale.valueAt(axis.Min, axis.Max, (1-depth)*scale.strip))
		}
		if f.lanes != nil {
			fillRectangle(unclipped(c), stripColor, vg.Rectangle{Min: inStrip(across.Min, 1), Max: inStrip(across.Max, 0)})
		}
		for _, row := range biased {
			end := onCurve(c, f.curveAt(row))
			drawBox(c, at(place(row), f.of.mean[row]), vg.Point{X: f.boxRadius, Y: f.boxRadius})
			end()
		}
		f.drawCaveats(c, rows, func(row int) vg.Point { return at(place(row), f.of.mean[row]) })
		c = unclipped(c)
		for _, s := range groupBy(lost, f.series) {
			depth := (float64(slices.Index(f.lanes, s.level)) + 0.5) / float64(len(f.lanes))
			end := onCurve(c, f.curveAt(s.rows[0]))
			for _, row := range s.rows {
				if place(row) < across.Min || place(row) > across.Max {
					continue
				}
				centre := inStrip(place(row), depth)
				f.noteRow(c, row, centre)
				drawCross(c, centre, vg.Point{X: crossRadius, Y: crossRadius})
				if f.series != nil {
					// The marker's shape is plainer if it does not touch the cross.
					pen{color: stripColor, marker: polygon{corners: 16}}.mark(c, centre, 2.7)
					f.penOf(s.level).mark(c, centre, 1.8)
				}
			}
			end()
		}
	}
}

// reserveStrip keeps the low end of an axis for the strip.
func (f *failureMarks) reserveStrip(axis *plot.Axis, room vg.Length) {
	if f.lanes == nil {
		return
	}
	if !f.showsValues() {
		axis.Tick.Marker = plot.ConstantTicks{}
	}
	scale := scaleOf(axis)
	// About a quarter of a panel goes to its labels.
	scale.strip = min(float64(laneWidth*vg.Length(len(f.lanes))+2)/float64(0.75*room), 0.4)
	axis.Scale = scale
}

// cellLayer draws the marks of a heat map, each as large as its cell.
func (f *failureMarks) cellLayer(rows []int, placeX, placeY func(int) float64) layer {
	biased, lost := f.split(rows)
	return func(c draw.Canvas, at func(x, y float64) vg.Point) {
		f.noteCells(c, at, rows, placeX, placeY)
		cell := at(1, 1).Sub(at(0, 0))
		half := vg.Point{X: max(cell.X/2-0.9, 1), Y: max(cell.Y/2-0.9, 1)}
		for _, row := range biased {
			drawBox(c, at(placeX(row), placeY(row)), half)
		}
		f.drawCaveats(c, rows, func(row int) vg.Point { return at(placeX(row), placeY(row)) })
		for _, row := range lost {
			drawCross(c, at(placeX(row), placeY(row)), half)
		}
	}
}

var failureLine = draw.LineStyle{Color: ink, Width: 0.8}

func drawBox(c draw.Canvas, centre, half vg.Point) {
	c, isShown := canvasForMark(c, centre)
	if !isShown {
		return
	}
	low, high := centre.Sub(half), centre.Add(half)
	// The outline starts in the middle of a side, so that all four corners are
	// joined alike.
	start := vg.Point{X: centre.X, Y: low.Y}
	outline := []vg.Point{start, {X: high.X, Y: low.Y}, high, {X: low.X, Y: high.Y}, low, start}
	// A white edge keeps the box visible on a dark bar or cell.
	c.StrokeLines(draw.LineStyle{Color: white, Width: 1.8}, outline)
	c.StrokeLines(failureLine, outline)
}

func drawCross(c draw.Canvas, centre, half vg.Point) {
	low, high := centre.Sub(half), centre.Add(half)
	c.StrokeLine2(failureLine, low.X, low.Y, high.X, high.Y)
	c.StrokeLine2(failureLine, low.X, high.Y, high.X, low.Y)
}

// stretches cuts the dots of one curve at each of its rows that is lost. A line
// across such a point would suggest a value for it.
func (m *measure) stretches(rows []int, place func(int) float64) (stretches [][]dot) {
	var cuts []float64
	for _, row := range rows {
		if m.isLost(row) {
			cuts = append(cuts, place(row))
		}
	}
	slices.Sort(cuts)
	stretches = make([][]dot, len(cuts)+1)
	for _, d := range m.dots(rows, place) {
		cutsBefore, _ := slices.BinarySearch(cuts, d.x)
		stretches[cutsBefore] = append(stretches[cutsBefore], d)
	}
	return stretches
}

// averagedOver returns a plain measure for bars that each stand for a group of
// rows. A group's first row holds the group's mean and all its failed runs.
func (m *measure) averagedOver(groups []group) *measure {
	averaged := &measure{mean: make([]float64, len(m.mean)), failed: make([]float64, len(m.mean))}
	for _, g := range groups {
		first := g.rows[0]
		averaged.failed[first] = float64(m.lossOver(g.rows).own)
		averaged.mean[first] = math.NaN()
		if slices.ContainsFunc(g.rows, func(row int) bool { return !math.IsNaN(m.mean[row]) }) {
			averaged.mean[first] = meanOver(m.mean, g.rows)
		}
	}
	averaged.caveats = convertAll(m.caveats, func(c caveat) caveat { return c.overGroups(groups) })
	return averaged
}
