package output

import "strings"

// A Figure describes a figure that a spec asks for by name. The report fills in
// the empty fields from the study.
type Figure struct {
	Name  string `json:"name"`
	Study string `json:"study"`
	X     string `json:"x,omitempty"`
	Y     string `json:"y,omitempty"`
	// Series names a parameter, or several with commas between them. See [Figure.SeriesNames].
	Series string `json:"series,omitempty"`
	// Width is "column" or "page".
	Width  string `json:"width,omitempty"`
	XLabel string `json:"x_label,omitempty"`
	YLabel string `json:"y_label,omitempty"`

	// Kind is one of [FigureKinds].
	Kind string `json:"kind,omitempty"`
	// Where is a formula that chooses the points. Over names a parameter to
	// average over, and Weight is the formula that weights that average.
	Where  string `json:"where,omitempty"`
	Over   string `json:"over,omitempty"`
	Weight string `json:"weight,omitempty"`
	// Highest names the axes of a Pareto front along which more is better: "x", "y" or "both".
	Highest string `json:"highest,omitempty"`

	// Panels names a parameter whose values get a panel each.
	Panels string `json:"panels,omitempty"`
	// XScale and YScale are [LinearScale] or [LogScale].
	XScale string `json:"x_scale,omitempty"`
	YScale string `json:"y_scale,omitempty"`
	XRange *Range `json:"x_range,omitempty"`
	YRange *Range `json:"y_range,omitempty"`
	// Labels holds only the figure's own. See [Labels.Over].
	Labels *Labels `json:"labels,omitempty"`
	// Legend is one of [LegendPlaces].
	Legend string `json:"legend,omitempty"`
}

// SeriesNames returns the parameters of Series.
func (f *Figure) SeriesNames() []string {
	if f.Series == "" {
		return nil
	}
	return strings.Split(f.Series, ",")
}

// The scales of an axis.
const (
	LinearScale = "linear"
	LogScale    = "log"
)

// LegendPlaces lists where a legend may stand: above the panels, in a corner, or nowhere.
func LegendPlaces() []string {
	return []string{"top", "top-left", "top-right", "bottom-left", "bottom-right", "none"}
}

// A Range holds the ends of an axis. An end that is nil follows the data.
type Range struct {
	Low  *float64 `json:"low,omitempty"`
	High *float64 `json:"high,omitempty"`
}
