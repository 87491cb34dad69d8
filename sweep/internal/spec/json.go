package spec

import (
	"bytes"
	"encoding/json"
	"errors"
	"slices"

	"github.com/rtsweep/rtsweep/sweep/internal/model"
)

// JSON returns the spec as a results folder stores it. Each study is written out in full and each glob is replaced
// by its files, so the text reads back as the same Spec wherever it is.
func (s *Spec) JSON() []byte {
	var studies object
	for _, study := range s.Studies {
		studies = append(studies, member{study.Name, study.json(s.Catalog)})
	}
	top := append(object{{"name", s.Name}, {"studies", studies}}, s.metricsAndFigures()...)
	top = slices.Concat(top, outlineJSON(s.Outline), s.extensionsJSON())
	text, _ := top.MarshalJSON() // it cannot fail on finite numbers and text
	return text
}

// metricsAndFigures returns the keys metrics, figures and labels for [Spec.JSON], unless they are empty.
func (s *Spec) metricsAndFigures() (members object) {
	var metrics, figures object
	for _, d := range s.Derived {
		metrics = append(metrics, member{d.Name, d.Formula})
	}
	for _, f := range s.Figures {
		figures = append(figures, member{f.Name, figureJSON(&f)})
	}
	isEmpty := func(m member) bool { return len(m.value.(object)) == 0 }
	return slices.DeleteFunc(object{{"metrics", metrics}, {"figures", figures}, {"labels", labelsJSON(s.Labels)}}, isEmpty)
}

func (s *Study) json(c *model.Catalog) object {
	o := object{{"seed", s.Seed}, {"reps", s.Reps}, {"seeding", s.Seeding}}
	baseline, params := object{}, object{}
	for param, name := range c.Names {
		if v := s.Baseline[param]; v != nil {
			baseline = append(baseline, member{name, valueJSON(&c.Params[param], v)})
		}
		if a := s.Params[param]; a != nil {
			params = append(params, member{name, a.json(c)})
		}
	}
	if len(baseline) > 0 {
		o = append(o, member{"baseline", baseline})
	}
	o = append(o, member{"params", params})
	var zips [][]string
	for _, z := range s.Zips {
		zips = append(zips, c.NamesOf(z.Params))
	}
	if zips != nil {
		o = append(o, member{"zip", zips})
	}
	if s.Sample != nil {
		o = append(o, member{"sample", s.Sample.json(c)})
	}
	derived := s.Derived
	if s.Threshold != nil {
		derived = slices.Concat(derived, s.Threshold.Derived)
		o = append(o, member{"threshold", s.Threshold.Threshold})
	}
	if len(derived) > 0 {
		o = append(o, member{"derive", derivedJSON(c, derived)})
	}
	if s.Precision != nil {
		o = append(o, member{"precision", s.Precision})
	}
	if s.Where != nil {
		o = append(o, member{"where", s.Where.Text})
	}
	if s.Title != "" {
		o = append(o, member{"title", s.Title})
	}
	return o
}

func valueJSON(p *model.Param, v *model.Value) any {
	switch {
	case v.Numbers != nil:
		return v.Numbers
	case !v.Given():
		return defaultWord
	case v.Text != "":
		return v.Text
	}
	return p.Type.Column().Value(v.Cell)
}

func (a *Axis) json(c *model.Catalog) any {
	if r := a.Range; r != nil && r.Step > 0 {
		return r.json(member{"step", r.Step})
	} else if r != nil {
		return r.json(member{"count", r.Count})
	}
	values := make([]any, len(a.List))
	for i, v := range a.List {
		values[i] = valueJSON(&c.Params[a.Param], v)
	}
	if len(values) == 1 {
		return values[0]
	}
	return values
}

func (in Interval) json(more ...member) object {
	o := append(object{{"from", in.From}, {"to", in.To}}, more...)
	if in.Log {
		o = append(o, member{"log", true})
	}
	return o
}

func (s *Sample) json(c *model.Catalog) object {
	var params object
	for _, p := range s.Params {
		drawn := member{c.Names[p.Param], p.Interval.json()}
		if p.Choices != nil {
			drawn.value = p.Choices.json(c)
		}
		params = append(params, drawn)
	}
	return object{{"method", s.Method}, {"points", s.Points}, {"params", params}}
}

// An object is a JSON object that keeps the order of its members.
type object []member

type member struct {
	name  string
	value any
}

func (o object) MarshalJSON() ([]byte, error) {
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	text.WriteByte('{')
	for i, m := range o {
		if i > 0 {
			text.WriteByte(',')
		}
		err := encoder.Encode(m.name)
		text.WriteByte(':')
		if err := errors.Join(err, encoder.Encode(m.value)); err != nil {
			return nil, err
		}
	}
	text.WriteByte('}')
	// Encode ends each value with a line break.
	return bytes.ReplaceAll(text.Bytes(), []byte("\n"), nil), nil
}
