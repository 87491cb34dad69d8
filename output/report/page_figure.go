package report

import (
	"cmp"
	"encoding/base64"
	"html/template"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot/vg"
)

// This file prepares a figure for the page: its images, and what page/figure.js needs to make them respond.

// layoutUnit is the number of parts into which the script's data divides a figure's width and its height.
const layoutUnit = 10_000

// A legendData says which curves one version of a figure has, and where their keys are.
type legendData struct {
	Curves []string `json:"curves"`
	Keys   [][]any  `json:"keys"`
}

type tipData struct {
	Title   string   `json:"title"`
	Lines   []string `json:"lines,omitempty"`
	Of      int      `json:"of"`
	Reading *reading `json:"reading,omitempty"`
	Point   int      `json:"point"`
}

// figureTips collects what the page says about the spots of a figure. Spots that show the same value share a tip, as
// in the panels of a scatter plot, and in the version for a phone.
type figureTips struct {
	Quantities []quantityData `json:"quantities"`
	Tips       []tipData      `json:"tips"`
	Spots      [][][4]int     `json:"spots"`

	points pointIndex
	meters []*meter
	known  map[tipKey]int
}

type tipKey struct {
	row, of int
	text    string
}

// prepareForPage draws the images that the page embeds, and encodes their data.
func (f *shownFigure) prepareForPage(points pointIndex) error {
	versions := []*figure{f.figure}
	if f.Wide {
		versions = append(versions, f.narrow)
	}
	tips := &figureTips{points: points, known: map[tipKey]int{}, Quantities: []quantityData{}}
	var legends []legendData
	for i, version := range versions {
		c, err := version.drawForPage()
		if err != nil {
			return err
		}
		if i == 0 {
			f.SVG = template.URL(embedded(c.svg()))
		} else {
			f.Narrow = template.Srcset(embedded(c.svg()))
		}
		legends = append(legends, c.legend())
		tips.addSpots(c)
	}
	legendBlock, legendErr := newDataBlock(f.ID+"-legend", legends)
	tipsBlock, tipsErr := newDataBlock(f.ID+"-tips", tips)
	f.Data = []dataBlock{legendBlock, tipsBlock}
	return cmp.Or(legendErr, tipsErr)
}

// embedded returns an SVG as a data URL for an image. Inside an image, a
// browser runs no script and fetches nothing.
func embedded(svg []byte) string {
	return "data:image/svg+xml;base64," + base64.StdEncoding.EncodeToString(svg)
}

func inLayoutUnits(length, whole vg.Length) int {
	return int(math.Round(float64(length / whole * layoutUnit)))
}

// fromTopLeft returns a place as the script counts it.
func (c *pageCanvas) fromTopLeft(at vg.Point) (x, y int) {
	return inLayoutUnits(at.X, c.size.X), inLayoutUnits(c.size.Y-at.Y, c.size.Y)
}

// legend leaves out the keys of curves that the figure does not draw.
func (c *pageCanvas) legend() legendData {
	l := legendData{Curves: append([]string{}, c.curves...), Keys: [][]any{}}
	for _, k := range c.keys {
		if curve := slices.Index(c.curves, k.curve); curve >= 0 {
			left, top := c.fromTopLeft(vg.Point{X: k.area.Min.X, Y: k.area.Max.Y})
			width, height := inLayoutUnits(k.area.Size().X, c.size.X), inLayoutUnits(k.area.Size().Y, c.size.Y)
			l.Keys = append(l.Keys, []any{curve, printable(k.label), left, top, width, height})
		}
	}
	return l
}

func (t *figureTips) addSpots(c *pageCanvas) {
	spots := make([][4]int, len(c.spots))
	for i, s := range c.spots {
		x, y := c.fromTopLeft(s.at)
		spots[i] = [4]int{x, y, slices.Index(c.curves, s.curve), t.tipOf(s)}
	}
	t.Spots = append(t.Spots, spots)
}

// tipOf returns the index of a spot's tip, which it adds if it is new.
func (t *figureTips) tipOf(s spot) int {
	key := tipKey{s.row, t.meterOf(s), s.title + "\n" + strings.Join(s.lines, "\n")}
	if index, isKnown := t.known[key]; isKnown {
		return index
	}
	tip := tipData{Title: printable(s.title), Lines: convertAll(s.lines, printable), Of: key.of, Point: -1}
	if tip.Title == "" {
		tip.Title = s.view.placeOf(s.row)
	}
	if s.of != nil {
		tip.Point = t.points.at(s.view, s.row)
		tip.Reading = new(t.meters[key.of].read(s.row))
	}
	t.known[key] = len(t.Tips)
	t.Tips = append(t.Tips, tip)
	return len(t.Tips) - 1
}

// meterOf returns the index of the meter of a spot's measure, which it adds if it is new. It returns -1 for no measure.
func (t *figureTips) meterOf(s spot) int {
	if s.of == nil {
		return -1
	}
	index := slices.IndexFunc(t.meters, func(m *meter) bool { return m.of.name == s.of.name })
	if index < 0 {
		index = len(t.meters)
		t.meters = append(t.meters, s.view.meterOf(s.of))
		t.Quantities = append(t.Quantities, t.meters[index].quantityData)
	}
	return index
}
