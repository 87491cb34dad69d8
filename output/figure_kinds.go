package output

// These are the kinds of figure that a spec may ask for.
const (
	LineKind   = "line"
	BarKind    = "bar"
	BoxKind    = "box"
	CDFKind    = "cdf"
	HeatKind   = "heat"
	ParetoKind = "pareto"
)

// FigureKinds lists the values of [Figure.Kind].
func FigureKinds() []string {
	return []string{LineKind, BarKind, BoxKind, CDFKind, HeatKind, ParetoKind}
}

// ShowsRuns reports whether the figure shows how y is distributed over the runs, and not one value for each point.
func (f *Figure) ShowsRuns() bool { return f.Kind == BoxKind || f.Kind == CDFKind }

// XParam returns the parameter that the figure names for its x axis, or "". The X of a Pareto front is a measure.
func (f *Figure) XParam() string {
	if f.Kind == ParetoKind {
		return ""
	}
	return f.X
}
