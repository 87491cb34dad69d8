package spec

import (
	"cmp"
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/sweep/internal/model"
	"github.com/rtsweep/rtsweep/sweep/internal/usererr"
)

// A file of code, such as a policy in a script, may bring parameters of its own. So those files are gathered before
// the spec is read, and the model is extended by them:
//
//	params: {policy: [la-dvs, margin.star], margin: [0, 0.1]}      margin is known once margin.star is
//
// A file counts even if a flag or a study replaces it, since the spec may still name its parameters. For that reason
// a stored spec lists all its files under extensionsKey.
const extensionsKey = "extensions"

// extend returns the model with the spec's files of code, and with any that the reader has already.
func (r *reader) extend(m model.Model, root *node, overrides Overrides) (model.Model, error) {
	params := m.Describe().Params
	sections := []*node{memberOf(root, extensionsKey)}
	for _, study := range topAndStudies(root) {
		sections = append(sections,
			memberOf(study, "params"), memberOf(study, "baseline"), memberOf(memberOf(study, "sample"), "params"))
		sections = append(sections, rowsOf(memberOf(study, "points"))...)
	}
	for _, section := range sections {
		for _, e := range membersOf(section) {
			for _, item := range e.Value.Items() {
				if err := r.addExtensions(params, e.Name, item.Text, item.At()); err != nil {
					return nil, err
				}
			}
		}
	}
	ofFlags := &reader{Spec: r.Spec, files: r.filesOfFlags()}
	for _, setting := range overrides.Set {
		name, text, _ := strings.Cut(setting, "=")
		items := strings.Split(text, ",")
		if whole := Unquoted(text); whole != text || IsFile(text) {
			items = []string{whole}
		}
		for _, item := range items {
			if err := ofFlags.addExtensions(params, name, item, usererr.Place("--set "+setting)); err != nil {
				return nil, err
			}
		}
	}
	return r.applyExtensions(m)
}

// addExtensions reads the files that one value of a parameter stands for, if they are files of code.
func (r *reader) addExtensions(params []model.Param, name, pattern string, at usererr.Place) error {
	param := slices.IndexFunc(params, func(p model.Param) bool { return p.Name == strings.TrimSpace(name) })
	if param < 0 || !params[param].IsExtension(strings.TrimSpace(pattern)) {
		return nil
	}
	names, err := r.files.expand(pattern)
	for i := 0; err == nil && i < len(names); i++ {
		var file *model.Input
		file, err = r.input(names[i])
		r.Extensions = append(r.Extensions, model.Extension{Param: param, Input: file})
	}
	if err != nil {
		return at.Errorf("%s: %w", params[param].Name, err)
	}
	return nil
}

func (r *reader) applyExtensions(m model.Model) (model.Model, error) {
	if len(r.Extensions) == 0 {
		return m, nil
	}
	// The order of the new columns must not depend on the order in the spec.
	order := func(a, b model.Extension) int { return cmp.Or(a.Param-b.Param, cmp.Compare(a.Name, b.Name)) }
	slices.SortFunc(r.Extensions, order)
	r.Extensions = slices.CompactFunc(r.Extensions, func(a, b model.Extension) bool { return order(a, b) == 0 })
	extensible, takesFiles := m.(model.Extensible)
	if !takesFiles {
		return nil, usererr.Place(r.Extensions[0].Path).Errorf("this program's model cannot take such a file")
	}
	extended, notes, err := extensible.Extend(r.Extensions)
	if err != nil {
		return nil, usererr.Wrap(err)
	}
	for _, text := range notes {
		r.Notes = append(r.Notes, usererr.Note{Text: text})
	}
	return extended, nil
}

// extensionsJSON returns the key extensionsKey for [Spec.JSON], unless it is empty.
func (s *Spec) extensionsJSON() object {
	var byParam object
	for param, name := range s.Catalog.Names {
		var names []string
		for _, file := range s.Extensions {
			if file.Param == param {
				names = append(names, file.Name)
			}
		}
		if names != nil {
			byParam = append(byParam, member{name, names})
		}
	}
	if byParam == nil {
		return nil
	}
	return object{{extensionsKey, byParam}}
}
