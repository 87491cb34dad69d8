package report

import (
	"fmt"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// minHeatLevels is the fewest values of each of two parameters that make a heat map.
const minHeatLevels = 5

func (v *view) heatFits() bool {
	fits := func(d *dimension) bool { return d.numeric() && !d.sampled && len(d.levels) >= minHeatLevels }
	return len(v.axes) == 2 && fits(v.axes[0]) && fits(v.axes[1]) && (!v.forced || len(v.axes[1].levels) > maxPanels) &&
		len(groupBy(v.rows, v.series)) <= maxPanels
}

// A ramp colours the values of a span.
type ramp struct {
	span
	stops []color.NRGBA
}

func (v *view) ramp() ramp {
	low, high := v.yRange(false)
	if !v.y.relative {
		return ramp{span{low, high}, []color.NRGBA{rgb(0x440154), rgb(0x3b528b), rgb(0x21918c), rgb(0x5ec962), rgb(0xfde725)}} // viridis
	}
	reach := max(math.Abs(low-1), math.Abs(high-1))
	return ramp{span{1 - reach, 1 + reach}, []color.NRGBA{rgb(0x2166ac), rgb(0x92c5de), rgb(0xf2f2f2), rgb(0xf4a582), rgb(0xb2182b)}}
}

func (r ramp) at(value float64) color.NRGBA {
	x := min(max((value-r.low)/(r.high-r.low), 0), 0.9999) * float64(len(r.stops)-1)
	a, b := r.stops[int(x)], r.stops[int(x)+1]
	mix := func(a, b uint8) uint8 { return uint8(float64(a) + (x-math.Floor(x))*(float64(b)-float64(a))) }
	return color.NRGBA{mix(a.R, b.R), mix(a.G, b.G), mix(a.B, b.B), 255}
}

func (v *view) heatFigure() *figure {
	x, y, colors, panels := v.axes[0], v.axes[1], v.ramp(), groupBy(v.rows, v.series)
	if len(panels) > 1 && v.y.relative {
		// The baseline's own map would be blank.
		others := slices.DeleteFunc(slices.Clone(panels), func(g group) bool {
			return !slices.ContainsFunc(g.rows, func(row int) bool { return v.y.mean[row] != 1 })
		})
		if len(others) > 0 {
			panels = others
		}
	}
	caption := fmt.Sprintf("Mean %s. The table has the intervals.", v.y.label)
	f := panelFigure("", caption, nil, len(panels), func(i int, first bool, size vg.Point) *plot.Plot {
		p := newPlot(onlyIf(v.series != nil, v.seriesName(panels[i].level)), x.label(), onlyIf(first, y.label()), size)
		placeX, placeY := x.setSlotAxis(&p.X, size.X, true), y.setSlotAxis(&p.Y, size.Y, false)
		p.Add(layer(func(c draw.Canvas, at func(x, y float64) vg.Point) {
			for _, row := range panels[i].rows {
				if x, y := placeX(row), placeY(row); !math.IsNaN(v.y.mean[row]) {
					fillRectangle(c, colors.at(v.y.mean[row]), vg.Rectangle{Min: at(x-0.5, y-0.5), Max: at(x+0.5, y+0.5)})
				}
			}
		}))
		return p
	})
	const barHeight = 38
	maps := f.draw
	f.height += barHeight
	f.draw = func(c draw.Canvas) {
		maps(draw.Crop(c, 0, 0, barHeight, 0))
		side := (c.Size().X - columnWidth + 60) / 2
		colors.drawBar(draw.Crop(c, side, -side, 0, barHeight-6-c.Size().Y), v.y.label)
	}
	return f
}

func (r ramp) drawBar(c draw.Canvas, label string) {
	p := newPlot("", label, "", c.Size())
	p.HideY()
	p.X.Min, p.X.Max, p.Y.Min, p.Y.Max = r.low, r.high, 0, 1
	p.Add(layer(func(c draw.Canvas, at func(x, y float64) vg.Point) {
		for i := range 64 {
			// Each strip runs to the end, so that no seams show between them.
			value := r.low + float64(i)/64*(r.high-r.low)
			fillRectangle(c, r.at(value+(r.high-r.low)/128), vg.Rectangle{Min: at(value, 0), Max: at(r.high, 1)})
		}
	}))
	p.Draw(c)
}
