package spec

import (
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/internal/syntax"
	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/model"
)

// maxLabels limits the entries of one key labels.
const maxLabels = 1000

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
		if !isNumber {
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

// labels reads a key labels. It returns nil if there are none.
func (r *reader) labels(n *node) (*output.Labels, error) {
	var labels output.Labels
	err := readNamed(n, "labels", maxLabels, func(e entry) error {
		text, err := e.Value.Plain("the label of " + e.Name)
		labels = append(labels, output.Label{Of: e.Name, Text: text})
		return err
	})
	if err != nil || labels == nil {
		return nil, err
	}
	return &labels, nil
}

func labelsJSON(labels *output.Labels) (entries object) {
	for _, label := range labels.All() {
		entries = append(entries, member{label.Of, label.Text})
	}
	return entries
}
