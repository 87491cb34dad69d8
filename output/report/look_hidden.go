package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/output"
)

// This file finds the series of which a figure's ranges and scales leave no value to see.

// sides is a set of the sides of a frame. A value within the frame lies beyond none.
type sides uint8

const (
	belowRange sides = 1 << iota
	aboveRange
	// belowLog is for a value of 0 or less on a logarithmic axis.
	belowLog
	// yShift turns the sides of an x axis into those of a y axis.
	yShift = 3
)

// sidesOf returns the side beyond which all from low to high lies.
func (a axisLook) sidesOf(low, high float64) sides {
	switch bounds := a.bounds(); {
	case a.isLog() && high <= 0:
		return belowLog
	case high < bounds.low:
		return belowRange
	case low > bounds.high:
		return aboveRange
	}
	return 0
}

func (l look) sidesOf(e entry, n *numbers) sides {
	low, high := e.y, e.y
	if n.about.Kind == output.BoxKind {
		low, high = e.low, e.high
	}
	return l.x.sidesOf(e.x.Number, e.x.Number) | l.y.sidesOf(low, high)<<yShift
}

// causeOf names what has put values beyond some sides.
func causeOf(beyond sides) string {
	var causes []string
	for i, axis := range []string{"x", "y"} {
		own := beyond >> (i * yShift)
		if own&(belowRange|aboveRange) != 0 {
			causes = append(causes, axis+"_range")
		}
		if own&belowLog != 0 {
			causes = append(causes, "the logarithmic "+axis+" axis")
		}
	}
	return strings.Join(causes, " and ")
}

// hiddenNotes says so if no value of the figure is within the frame, and otherwise names the series that have none there.
func (l look) hiddenNotes(n *numbers) []string {
	var names []string
	beyond, isShown := map[string]sides{}, map[string]bool{}
	for _, e := range n.entries {
		if math.IsNaN(e.y) || n.about.Roles[e.series] != "" {
			continue
		}
		if _, isKnown := beyond[e.series]; !isKnown {
			names = append(names, e.series)
		}
		own := l.sidesOf(e, n)
		beyond[e.series] |= own
		isShown[e.series] = isShown[e.series] || own == 0
	}
	var hidden []string
	var all sides
	for _, name := range names {
		if !isShown[name] {
			hidden = append(hidden, fmt.Sprintf("%q", name))
			all |= beyond[name]
		}
	}
	switch len(hidden) {
	case 0:
		return nil
	case len(names):
		return []string{fmt.Sprintf("all values are cut off by %s; %s", causeOf(all), extentOf(n, all))}
	}
	return []string{fmt.Sprintf("all values of %s are cut off by %s", strings.Join(hidden, ", "), causeOf(all))}
}

// extentOf says where the values are, along each axis that has cut some off.
func extentOf(n *numbers, beyond sides) string {
	var extents []string
	for i, values := range [][]float64{n.xValues(), n.yValues(false)} {
		if beyond>>(i*yShift)&(belowRange|aboveRange|belowLog) != 0 {
			s := emptySpan()
			s.include(values...)
			extents = append(extents, fmt.Sprintf("%c goes from %.4g to %.4g", "xy"[i], s.low, s.high))
		}
	}
	return strings.Join(extents, ", and ")
}

// hidesBound reports whether a figure has a bound, of which nothing is within the frame. A line between two values
// may cross the frame, unless both lie beyond the same side.
func (l look) hidesBound(n *numbers) bool {
	bound := slices.DeleteFunc(slices.Clone(n.entries), func(e entry) bool { return n.about.Roles[e.series] != boundRole })
	for i, e := range bound {
		beyond := l.sidesOf(e, n)
		if i > 0 && n.about.Kind == output.LineKind && bound[i-1].series == e.series && bound[i-1].panel == e.panel {
			beyond &= l.sidesOf(bound[i-1], n)
		}
		if beyond == 0 {
			return false
		}
	}
	return len(bound) > 0
}
