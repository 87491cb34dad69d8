package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/rtsweep/rtsweep/output"
)

// This file gives the page the numbers of a study's other metrics, so that a reader can choose one. An image of each
// would make the page too large and too slow to write. So page/chart.js draws them, on a layout that all of them share.

// maxMetricBytes limits those numbers, for all studies together. It has room for all the metrics of the built-in model
// at several thousand points.
const maxMetricBytes = 4 << 20

type studyLayout struct {
	Kind      string      `json:"kind"`
	Axes      []axisData  `json:"axes"`
	Curves    []curveData `json:"curves"`
	HasSeries bool        `json:"hasSeries"`
	Note      string      `json:"note"`
	Rows      [][]int     `json:"rows"`
}

type axisData struct {
	Name   string    `json:"name"`
	Label  string    `json:"label"`
	Values []string  `json:"values"`
	Titles []string  `json:"titles"`
	Places []float64 `json:"places"`
	Ticks  [][2]any  `json:"ticks"`
}

type curveData struct {
	Label    string `json:"label"`
	Title    string `json:"title"`
	Color    string `json:"color"`
	Dashes   string `json:"dashes"`
	Marker   string `json:"marker"`
	IsHollow bool   `json:"isHollow"`
}

type metricData struct {
	Quantity  quantityData `json:"quantity"`
	Basis     string       `json:"basis"`
	IsRatio   bool         `json:"isRatio"`
	Footnotes string       `json:"footnotes"`
	Command   string       `json:"command"`
	Readings  []reading    `json:"readings"`
}

// prepareMetrics lists the metrics that a reader can choose in a section, and encodes their numbers.
func (s *section) prepareMetrics(v *view, points pointIndex) error {
	block, err := newDataBlock(s.ID+"-layout", v.studyLayout(points))
	if err != nil {
		return err
	}
	s.Data = []dataBlock{block}
	room := maxMetricBytes * len(v.points.rows) / max(1, v.points.Summary.Rows())
	choices := v.metricChoices()
	var packer packer
	for i, chosen := range choices {
		if block, err = packer.newBlock(fmt.Sprintf("%s-metric-%d", s.ID, i), chosen.metricData()); err != nil {
			return err
		}
		if room -= len(block.JSON); room < 0 && i > 0 {
			s.MetricsLeftOut = len(choices) - i
			break
		}
		s.Data = append(s.Data, block)
		s.Metrics = append(s.Metrics, printable(chosen.y.label))
	}
	return nil
}

// metricChoices returns a view of each measure that has values. The view itself comes first.
func (v *view) metricChoices() []*view {
	choices := []*view{v}
	for _, metric := range v.Manifest.AllMetrics() {
		for _, name := range []string{metric.Name, metric.Name + output.RatioSuffix} {
			m, err := v.findMeasure(name)
			if err != nil || m.name != name || name == v.y.name || !v.hasValues(m.mean) {
				continue
			}
			other := *v
			other.y, other.trouble, other.bound = m, nil, nil
			// Only a metric with a ratio is shown with its trouble, and that is slow to find.
			if !metric.Ratio || other.chooseMeasure(name) == nil {
				choices = append(choices, &other)
			}
		}
	}
	return choices
}

// metricData returns the readings of the view's measure.
func (v *view) metricData() metricData {
	meter := v.meterOf(&v.y)
	marks := markTally{seen: v.y.lossOver(v.rows)}
	data := metricData{Quantity: meter.quantityData, Basis: v.basis(), IsRatio: v.y.relative}
	data.Footnotes = strings.Join(slices.Concat(v.repeatNotes(), marks.footnotes(false)), " ")
	if v.PageCommands.Figure != nil {
		data.Command = v.PageCommands.Figure(v.y.name)
	}
	data.Readings = make([]reading, len(v.rows))
	for i, row := range v.rows {
		data.Readings[i] = meter.read(row)
	}
	return data
}

// chartKind returns the kind of figure that [view.figures] chooses. Dots with whiskers stand in for bars.
func (v *view) chartKind() string {
	switch {
	case len(v.axes) == 0:
		return "points"
	case v.heatFits():
		return "heat"
	case v.scatters():
		return "scatter"
	case v.listFits():
		return "list"
	case v.axes[0].numeric():
		return "line"
	}
	return "points"
}

func (v *view) studyLayout(points pointIndex) studyLayout {
	layout := studyLayout{Kind: v.chartKind(), HasSeries: v.series != nil, Axes: []axisData{}, Rows: [][]int{}}
	layout.Note = strings.Join(v.repeatNotes(), " ")
	for i := range v.axes {
		layout.Axes = append(layout.Axes, v.axisData(i, layout.Kind))
	}
	for level := range v.bySeries().levels {
		layout.Curves = append(layout.Curves, v.curveData(level))
	}
	for _, row := range v.rows {
		cells := []int{v.bySeries().levelOf[row], points.at(v, row)}
		for _, d := range v.axes {
			cells = append(cells, d.levelOf[row])
		}
		layout.Rows = append(layout.Rows, cells)
	}
	return layout
}

// axisData lays out one of the view's axes as a figure of some kind would, in a panel as wide as a column.
func (v *view) axisData(index int, kind string) axisData {
	const length = columnWidth - 16
	d := v.axes[index]
	data := axisData{Name: headerOf(v.axes)[index], Label: printable(d.label()), Ticks: [][2]any{}}
	for level := range d.levels {
		data.Values = append(data.Values, d.levels[level].label)
		data.Titles = append(data.Titles, d.title(level))
	}
	axis := &newPlot("", "", "", vg.Point{X: length, Y: length}).X
	var place func(row int) float64
	switch {
	case kind == "heat":
		place = d.setSlotAxis(axis, length*vg.Length(3-index)/3, index == 0)
	case kind == "list" && index == 0:
		place, data.Label = d.setListAxis(axis), ""
	default:
		place = d.setAxis(axis, length)
	}
	shareOf := func(value float64) float64 { return math.Round(axis.Norm(value)*layoutUnit) / layoutUnit }
	data.Places = make([]float64, len(d.levels))
	for _, row := range v.rows {
		data.Places[d.levelOf[row]] = shareOf(place(row))
	}
	for _, tick := range axis.Tick.Marker.Ticks(axis.Min, axis.Max) {
		if tick.Label != "" {
			data.Ticks = append(data.Ticks, [2]any{shareOf(tick.Value), tick.Label})
		}
	}
	return data
}

// setListAxis sets up an upright axis with a line for each level, the first at the top.
func (d *dimension) setListAxis(axis *plot.Axis) func(row int) float64 {
	var ticks plot.ConstantTicks
	for level, label := range d.shortLabels() {
		ticks = append(ticks, plot.Tick{Value: float64(-level), Label: label})
	}
	axis.Min, axis.Max, axis.Tick.Marker = 0.5-float64(len(ticks)), 0.5, ticks
	return func(row int) float64 { return float64(-d.levelOf[row]) }
}

func (v *view) curveData(level int) curveData {
	p := v.pen(level)
	data := curveData{Color: svgColor(p.color), Dashes: strings.Join(convertAll(p.dashes, svgLength), " ")}
	if v.series != nil {
		data.Label, data.Title = printable(v.seriesName(level)), v.series.title(level)
	}
	data.Label = cmp.Or(data.Label, printable(v.study.Name))

	// The marker is traced upside down, since the script's y axis points down.
	c := &pageCanvas{}
	p.mark(draw.Canvas{Canvas: c}, vg.Point{}, 1)
	if traced := c.pending; traced.starts != nil {
		for i := range traced.steps {
			traced.steps[i].dy *= -1
		}
		data.Marker = "M" + svgPoint(vg.Point{X: traced.starts[0].X, Y: -traced.starts[0].Y}) + svgSteps(traced.steps)
		data.IsHollow = !traced.look.isFilled
	}
	return data
}
