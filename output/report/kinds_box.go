package report

import (
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/rtsweep/rtsweep/output"
)

const medianPercent = 50

// boxPercents lists the percentiles of a box, in the order of its fields.
var boxPercents = []int{0, 25, medianPercent, 75, 100}

// A box sums up the runs of one row. Its whiskers reach to the extremes, so that the worst run is always in view.
type box struct{ least, lowerQuartile, median, upperQuartile, greatest float64 }

func (v *view) boxAt(row int) box {
	at := convertAll(boxPercents, func(percent int) float64 {
		return v.column(v.percentileName(v.kind.measure, percent))[row]
	})
	return box{at[0], at[1], at[2], at[3], at[4]}
}

// boxFigure draws a box for each series in each slot of the x axis.
func (v *view) boxFigure() *figure {
	groups := v.kindPanels(v.axes[1:])
	values := emptySpan()
	for _, row := range rowsOf(groups) {
		b := v.boxAt(row)
		values.include(b.least, b.greatest)
	}
	caption := v.runsCaption(rowsOf(groups)) +
		" A box has the quartiles and the median, and its whiskers reach to the least and the greatest value."
	return v.slotFigure(slotKind{
		caption: caption, numbers: v.boxNumbers(groups), values: values, swatch: v.boxSwatch, marks: v.boxes,
	})
}

func (v *view) boxSwatch(c draw.Canvas, centre vg.Point, level int) {
	half := vg.Point{X: 5, Y: 4}
	drawQuartiles(c, vg.Rectangle{Min: centre.Sub(half), Max: centre.Add(half)}, centre, v.pen(level))
}

// boxLines describes a row's box for the page.
func (v *view) boxLines(row int) []string {
	if v.y.isLost(row) {
		return nil
	}
	b := v.boxAt(row)
	return []string{
		"quartiles: " + shortNumber(b.lowerQuartile) + " and " + shortNumber(b.upperQuartile),
		"least and greatest: " + shortNumber(b.least) + " and " + shortNumber(b.greatest),
	}
}

func (v *view) boxes(level int, rows []int, place func(int) float64, halfWidth float64) layer {
	const widest = 26
	p := v.pen(level)
	return func(c draw.Canvas, at func(x, y float64) vg.Point) {
		defer onCurve(c, p.curve)()
		for _, d := range v.y.dots(rows, place) {
			b := v.boxAt(d.row)
			lower, upper := at(d.x, b.lowerQuartile), at(d.x, b.upperQuartile)
			half := vg.Point{X: min(at(d.x+0.82*halfWidth, d.y).X-lower.X, widest/2)}
			style := draw.LineStyle{Color: p.color, Width: 0.7}
			drawWhisker(c, style, lower, at(d.x, b.least), half.X)
			drawWhisker(c, style, upper, at(d.x, b.greatest), half.X)
			drawQuartiles(c, vg.Rectangle{Min: lower.Sub(half), Max: upper.Add(half)}, at(d.x, b.median), p)
		}
	}
}

// drawQuartiles draws a box and its median. The series' marker on the median tells the boxes apart in grey print.
func drawQuartiles(c draw.Canvas, r vg.Rectangle, median vg.Point, p pen) {
	fillRectangle(c, paler(p.color, 0.18), r)
	strokeRectangle(c, draw.LineStyle{Color: p.color, Width: 0.7}, r)
	c.StrokeLine2(draw.LineStyle{Color: p.color, Width: 1}, r.Min.X, median.Y, r.Max.X, median.Y)
	p.mark(c, median, min(max(r.Size().X/3, 1.2), 2.1))
}

// boxNumbers has the median as y, and the ends of the whiskers as low and high.
func (v *view) boxNumbers(panels []group) *numbers {
	n := newNumbers(output.BoxKind, v.axes[0].label(), v.y.label)
	n.more = []output.Column{{Name: "q1", Type: output.Float}, {Name: "q3", Type: output.Float}, runCountColumn}
	for _, panel := range panels {
		n.startPanel(panel.title, v.axes[0])
		for _, s := range groupBy(panel.rows, v.series) {
			n.addMeans(v.seriesName(s.level), &v.y, s.rows, false)
		}
	}
	for i := range n.entries {
		e := &n.entries[i]
		b := v.boxAt(e.row)
		e.low, e.high = b.least, b.greatest
		e.more = []output.Cell{{Number: b.lowerQuartile}, {Number: b.upperQuartile}, {Number: v.y.count[e.row]}}
	}
	return n
}

// runCountColumn counts the runs that have a value.
var runCountColumn = output.Column{Name: output.RunCountColumn, Type: output.Int}
