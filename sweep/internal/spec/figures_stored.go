package spec

import (
	"cmp"
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/internal/syntax"
	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/model"
	"github.com/rtsweep/rtsweep/sweep/internal/usererr"
)

// keysFlag is the place of the keys that [FigureOf] reads.
const keysFlag = "--keys"

// FigureOf reads the keys of a figure for a results folder, as a spec's are read. It needs no model. The name is that
// of a figure of the spec, whose keys these add to and replace, or else that of a study. With no name and no key
// study, the figure is of the first study.
func FigureOf(m *output.Manifest, name, keys string) (*output.Figure, error) {
	r := &reader{Spec: outlineOf(m), files: copies{}}
	start := output.Figure{Study: cmp.Or(name, m.Studies[0].Name)}
	names := r.StudyNames()
	for _, f := range m.Figures {
		names = append(names, f.Name)
		if f.Name == name {
			start = f
		}
	}
	if name != "" && !slices.Contains(names, name) {
		return nil, usererr.Place("").Errorf("%s", usererr.Unknown("figure or study", name, names))
	}
	text, _ := figureJSON(&start).MarshalJSON() // it cannot fail on finite numbers and text
	all, err := asNode(syntax.ParseJSON(keysFlag, text))
	if err == nil && strings.TrimSpace(keys) != "" {
		err = replaceKeys(all, keys)
	}
	if err == nil {
		err = r.readFigureKeys(entry{start.Name, all.At(), all})
	}
	if err != nil {
		return nil, err
	}
	figure := &r.Figures[0]
	figure.Name = cmp.Or(figure.Name, figure.Study)
	return figure, nil
}

// replaceKeys adds the entries of a text to a mapping, in place of those with the same keys. A key of a figure
// whose value is null is taken away.
func replaceKeys(mapping *node, text string) error {
	more, err := asNode(syntax.Parse(keysFlag, []byte(text)))
	if err != nil {
		return err
	}
	if hint := blankHint(more.Text); hint != "" {
		return more.At().Errorf("the keys must be of the form key: value%s", hint)
	}
	given, err := more.Fields("the keys")
	if err != nil {
		return err
	}
	var kept []*syntax.Node
	for pair := range slices.Chunk(mapping.Children, 2) {
		if given[pair[0].Text] == nil {
			kept = append(kept, pair...)
		}
	}
	mapping.Children = kept
	for pair := range slices.Chunk(more.Children, 2) {
		isUnset := pair[1].Kind == syntax.Null && !(*node)(pair[1]).isLeftOut()
		if !isUnset || !slices.Contains(figureKeys, pair[0].Text) {
			mapping.Children = append(mapping.Children, pair...)
		}
	}
	return nil
}

// outlineOf returns as much of a folder's spec as the checks of a figure need: the columns, and for each study what it
// varies and whether it has a baseline.
func outlineOf(m *output.Manifest) *Spec {
	c := &model.Catalog{}
	for _, p := range m.Params {
		c.Params = append(c.Params, model.Param{Param: p})
		c.Names = append(c.Names, p.Name)
	}
	for _, metric := range m.Metrics {
		c.Metrics = append(c.Metrics, model.Metric{Metric: metric})
	}
	s := &Spec{Catalog: c, Derived: m.Derived}
	for _, stored := range m.Studies {
		study := &Study{Name: stored.Name, Params: map[int]*Axis{}, Baseline: map[int]*model.Value{}}
		for _, name := range stored.Varying() {
			study.Params[slices.Index(c.Names, name)] = &Axis{}
		}
		for name := range stored.Baseline {
			study.Baseline[slices.Index(c.Names, name)] = nil
		}
		s.Studies = append(s.Studies, study)
	}
	return s
}
