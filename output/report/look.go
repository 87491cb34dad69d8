package report

import (
	"cmp"
	"fmt"
	"slices"

	"gonum.org/v1/plot"

	"github.com/rtsweep/rtsweep/output"
)

// A look is what a spec asks of a figure's axes and legend. It is applied to
// the finished panels, and learns what they show from the figure's numbers. So
// it works for every kind of figure.
type look struct {
	x, y   axisLook
	legend string
}

func lookOf(named *output.Figure) look {
	return look{axisLook{"x", named.XScale, named.XRange}, axisLook{"y", named.YScale, named.YRange}, named.Legend}
}

// hasNumbersAlongX reports whether the figure has one x axis, on which a value's place follows from its size.
func (n *numbers) hasNumbersAlongX() bool {
	if n.about.Kind == "scatter" && n.about.XLabel == "" {
		return false
	}
	return n.xType != output.Text && !slices.Contains([]string{"points", "list", "bar", "box", "heat"}, n.about.Kind)
}

func (n *numbers) xValues() []float64 {
	return convertAll(n.entries, func(e entry) float64 { return e.x.Number })
}

// yValues returns the values that are drawn, and with intervals also the ends of those.
func (n *numbers) yValues(intervals bool) (values []float64) {
	for _, e := range n.entries {
		values = append(values, e.y)
		if intervals {
			values = append(values, e.low, e.high)
		}
	}
	return values
}

// fittedTo returns what is left of the look when all that does not suit a
// figure is taken out. It adds notes on that to the numbers, and describes the
// rest there. The sentences are for the caption.
func (l look) fittedTo(n *numbers) (_ look, sentences []string) {
	if l.x.isAsked() && !n.hasNumbersAlongX() {
		n.notes = append(n.notes, "x_scale and x_range have no effect, as the figure has no single x axis of numbers")
		l.x = axisLook{}
	}
	if l.x.isAsked() {
		sentences = append(sentences, l.x.fitTo(n.xValues(), n)...)
	}
	if l.y.isAsked() {
		// The whiskers of a box end at values of runs, and are no intervals.
		sentences = append(sentences, l.y.fitTo(n.yValues(n.about.Kind == output.BoxKind), n)...)
	}
	if l.x.isAsked() || l.y.isAsked() {
		for _, note := range l.hiddenNotes(n) {
			n.notes = append(n.notes, note)
			sentences = append(sentences, "A"+note[1:]+".")
		}
	}
	if l.x.scale != "" || l.x.bounds().low <= 0 && l.x.ends != nil && l.x.ends.Low != nil {
		n.about.XScale = onlyIf(l.x.isLog(), output.LogScale)
	}
	n.about.YScale = onlyIf(l.y.isLog(), output.LogScale)
	n.about.XRange, n.about.YRange, n.about.Legend = l.x.ends, l.y.ends, l.legend
	return l, sentences
}

// fitTo returns a sentence for each kind of value that the axis cannot show.
// If it could show none on a logarithmic scale, it makes the scale linear.
func (a *axisLook) fitTo(values []float64, n *numbers) (sentences []string) {
	var positive, others, outside int
	bounds := a.bounds()
	for _, value := range values {
		if value > 0 {
			positive++
		}
		if a.isLog() && value <= 0 {
			others++
		} else if value < bounds.low || value > bounds.high {
			outside++
		}
	}
	if others > 0 {
		note := fmt.Sprintf("the logarithmic %s axis cannot show %s of 0 or less", a.name, countOfValues(others))
		if positive == 0 {
			a.scale = output.LinearScale
			note = fmt.Sprintf("the %s axis is not logarithmic, as no value is above 0", a.name)
		}
		n.notes = append(n.notes, note)
		sentences = append(sentences, "T"+note[1:]+".")
	}
	if outside > 0 {
		sentences = append(sentences, fmt.Sprintf("The range of %s cuts off %s.", a.name, countOfValues(outside)))
	}
	return sentences
}

func countOfValues(count int) string {
	return fmt.Sprint(count, cmp.Or(onlyIf(count == 1, " value"), " values"))
}

// apply sets the scales and the ranges of one panel.
func (l look) apply(p *plot.Plot, n *numbers) {
	if l.x.isAsked() {
		l.x.apply(&p.X, n.xValues())
	}
	if !l.y.isAsked() {
		return
	}
	values := n.yValues(true)
	switch n.about.Kind {
	case "heat": // The measure has no axis, but colours. See [view.ramp].
	case "list":
		l.y.apply(&p.X, values)
	case "bar":
		// On a logarithmic axis, this leaves the shortest bar a height.
		l.y.apply(&p.Y, append(values, coverOf(values, true, 0).low/2))
	default:
		l.y.apply(&p.Y, values)
	}
}
