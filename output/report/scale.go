package report

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/rtsweep/rtsweep/output"
)

// label names a dimension on an axis.
func (d *dimension) label() string {
	if d.caption != "" || !d.numeric() && len(d.params) > 1 {
		return d.caption
	}
	text, _ := d.labels.OfName(d.params[0].Name)
	return cmp.Or(printable(text), quantity(d.params[0].Column))
}

// slots lays out an axis that gives each level the same room, called its slot.
// levels holds the level in each slot, and slotOf holds the slot of each level.
func (d *dimension) slots() (levels, slotOf []int) {
	levels, slotOf = make([]int, len(d.levels)), make([]int, len(d.levels))
	for i := range levels {
		levels[i] = i
	}
	if d.numeric() {
		slices.SortFunc(levels, func(a, b int) int { return cmp.Compare(d.levels[a].number, d.levels[b].number) })
	}
	for slot, level := range levels {
		slotOf[level] = slot
	}
	return levels, slotOf
}

// setSlotAxis sets up an axis of slots, and labels as many slots as there is
// room for. It returns a function that gives a row's position on the axis.
func (d *dimension) setSlotAxis(axis *plot.Axis, length vg.Length, horizontal bool) func(row int) float64 {
	levels, slotOf := d.slots()
	labels, numeric := d.shortLabels(), d.numeric()
	if numeric {
		for slot, number := range d.distinctNumbers(levels) {
			l := d.levels[levels[slot]]
			labels[slot] = cmp.Or(onlyIf(l.isLabelled, l.label), number)
		}
	}
	room := (length - labelsWidth) / vg.Length(len(levels))
	needed := vg.Length(nameLineHeight)
	switch {
	case !horizontal:
		labels = foldedAll(labels, maxNameLength) // The panel grows to hold their lines.
	case numeric && !slices.ContainsFunc(d.levels, func(l level) bool { return l.isLabelled }):
		needed = widestOf(labels) + 4
	default:
		turnNames(&axis.Tick.Label, labels, room)
	}
	var ticks plot.ConstantTicks
	every := int(math.Ceil(float64(needed / room)))
	for slot := (len(levels) - 1) % every; slot < len(levels); slot += every {
		ticks = append(ticks, plot.Tick{Value: float64(slot), Label: labels[slot]})
	}
	axis.Min, axis.Max = -0.5, float64(len(levels))-0.5
	axis.Tick.Marker = ticks
	return func(row int) float64 { return float64(slotOf[d.levelOf[row]]) }
}

// A name on an axis takes nameLineHeight for each of its lines. It is folded if it is longer than maxNameLength.
const (
	nameSize       = 7.5
	nameLineHeight = 8.5
	maxNameLength  = 90
)

func widestOf(names []string) (widest vg.Length) {
	for _, name := range names {
		widest = max(widest, textStyle(nameSize).Width(name))
	}
	return widest
}

func foldedAll(names []string, width vg.Length) []string {
	return convertAll(names, func(name string) string { return folded(name, nameSize, width) })
}

// turnNames fits whole names under a horizontal axis. They stay level if their
// words fit their slots. Otherwise they are slanted, or upright if a slanted
// one would leave the panel or touch the next. Rather than that, a word is
// broken at its hyphens.
func turnNames(style *text.Style, names []string, room vg.Length) {
	const slant = math.Pi / 5
	sin, cos := math.Sincos(slant)
	canSlant := room*vg.Length(sin) >= nameLineHeight
	for slot, name := range names {
		length, roomAtLeft := style.Width(name), (vg.Length(slot)+0.5)*room+labelsWidth/2
		canSlant = canSlant && length <= 1.5*maxNameLength && length*vg.Length(cos)+nameLineHeight <= roomAtLeft
	}
	switch {
	case fitLevel(names, room, " ") || !canSlant && fitLevel(names, room, " -"):
		copy(names, foldedAll(names, room-4))
	case canSlant:
		style.Rotation, style.XAlign, style.YAlign = slant, draw.XRight, draw.YTop
	default:
		style.Rotation, style.XAlign, style.YAlign = math.Pi/2, draw.XRight, draw.YCenter
		for slot, name := range names {
			names[slot] = foldedInto(name, nameSize, maxNameLength/1.5, max(1, int(room/nameLineHeight)))
		}
	}
}

// fitLevel reports whether names fit their slots in a few lines, if each line ends after one of some characters.
func fitLevel(names []string, room vg.Length, breaks string) bool {
	const mostLines = 4
	return !slices.ContainsFunc(names, func(name string) bool {
		lines := strings.Split(folded(name, nameSize, room-4), "\n")
		for _, line := range lines[:len(lines)-1] {
			if !strings.Contains(name, line+" ") && !strings.Contains(breaks, line[len(line)-1:]) {
				return true
			}
		}
		return len(lines) > mostLines
	})
}

// isLogarithmic reports whether the dimension is numeric, and most of its
// values would crowd at the low end of a linear axis.
func (d *dimension) isLogarithmic() bool {
	if !d.numeric() {
		return false
	}
	levels, _ := d.slots()
	numberAt := func(slot int) float64 { return d.levels[levels[slot]].number }
	low, middle, high := numberAt(0), numberAt(len(levels)/2), numberAt(len(levels)-1)
	return low > 0 && high >= 16*low && middle-low < 0.25*(high-low)
}

// setAxis sets up an x axis of numbers, or of slots if the dimension is not
// numeric. It returns a function that gives a row's position on the axis.
func (d *dimension) setAxis(axis *plot.Axis, length vg.Length) func(row int) float64 {
	if !d.numeric() {
		return d.setSlotAxis(axis, length, true)
	}
	levels, _ := d.slots()
	low, high := d.levels[levels[0]].number, d.levels[levels[len(levels)-1]].number
	axis.Min, axis.Max = span{low, high}.padded(0.04)
	if d.isLogarithmic() {
		margin := math.Pow(high/low, 0.04)
		axis.Scale, axis.Tick.Marker = axisScale{isLog: true}, plot.TickerFunc(logTicks)
		axis.Min, axis.Max = low/margin, high*margin
	}
	if len(levels) <= 8 && d.params[0].Type == output.Int {
		var ticks plot.ConstantTicks
		for _, l := range d.levels {
			ticks = append(ticks, plot.Tick{Value: l.number, Label: shortNumber(l.number)})
		}
		axis.Tick.Marker = ticks
	}
	return func(row int) float64 { return d.levels[d.levelOf[row]].number }
}

// distinctNumbers returns labels for sorted levels. A number with up to four
// digits is written exactly. Longer numbers, such as 0.0316228 from a log
// range, get only as many digits as it takes to tell the levels apart.
func (d *dimension) distinctNumbers(levels []int) (labels []string) {
	for digits := 2; digits < 18 && len(slices.Compact(slices.Clone(labels))) < len(levels); digits++ {
		labels = nil
		for _, level := range levels {
			number := d.levels[level].number
			label := rounded(number, digits)
			if short, _ := strconv.ParseFloat(shortNumber(number), 64); short == number {
				label = shortNumber(number)
			}
			labels = append(labels, label)
		}
	}
	return labels
}

func shortNumber(number float64) string { return rounded(number, 4) }

func rounded(number float64, digits int) string {
	near, _ := strconv.ParseFloat(strconv.FormatFloat(number, 'g', digits, 64), 64)
	return strconv.FormatFloat(near, 'g', -1, 64)
}
