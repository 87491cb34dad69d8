package spec

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/usererr"
)

// maxFigures limits the figures of a spec.
const maxFigures = 200

var figureName = regexp.MustCompile(`^[A-Za-z0-9][\w-]{0,63}$`)

var figureKeys = []string{"study", "x", "y", "series", "width", "x_label", "y_label"}

// figureTexts returns the fields of a figure in the order of figureKeys.
func figureTexts(f *output.Figure) []*string {
	return []*string{&f.Study, &f.X, &f.Y, &f.Series, &f.Width, &f.XLabel, &f.YLabel}
}

func (r *reader) readFigure(e entry) error {
	isAlike := func(f output.Figure) bool { return strings.EqualFold(f.Name, e.Name) }
	if !figureName.MatchString(e.Name) || slices.ContainsFunc(r.Figures, isAlike) {
		return e.At.Errorf("the name %.70q names files, so it must be letters, digits, - and _, "+
			"and unlike the others in any case", e.Name)
	}
	f := output.Figure{Name: e.Name}
	texts := figureTexts(&f)
	entries, err := e.Value.Entries("figure "+e.Name, figureKeys...)
	for _, field := range entries {
		text, fieldErr := field.Value.Plain(field.Name)
		switch field.Name {
		case "y":
			plain, _ := r.measures().CutStatistic(text)
			fieldErr = cmp.Or(fieldErr, r.checkMeasure(plain, field.Value))
		case "width":
			_, fieldErr = scalarOf(field.Value).choice("width", "column", "page")
		case "x", "series":
			_, fieldErr = r.Catalog.Find(text, field.At)
		}
		*texts[slices.Index(figureKeys, field.Name)] = text
		err = cmp.Or(err, fieldErr)
	}
	if err == nil {
		err = r.checkFigure(&f, e)
	}
	r.Figures = append(r.Figures, f)
	return err
}

func (r *reader) checkFigure(f *output.Figure, e entry) error {
	names := r.StudyNames()
	if len(names) == 1 {
		f.Study = cmp.Or(f.Study, names[0])
	}
	i := slices.Index(names, f.Study)
	if i < 0 {
		return e.At.Errorf("figure %s needs a study: %s", f.Name, usererr.Unknown("study", f.Study, names))
	}
	y, _ := r.measures().CutStatistic(f.Y)
	if _, isRatio, _ := r.measures().FindMeasure(y); isRatio && len(r.Studies[i].Baseline) == 0 {
		return e.At.Errorf("figure %s is of %s, and study %s has no baseline", f.Name, f.Y, f.Study)
	}
	if f.X != "" && f.X == f.Series {
		return e.At.Errorf("in figure %s, %s cannot be both x and the series", f.Name, f.X)
	}
	for _, name := range []string{f.X, f.Series} {
		param := slices.Index(r.Catalog.Names, name)
		if param >= 0 && r.Studies[i].Derived.Of(param) != nil {
			if r.Studies[i].followsOneAxis(param) {
				continue
			}
			return e.At.Errorf("figure %s has %s, which is derived from several varied parameters or from a sample; "+
				"name one of those", f.Name, name)
		}
		// One value is enough, since a flag may fix the parameter for a quick look.
		if a := r.Studies[i].Params[param]; param >= 0 && a == nil && !r.Studies[i].Samples(param) {
			return e.At.Errorf("figure %s has %s, which study %s does not vary", f.Name, name, f.Study)
		}
	}
	return nil
}
