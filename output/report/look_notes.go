package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/output"
)

// lookNotes says where a figure is not as its keys ask.
func (v *view) lookNotes(named *output.Figure, f *figure) []string {
	notes := slices.Clone(f.numbers.notes)
	switch {
	case named.Panels == "" || v.kindName() != "":
	case !v.userChosePanels:
		notes = append(notes, fmt.Sprintf("panels has no effect, as %s does not vary apart from x and the series",
			named.Panels))
	case len(v.axes[1].levels) > maxPanels:
		notes = append(notes, fmt.Sprintf("panels has no effect, as %s has more than %d values", named.Panels, maxPanels))
	}
	for _, label := range named.Labels.All() {
		note := fmt.Sprintf("the label of %.70q matches nothing", label.Of)
		isSaid := func(stored string) bool { return strings.HasPrefix(stored, note) }
		if !v.uses(label) && !slices.ContainsFunc(v.Manifest.Notes, isSaid) {
			notes = append(notes, note+" in it")
		}
	}
	return notes
}

// uses reports whether a label stands for a name, or for a value that the view shows.
func (v *view) uses(label output.Label) bool {
	plain, _ := v.Manifest.CutStatistic(label.Of)
	if _, _, isMeasure := v.Manifest.FindMeasure(plain); isMeasure {
		return true
	}
	alone := &output.Labels{label}
	matches := func(param, value string) bool {
		_, _, found := alone.OfValue(param, value)
		return found || param == label.Of
	}
	for param, value := range v.study.Baseline {
		if matches(param, value) {
			return true
		}
	}
	for _, d := range v.dimensions() {
		for _, l := range d.levels {
			isMatched := func(s setting) bool { return matches(s.param.Name, cmp.Or(s.value, "unset")) }
			if _, _, isWhole := l.labelIn(alone); isWhole || slices.ContainsFunc(l.settings, isMatched) {
				return true
			}
		}
	}
	return false
}

func (s *Sweep) warn(note string) {
	if s.Warn != nil {
		s.Warn(printable(note))
	}
}
