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
	return append(notes, v.ambiguousLabelNotes()...)
}

// ambiguousLabelNotes tells of each label of several values that names no curve because it fits more than one.
func (v *view) ambiguousLabelNotes() (notes []string) {
	d := v.series
	if d == nil {
		return nil
	}
	lacksLabel := func(l level) bool {
		_, _, found := d.wholeLabel(&l, d.labels)
		return !found
	}
	for _, label := range d.labels.All() {
		params, _ := label.Settings()
		fitting := d.levelsThatFit(label)
		// A label that names a level of a zip is a part of the names of all curves that have that level.
		isLeftOut := func(l level) bool { return lacksLabel(l) && !strings.Contains(l.label, printable(label.Text)) }
		if len(params) > 1 && len(fitting) > 1 && slices.ContainsFunc(fitting, isLeftOut) {
			notes = append(notes, fmt.Sprintf("the label of %.70q fits %d curves, so it names none", label.Of, len(fitting)))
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
			if l.fits(label) || slices.ContainsFunc(l.settings, isMatched) {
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
