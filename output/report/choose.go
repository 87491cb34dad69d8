package report

import (
	"slices"
	"strings"
)

// figures returns the figures that suit what the study varies. The main figure
// comes first, and may be followed by a figure of the measure's parts.
func (v *view) figures() (figures []*figure) {
	// A study in which every run failed is drawn too, with only its crosses.
	if v.y.mean == nil || !v.hasValues(v.y.mean) && !slices.ContainsFunc(v.rows, v.y.isLost) {
		return nil
	}
	if f := v.kindFigure(); f != nil {
		return []*figure{f}
	}
	switch {
	case len(v.axes) == 0 && v.series != nil && v.userChoseY && (v.y.relative || v.y.halfWidth == nil):
		// The bars of barFigure show a plain mean, and the user asked for a
		// ratio, a greatest value or a percentile.
		own := *v
		own.seriesAsAxis()
		return own.figures()
	case len(v.axes) == 0:
		return []*figure{v.barFigure()}
	case v.heatFits():
		figures = append(figures, v.heatFigure())
	case v.scatters():
		figures = append(figures, v.scatterFigure())
	case v.listFits():
		figures = append(figures, v.listFigure())
	default:
		figures = append(figures, v.curveFigure())
	}
	figures[0].caption = strings.Join(slices.Concat([]string{figures[0].caption}, v.repeatNotes(), v.baseNotes()), " ")
	if len(v.parts()) > 0 {
		// Bars add up failed runs, so they must have each point only once.
		points := *v
		if v.repeated != nil {
			points = *v.points
			points.width = v.width
		}
		figures = append(figures, points.partsFigure())
	}
	return figures
}

// scatters reports whether the main figure is a scatter plot. That is so for a
// sample, and for a grid that would need too many panels.
func (v *view) scatters() bool {
	if len(v.axes) == 0 || v.heatFits() {
		return false
	}
	return len(v.study.Sampled) > 0 || len(groupBy(v.rows, v.axes[1:]...)) > maxPanels
}
