package report

import (
	"fmt"
	"image/color"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// minHeatLevels is the number of values that each of two parameters needs for a
// heat map.
const minHeatLevels = 5

// heatFits reports whether the main figure is a heat map. A user who chose x
// gets curves instead, unless they would need too many panels.
func (v *view) heatFits() bool {
	fits := func(d *dimension) bool { return d.numeric() && !d.sampled && len(d.levels) >= minHeatLevels }
	return len(v.axes) == 2 && !v.userChosePanels && fits(v.axes[0]) && fits(v.axes[1]) &&
		(!v.userChoseX || len(v.axes[1].levels) > maxPanels) && len(groupBy(v.rows, v.series)) <= maxPanels
}

// A ramp spreads its stops of colour evenly over a span of values. The colour
// bar shows only used, the part of the span that the data cover.
type ramp struct {
	span
	used  span
	stops []color.NRGBA
	scale axisScale
}

// ramp returns the colours of a heat map. For a ratio they are centred on 1, so
// that equal gains and losses look equally strong.
func (v *view) ramp(groups []group) ramp {
	values := convertAll(rowsOf(groups), func(row int) float64 { return v.y.mean[row] })
	isPositive := func(value float64) bool { return value > 0 }
	scale := axisScale{isLog: v.look.y.isLog() && slices.ContainsFunc(values, isPositive)}
	used := v.look.y.within(coverOf(values, scale.isLog, 0), scale.isLog)
	if !v.y.relative {
		return ramp{used, used, viridis, scale}
	}
	if scale.isLog {
		reach := max(used.high, 1/used.low)
		return ramp{span{1 / reach, reach}, used, blueToRed, scale}
	}
	reach := max(math.Abs(used.low-1), math.Abs(used.high-1))
	return ramp{span{1 - reach, 1 + reach}, used, blueToRed, scale}
}

// at gives a value beyond the colour bar the colour of the bar's end.
func (r ramp) at(value float64) color.NRGBA {
	value = min(max(value, r.used.low), r.used.high)
	x := min(max(r.scale.Normalize(r.low, r.high, value), 0), 0.9999) * float64(len(r.stops)-1)
	a, b := r.stops[int(x)], r.stops[int(x)+1]
	mix := func(a, b uint8) uint8 { return uint8(float64(a) + (x-math.Floor(x))*(float64(b)-float64(a))) }
	return color.NRGBA{mix(a.R, b.R), mix(a.G, b.G), mix(a.B, b.B), 255}
}

// digits formats a value with enough decimals to show a tenth of the range in
// use.
func (r ramp) digits(value float64) string {
	size := r.used.high - r.used.low
	if r.scale.isLog {
		size = max(math.Abs(value), r.used.low) / 10 // Then it is a hundredth of the value.
	}
	decimals := 1 - int(math.Floor(math.Log10(size)))
	return withoutNegativeZero(strconv.FormatFloat(value, 'f', min(max(0, decimals), 12), 64))
}

// cells draws a coloured cell for each row. It also writes the values into the
// cells, if there is room for all of them.
func (r ramp) cells(m *measure, rows []int, placeX, placeY func(int) float64) layer {
	style := textStyle(leastTextSize)
	style.XAlign, style.YAlign = draw.XCenter, draw.YCenter
	return func(c draw.Canvas, at func(x, y float64) vg.Point) {
		room := at(1, 1).Sub(at(0, 0))
		isTooWide := func(row int) bool { return !math.IsNaN(m.mean[row]) && style.Width(r.digits(m.mean[row]))+1 > room.X }
		hasRoom := room.Y >= leastTextSize+1 && !slices.ContainsFunc(rows, isTooWide)
		for _, row := range rows {
			x, y := placeX(row), placeY(row)
			if math.IsNaN(m.mean[row]) {
				continue
			}
			fill := r.at(m.mean[row])
			fillRectangle(c, fill, vg.Rectangle{Min: at(x-0.5, y-0.5), Max: at(x+0.5, y+0.5)})
			style.Color = ink
			if isDark(fill) {
				style.Color = white
			}
			if hasRoom {
				c.FillText(style, at(x, y).Add(vg.Point{Y: 0.5}), r.digits(m.mean[row]))
			}
		}
	}
}

// heatFigure draws one heat map for each series, above a shared colour bar.
func (v *view) heatFigure() *figure {
	x, y := v.axes[0], v.axes[1]
	groups := v.y.withoutBaseline(groupBy(v.rows, v.series))
	colors := v.ramp(groups)
	caption := fmt.Sprintf("%s. The table has the intervals.", v.y.label)
	marks := v.failureMarks(&v.y, rowsOf(groups), nil)
	layout := panels{caption: caption, keys: marks.keys(), count: len(groups), numbers: v.heatNumbers(groups)}
	f := v.panelFigure(layout, func(i int, first bool, size vg.Point) *plot.Plot {
		p := newPlot(onlyIf(v.series != nil, v.seriesName(groups[i].level)), x.label(), onlyIf(first, y.label()), size)
		placeX, placeY := x.setSlotAxis(&p.X, size.X, true), y.setSlotAxis(&p.Y, size.Y, false)
		p.Add(colors.cells(&v.y, groups[i].rows, placeX, placeY), marks.cellLayer(groups[i].rows, placeX, placeY))
		return p
	})
	if !marks.showsValues() {
		return f // No cell has a colour for the bar to explain.
	}
	barHeight := 38 + 10*vg.Length(lineCount(newBarPlot(v.y.label).X.Label.Text)-1)
	maps := f.draw
	f.height += barHeight
	f.draw = func(c draw.Canvas) {
		maps(draw.Crop(c, 0, 0, barHeight, 0))
		side := (c.Size().X - colorBarWidth) / 2
		colors.drawBar(draw.Crop(c, side, -side, 0, barHeight-6-c.Size().Y), v.y.label)
	}
	return f
}

const colorBarWidth = columnWidth - 60

func newBarPlot(label string) *plot.Plot {
	return newPlot("", label, "", vg.Point{X: colorBarWidth + labelsWidth})
}

func (r ramp) drawBar(c draw.Canvas, label string) {
	const strips = 64
	p := newBarPlot(label)
	p.HideY()
	p.X.Min, p.X.Max, p.X.Scale = r.used.low, r.used.high, r.scale
	p.Y.Min, p.Y.Max = 0, 1
	if r.scale.isLog {
		p.X.Tick.Marker = plot.TickerFunc(logTicks)
	}
	valueAt := func(strip float64) float64 { return r.scale.valueAt(r.used.low, r.used.high, strip/strips) }
	p.Add(layer(func(c draw.Canvas, at func(x, y float64) vg.Point) {
		for i := 0.0; i < strips; i++ {
			// Each strip runs to the end of the bar, and the next is drawn over
			// it. That leaves no seams between them.
			fillRectangle(c, r.at(valueAt(i+0.5)), vg.Rectangle{Min: at(valueAt(i), 0), Max: at(r.used.high, 1)})
		}
	}))
	thinTicks(&p.X, p.DataCanvas(c).Size().X)
	p.Draw(c)
}

// withoutNegativeZero drops the sign of a number that has been rounded to 0.
func withoutNegativeZero(digits string) string {
	if strings.Trim(digits, "-0.") == "" {
		return strings.TrimPrefix(digits, "-")
	}
	return digits
}
