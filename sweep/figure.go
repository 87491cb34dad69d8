package sweep

import (
	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/spec"
)

// Figure describes a figure of the results. The name is that of a figure of the spec, or of a study. With no name, the
// figure is of the first study. The keys are a mapping in YAML or JSON, such as {y_scale: log}, and may be empty. They
// are checked as those in a spec are, and replace those that the named figure has.
func (r *Results) Figure(name, keys string) (*output.Figure, error) {
	return spec.FigureOf(r.Manifest, name, keys)
}
