package spec

import (
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/internal/syntax"
	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/model"
)

// A parameter with the value defaultWord is treated as if the user had not given it.
const defaultWord = "default"

// First returns the axis's first value.
func (a *Axis) First(c *model.Catalog) *model.Value {
	if a.Range != nil {
		return c.NewValue(a.Param, output.Cell{Number: a.Range.From}, a.At)
	}
	return a.List[0]
}

// axis reads what a spec gives for one parameter: a value, a list or a range.
func (r *reader) axis(param int, n *node) (*Axis, error) {
	p := &r.Catalog.Params[param]
	if n.Kind == syntax.Mapping {
		fields, err := n.Fields("the range of "+p.Name, "from", "to", "step", "count", "log")
		if err != nil {
			return nil, err
		}
		return r.rangeAxis(param, n.At(), rangeFieldsOf(fields))
	}
	items := n.Items()
	if len(items) == 0 {
		return nil, n.At().Errorf("%s is an empty list", p.Name)
	}
	if p.Type == model.FloatList && !slices.ContainsFunc(items, (*node).IsList) {
		items = []*node{n}
	} else if p.Type == model.Float {
		r.noteDecimalCommas(p, n)
	}
	a := &Axis{Param: param, At: n.At()}
	for _, item := range items {
		values, err := r.item(param, item)
		if err != nil {
			return nil, err
		}
		a.List = append(a.List, values...)
		if len(a.List) > MaxPoints {
			return nil, a.At.Errorf("%s is past the limit of 10^7 points", p.Name)
		}
	}
	return a, nil
}

// item reads one item of a parameter's list. For a FloatList, the item is itself a list.
func (r *reader) item(param int, n *node) ([]*model.Value, error) {
	p := &r.Catalog.Params[param]
	if n.Kind == syntax.Null && n.Text != "" {
		// A null in place of a default may be a value that got lost, so it is not taken for the default.
		if p.Default != "" {
			return nil, n.At().Errorf("%s is null; write a value, or %s", p.Name, defaultWord)
		}
		return r.Catalog.Defaults[param : param+1], nil
	}
	if p.Type != model.FloatList {
		return r.values(param, scalarOf(n))
	}
	r.noteDecimalCommas(p, n)
	var texts []string
	for _, part := range n.Items() {
		text, err := part.Plain("a value of " + p.Name)
		if err != nil {
			return nil, err
		}
		texts = append(texts, text)
	}
	if len(texts) == 0 {
		return nil, n.At().Errorf("%s is an empty list", p.Name)
	}
	return r.values(param, &scalar{text: strings.Join(texts, ","), at: n.At()})
}

// values reads a plain value. It returns several only for a glob.
func (r *reader) values(param int, w *scalar) ([]*model.Value, error) {
	p := &r.Catalog.Params[param]
	text, err := w.plain("a value of " + p.Name)
	switch {
	case err != nil:
		return nil, err
	case w.text == defaultWord:
		return r.Catalog.Defaults[param : param+1], nil
	case p.NamesFile(text):
		return r.fileValues(param, w.text, w.at)
	}
	v, err := r.Catalog.Parse(param, text, w.at)
	return []*model.Value{v}, err
}
