package spec

import (
	"cmp"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/internal/syntax"
	"github.com/rtsweep/rtsweep/sweep/internal/model"
	"github.com/rtsweep/rtsweep/sweep/internal/usererr"
)

// commandKeys are the keys of a spec that only an unchanged command has a use for.
var commandKeys = []string{"outputs", "templates", "keep"}

const maxOutputs = 1000

// declare returns the model that a spec is for. If that has no declaration, the spec's outline gives it one.
// Otherwise the spec may extend it.
func (r *reader) declare(m model.Model, root *node, overrides Overrides) (model.Model, error) {
	undeclared, needsOutline := m.(model.Undeclared)
	if !needsOutline {
		for _, e := range membersOf(root) {
			isParam := slices.ContainsFunc(m.Describe().Params, func(p model.Param) bool { return p.Name == e.Name })
			if slices.Contains(commandKeys, e.Name) && !isParam {
				return nil, e.At.Errorf("the key %s is for a sweep of a command; give that with --command", e.Name)
			}
		}
		return r.extend(m, root, overrides)
	}
	o := &model.Outline{}
	if stored, isStored := r.files.(copies); isStored {
		o.Known = stored.manifest
	} else {
		o.Known = undeclared.Known(r.Name)
	}
	r.Outline = o
	if err := r.outlineParams(root, overrides); err != nil {
		return nil, err
	}
	err := cmp.Or(r.readOutputs(memberOf(root, "outputs")), r.readTemplates(memberOf(root, "templates")),
		r.readKeep(memberOf(root, "keep")))
	if err != nil {
		return nil, err
	}
	declared, notes, err := undeclared.Declare(o)
	r.Notes = append(r.Notes, notes...)
	return declared, err
}

func (r *reader) readOutputs(n *node) error {
	return readNamed(n, "outputs", maxOutputs, func(e entry) error {
		isParam := slices.ContainsFunc(r.Outline.Params, func(p model.Param) bool { return p.Name == e.Name })
		if isParam || !model.IsFreeName(e.Name) {
			return e.At.Errorf("the name %.70q is taken by a column, or is not letters, digits and _", e.Name)
		}
		if e.Value.Kind != syntax.Mapping {
			return e.At.Errorf("the output %s needs a pattern or a key, as in {pattern: 'wait: (\\S+)'}", e.Name)
		}
		fields, err := e.Value.Fields("the output "+e.Name, "pattern", "key", "file", "type", "unit", "volatile")
		if err != nil {
			return err
		}
		o := model.Output{File: model.Stdout}
		o.Name = e.Name
		if err := cmp.Or(readSource(&o, fields, e.At), readColumn(&o, fields)); err != nil {
			return err
		}
		r.Outline.Outputs = append(r.Outline.Outputs, o)
		return nil
	})
}

// listIndex matches the [0] of a key, which means the same as .0 does.
var listIndex = regexp.MustCompile(`\[(\d+)\]`)

// readSource reads the keys that say where an output is found.
func readSource(o *model.Output, fields map[string]*node, at usererr.Place) (err error) {
	if n := fields["file"]; n != nil {
		if o.File, err = pathInRun(n, "the file of "+o.Name); err != nil {
			return err
		}
	}
	pattern, key := fields["pattern"], fields["key"]
	switch {
	case (pattern == nil) == (key == nil):
		return at.Errorf("the output %s needs either a pattern or a key", o.Name)
	case key != nil:
		o.Key, err = key.Plain("the key of " + o.Name)
		if o.Key = strings.TrimLeft(listIndex.ReplaceAllString(o.Key, ".$1"), "."); err == nil && o.Key == "" {
			err = key.At().Errorf("the key of %s names nothing", o.Name)
		}
		return err
	}
	if _, err := pattern.Plain("the pattern of " + o.Name); err != nil {
		return err
	}
	o.PatternText = pattern.Text // blanks at its ends count
	if _, err := regexp.Compile(o.PatternText); err != nil {
		return pattern.At().Errorf("the pattern of %s: %w", o.Name, err)
	}
	// With this flag, ^ and $ match at the ends of each line.
	o.Pattern = regexp.MustCompile("(?m)" + o.PatternText)
	if groups := o.Pattern.NumSubexp(); groups > 1 {
		return pattern.At().Errorf("the pattern of %s has %d groups, and the value must be in the only one; "+
			"write the others as (?:...)", o.Name, groups)
	}
	return nil
}

var metricTypes = []string{model.Float: "float", model.Int: "int", model.Bool: "bool"}

// readColumn reads the keys that describe an output's column.
func readColumn(o *model.Output, fields map[string]*node) (err error) {
	if kind := scalarOf(fields["type"]); kind != nil {
		name, err := kind.choice("type", metricTypes...)
		if err != nil {
			return err
		}
		o.Type = model.Type(slices.Index(metricTypes, name))
	}
	o.Column.Type = o.Type.Column()
	if unit := fields["unit"]; unit != nil {
		if o.Unit, err = unit.Plain("the unit of " + o.Name); err != nil {
			return err
		}
	}
	if volatile := scalarOf(fields["volatile"]); volatile != nil {
		o.Volatile, err = volatile.truth("value of volatile")
	}
	return err
}

var placeholder = regexp.MustCompile(`\{\w+\}`)

// pathInRun reads a path that must lie in a run's own folder, and returns it relative to that folder.
func pathInRun(n *node, what string) (string, error) {
	text, err := n.Plain(what)
	if err != nil {
		return "", err
	}
	name := path.Clean(strings.TrimPrefix(text, "{dir}/"))
	switch {
	case !filepath.IsLocal(name) || name == "." || slices.Contains(strings.Split(name, `\`), ".."):
		return "", n.At().Errorf("%s is %q, which is not inside the run's own folder; "+
			"have the command write to {dir}, or add --in-run-dir", what, text)
	case placeholder.MatchString(name):
		return "", n.At().Errorf("%s is %q, but placeholders are not filled there; "+
			"each run has a folder of its own, so one name serves all", what, text)
	}
	return name, nil
}

// itemsOf returns the items of a key that may be missing or empty.
func itemsOf(n *node) []*node {
	if n == nil || n.Kind == syntax.Null {
		return nil
	}
	return n.Items()
}

func (r *reader) readKeep(n *node) error {
	for _, item := range itemsOf(n) {
		glob, err := pathInRun(item, "an item of keep")
		if err != nil {
			return err
		}
		if _, err := path.Match(glob, ""); err != nil {
			return item.At().Errorf("in keep, %q is not a valid glob", glob)
		}
		if strings.Contains(glob, "**") {
			return item.At().Errorf("in keep, ** does not reach into all folders; name a folder to keep it whole")
		}
		r.Outline.Keep = append(r.Outline.Keep, glob)
	}
	return nil
}

func (r *reader) readTemplates(n *node) error {
	for _, item := range itemsOf(n) {
		pattern, err := item.Plain("an item of templates")
		if err != nil {
			return err
		}
		names, err := r.files.expand(pattern)
		for i := 0; err == nil && i < len(names); i++ {
			var file *model.Input
			file, err = r.input(names[i])
			r.Outline.Templates = append(r.Outline.Templates, model.Template{Input: file, At: item.At()})
		}
		if err != nil {
			return item.At().Errorf("templates: %w", err)
		}
	}
	return nil
}

// outlineJSON returns the keys outputs, templates and keep for [Spec.JSON], unless they are empty.
func outlineJSON(o *model.Outline) (members object) {
	if o == nil {
		return nil
	}
	var outputs object
	for _, out := range o.Outputs {
		fields := object{
			{"pattern", out.PatternText}, {"key", out.Key}, {"file", out.File}, {"type", metricTypes[out.Type]},
			{"unit", out.Unit}, {"volatile", out.Volatile},
		}
		fields = slices.DeleteFunc(fields, func(m member) bool { return m.value == "" })
		outputs = append(outputs, member{out.Name, fields})
	}
	var templates []string
	for _, template := range o.Templates {
		templates = append(templates, template.Name)
	}
	if outputs != nil {
		members = append(members, member{"outputs", outputs})
	}
	if templates != nil {
		members = append(members, member{"templates", templates})
	}
	if o.Keep != nil {
		members = append(members, member{"keep", o.Keep})
	}
	return members
}
