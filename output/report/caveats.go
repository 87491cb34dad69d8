package report

// A mean can look exact though some of its runs overheated, or their searches were capped. This file marks such
// values: in a table with a count, as in "50.00 capped=20", and in a figure with an outline around the dot.

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/rtsweep/rtsweep/output"
)

// A caveat is one reason not to take the values of some rows as they stand.
type caveat struct {
	// word marks a cell, and phrase explains it. The phrase follows "some", as in "some runs overheated".
	word, phrase string
	// shareAt returns the share of a row's runs that are concerned. It may return NaN for none.
	shareAt func(row int) float64
	// isCounted says that the share times the row's runs is a count, which it is not for pooled rows.
	isCounted bool
	// outline goes around a dot. If it is nil, figures do not show the caveat.
	outline *polygon
}

// The outlines differ in shape from each other, from the ring of trouble and from the box of failed runs.
var (
	diamondOutline  = &polygon{corners: 4, hollow: true}
	triangleOutline = &polygon{corners: 3, firstCornerDeg: 90, hollow: true}
	shapeNames      = map[*polygon]string{diamondOutline: "diamond", triangleOutline: "triangle"}
)

const inBaseline = " in the baseline"

// caveatsOf returns those that may concern a measure.
func (v *view) caveatsOf(m *measure) (all []caveat) {
	add := func(word, phrase string, outline *polygon, shareAt func(int) float64) {
		all = append(all, caveat{word, phrase, shareAt, v.study.Pooled == "", outline})
	}
	// In a ratio, the runs of the baseline count as much as the row's own, and the baseline may not be shown.
	addWithBaseline := func(word, phrase string, outline *polygon, shares []float64) {
		add(word, phrase, outline, func(row int) float64 { return valueAt(shares, row) })
		if baselineOf := m.baselineOf; baselineOf != nil {
			add("baseline-"+word, phrase+inBaseline, outline, func(row int) float64 {
				if partner, isPaired := baselineOf[row]; isPaired && partner != row {
					return valueAt(shares, partner)
				}
				return 0
			})
		}
	}
	if v.study.Threshold != nil && v.Manifest.FollowsThreshold(m.metric.Name) {
		addWithBaseline("capped", "searches were capped", triangleOutline, v.column(output.CappedMetric+output.MeanSuffix))
		monotone := v.column(output.MonotoneMetric + output.MeanSuffix)
		add("non-monotone", "searches were not monotone", nil, func(row int) float64 { return 1 - valueAt(monotone, row) })
	}
	for i := range v.Manifest.Metrics {
		if other := &v.Manifest.Metrics[i]; other.TroubleIfTrue != "" && other.Name != m.metric.Name {
			addWithBaseline(other.Name, "runs "+other.TroubleIfTrue, diamondOutline, v.column(other.Name+output.MeanSuffix))
		}
	}
	return all
}

// caveatColumns names the columns of the summary that show a caveat at some row.
func (s *Sweep) caveatColumns() (names []string) {
	add := func(metric string, isConcerned func(share float64) bool) {
		column := s.Summary.Index(metric + output.MeanSuffix)
		if column >= 0 && slices.ContainsFunc(s.Summary.Numbers[column], isConcerned) {
			names = append(names, metric+output.MeanSuffix)
		}
	}
	isPositive := func(share float64) bool { return share > 0 }
	if s.Manifest.HasThreshold() {
		add(output.CappedMetric, isPositive)
		add(output.MonotoneMetric, func(share float64) bool { return share < 1 })
	}
	for _, metric := range s.Manifest.Metrics {
		if metric.TroubleIfTrue != "" {
			add(metric.Name, isPositive)
		}
	}
	return names
}

func (c caveat) concerns(row int) bool { return c.shareAt(row) > 0 }

// caveatMarks returns what follows a value in a cell, such as " capped=3 non-monotone=1".
func (m *measure) caveatMarks(row int) (text string) {
	for _, c := range m.caveats {
		if c.concerns(row) && c.isCounted {
			text += fmt.Sprintf(" %s=%.0f", c.word, math.Round(c.shareAt(row)*valueAt(m.runs, row)))
		} else if c.concerns(row) {
			text += " " + c.word
		}
	}
	return text
}

// withCaveatFootnotes adds a line for each mark of a row that the lines do not yet explain.
func (m *measure) withCaveatFootnotes(lines []string, row int) []string {
	for _, c := range m.caveats {
		if !c.concerns(row) {
			continue
		}
		if line := c.word + ": some " + c.phrase + "."; !slices.Contains(lines, line) {
			lines = append(lines, line)
		}
	}
	return lines
}

// outlinedRows returns those of some rows that have a dot, and around it the outline of a caveat.
func (m *measure) outlinedRows(c caveat, rows []int) []int {
	isPlain := func(row int) bool { return c.outline == nil || !c.concerns(row) || math.IsNaN(valueAt(m.mean, row)) }
	return slices.DeleteFunc(slices.Clone(rows), isPlain)
}

// caveatKeys returns an entry of the legend for each outline that some rows get.
func (m *measure) caveatKeys(rows []int) (keys []key) {
	for _, c := range m.caveats {
		if len(m.outlinedRows(c, rows)) == 0 {
			continue
		}
		// A caveat and its twin for the baseline share an outline, and so an entry.
		own, isOfBaseline := strings.CutSuffix("some "+c.phrase, inBaseline)
		place := slices.IndexFunc(keys, func(k key) bool { return strings.HasPrefix(k.label, own) })
		if place < 0 {
			place = len(keys)
			keys = append(keys, key{own, func(on draw.Canvas, at vg.Point) { c.draw(on, at, 3) }})
		}
		if isOfBaseline {
			keys[place].label = own + " here or" + inBaseline
		}
	}
	return keys
}

// drawCaveats outlines the dots of some rows.
func (f *failureMarks) drawCaveats(on draw.Canvas, rows []int, centreOf func(row int) vg.Point) {
	for _, c := range f.of.caveats {
		for _, row := range f.of.outlinedRows(c, rows) {
			end := onCurve(on, f.curveAt(row))
			c.draw(on, centreOf(row), f.boxRadius+0.6)
			end()
		}
	}
}

func (c caveat) draw(on draw.Canvas, centre vg.Point, radius vg.Length) {
	// The white line inside keeps the outline visible on a dark bar or cell.
	pen{color: white, marker: *c.outline}.mark(on, centre, radius-0.8)
	pen{color: red, marker: *c.outline}.mark(on, centre, radius)
}

// overGroups returns the caveat of bars that each stand for a group of rows, at the group's first row.
func (c caveat) overGroups(groups []group) caveat {
	shares := map[int]float64{}
	for _, g := range groups {
		if slices.ContainsFunc(g.rows, c.concerns) {
			shares[g.rows[0]] = 1
		}
	}
	c.shareAt, c.isCounted = func(row int) float64 { return shares[row] }, false
	return c
}

// An outlineData tells the page's own charts of one caveat.
type outlineData struct {
	Shape  string `json:"shape"`
	Phrase string `json:"phrase"`
}

// outlinesAt returns the caveats of a row that figures show.
func (m *measure) outlinesAt(row int) (outlines []outlineData) {
	for _, c := range m.caveats {
		if c.outline != nil && c.concerns(row) {
			outlines = append(outlines, outlineData{shapeNames[c.outline], printable(c.phrase)})
		}
	}
	return outlines
}
