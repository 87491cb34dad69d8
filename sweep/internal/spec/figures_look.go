package spec

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/internal/syntax"
	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/model"
)

// seriesNames reads a parameter or a list of them, and returns them with commas between.
func (r *reader) seriesNames(n *node) (string, error) {
	var names []string
	for _, item := range n.Items() {
		text, err := item.Plain("series")
		if err != nil {
			return "", err
		}
		for name := range strings.SplitSeq(text, ",") {
			name = strings.TrimSpace(name)
			if _, err := r.Catalog.Find(name, item.At()); err != nil {
				return "", err
			}
			if slices.Contains(names, name) {
				return "", item.At().Errorf("%s is in series twice", name)
			}
			names = append(names, name)
		}
	}
	if names == nil {
		return "", n.At().Errorf("series is empty")
	}
	return strings.Join(names, ","), nil
}

// autoEnd stands for an end of an axis that follows the data.
const autoEnd = "auto"

// axisRange reads the ends of an axis, as in [0, 1] or [0, auto].
func axisRange(field entry) (*output.Range, error) {
	items := field.Value.Items()
	if len(items) != 2 {
		return nil, field.At.Errorf("%s must be a list of two ends, as in [0, 1] or [0, auto]", field.Name)
	}
	var ends [2]*float64
	for i, item := range items {
		if item.Kind == syntax.Null || item.Text == autoEnd {
			continue
		}
		text, err := item.Plain("an end of " + field.Name)
		if err != nil {
			return nil, err
		}
		number, isNumber := model.ParseDecimal(text)
		if !isNumber || math.IsInf(number, 0) {
			return nil, item.At().Errorf("an end of %s is %.70q; it must be a number or auto", field.Name, text)
		}
		ends[i] = &number
	}
	if ends[0] != nil && ends[1] != nil && *ends[0] >= *ends[1] {
		return nil, field.At.Errorf("%s goes from %s to %s; its first end must be below its second",
			field.Name, items[0].Text, items[1].Text)
	}
	return &output.Range{Low: ends[0], High: ends[1]}, nil
}

func rangeJSON(r *output.Range) []any {
	ends := []any{autoEnd, autoEnd}
	for i, end := range []*float64{r.Low, r.High} {
		if end != nil {
			ends[i] = *end
		}
	}
	return ends
}

// checkLook checks the keys of a figure's look against each other.
func (r *reader) checkLook(f *output.Figure, e entry) error {
	if f.Panels != "" && slices.Contains(append(f.SeriesNames(), f.X), f.Panels) {
		return e.At.Errorf("in %s, %s cannot be both the panels and x or the series", called(f), f.Panels)
	}
	if x := slices.Index(r.Catalog.Names, f.X); x >= 0 && (f.XScale != "" || f.XRange != nil) {
		if t := r.Catalog.Params[x].Param.Type; t == output.Text || t == output.Bool {
			return e.At.Errorf("in %s, x is %s, whose values are names; so it takes no x_scale or x_range",
				called(f), f.X)
		}
	}
	for _, axis := range []struct {
		name, scale string
		ends        *output.Range
	}{{"x", f.XScale, f.XRange}, {"y", f.YScale, f.YRange}} {
		if axis.scale != output.LogScale || axis.ends == nil {
			continue
		}
		if lowest := cmp.Or(axis.ends.Low, axis.ends.High); lowest != nil && *lowest <= 0 {
			return e.At.Errorf("in %s, %s_scale is log, so the ends of %[2]s_range must be above 0, or auto",
				called(f), axis.name)
		}
	}
	return nil
}
