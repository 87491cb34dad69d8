package spec

import (
	"slices"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/model"
	"github.com/rtsweep/rtsweep/sweep/internal/usererr"
)

// maxLabels limits the entries of one key labels.
const maxLabels = 1000

// labels reads a key labels. It returns nil if there are none.
func (r *reader) labels(n *node) (*output.Labels, error) {
	var labels output.Labels
	err := readNamed(n, "labels", maxLabels, func(e entry) error {
		if hint := n.splitHint(e.Name); hint != "" {
			return e.At.Errorf("the label of %.70s is empty%s", e.Name, hint)
		}
		text, err := e.Value.Plain("the label of " + e.Name)
		label := output.Label{Of: e.Name, Text: text}
		labels = append(labels, label)
		if _, isStored := r.files.(copies); !isStored { // A folder has kept the note, if there was one.
			r.noteIfUnused(label, e.At)
		}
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

// noteIfUnused adds a note for a label that stands for nothing in the spec. That is no error, since a spec may keep
// the label of a value that is left out for now.
func (r *reader) noteIfUnused(label output.Label, at usererr.Place) {
	plain, _ := r.measures().CutStatistic(label.Of)
	_, _, isMeasure := r.measures().FindMeasure(plain)
	names := r.Catalog.Names
	isValue := slices.ContainsFunc(names, func(name string) bool { return r.mayHave(name, label.Of) })
	if isMeasure || isValue || slices.Contains(names, label.Of) {
		return
	}
	cause := "no parameter, metric or value is called so"
	if nearest := usererr.Nearest(label.Of, r.labelledWords()); nearest != "" {
		cause += "; the nearest is " + nearest
	}
	params, values := label.Settings()
	if params != nil {
		cause = ""
	}
	for i, name := range params {
		if !slices.Contains(names, name) {
			cause = usererr.Unknown("parameter", name, names)
		} else if !r.mayHave(name, values[i]) {
			cause = name + " is never " + values[i]
		}
	}
	if cause != "" {
		r.Notes = append(r.Notes, at.Notef("the label of %.70q matches nothing: %s", label.Of, cause))
	}
}

// mayHave reports whether some study may give a parameter a value. It errs toward yes where the values are not listed.
func (r *reader) mayHave(name, value string) bool {
	param := slices.Index(r.Catalog.Names, name)
	number, isNumber := model.ParseDecimal(value)
	if r.flags != nil && r.flags.params[param] != nil {
		// A flag may have left the value out for a quick look.
		if _, err := r.Catalog.Parse(param, value, ""); err == nil && r.Catalog.Params[param].Type != model.File {
			return true
		}
	}
	isSame := func(v *model.Value) bool {
		return output.SameValue(r.Catalog.Format(param, v), value) || value == "unset"
	}
	return slices.ContainsFunc(r.Studies, func(s *Study) bool {
		a := s.Params[param]
		switch {
		case s.Samples(param) || s.Derived.Of(param) != nil:
			return isNumber || slices.Contains(r.Catalog.Params[param].Words, value) || s.drawsFrom(param, isSame)
		case s.Baseline[param] != nil && isSame(s.Baseline[param]):
			return true
		case a != nil && a.Range != nil:
			return isNumber && number >= min(a.Range.From, a.Range.To) && number <= max(a.Range.From, a.Range.To)
		}
		return a != nil && slices.ContainsFunc(a.List, isSame)
	})
}

// drawsFrom reports whether a sample draws a parameter from a list with a certain value.
func (s *Study) drawsFrom(param int, isWanted func(*model.Value) bool) bool {
	return s.Sample != nil && slices.ContainsFunc(s.Sample.Params, func(p Sampled) bool {
		return p.Param == param && p.Choices != nil && slices.ContainsFunc(p.Choices.List, isWanted)
	})
}

// labelledWords lists what a misspelt label may have been meant for.
func (r *reader) labelledWords() []string {
	const mostPerAxis = 100
	words := slices.Clone(r.Catalog.Names)
	for _, metric := range r.measures().AllMetrics() {
		words = append(words, metric.Name)
	}
	for _, s := range r.Studies {
		for param := range r.Catalog.Names {
			if a := s.Params[param]; a != nil {
				for _, v := range a.List[:min(len(a.List), mostPerAxis)] {
					words = append(words, r.Catalog.Format(param, v))
				}
			}
		}
	}
	return words
}
