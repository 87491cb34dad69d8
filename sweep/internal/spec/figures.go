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

// figureTextKeys lists the keys of a figure that are kept as text, and figureKeys lists all.
var (
	figureTextKeys = []string{
		"study", "x", "y", "series", "width", "x_label", "y_label",
		"kind", "where", "over", "weight", "highest", "panels", "x_scale", "y_scale", "legend",
	}
	figureKeys = slices.Concat(figureTextKeys, []string{"x_range", "y_range", "labels"})
)

// figureTexts returns the fields of a figure in the order of figureTextKeys.
func figureTexts(f *output.Figure) []*string {
	return []*string{
		&f.Study, &f.X, &f.Y, &f.Series, &f.Width, &f.XLabel, &f.YLabel,
		&f.Kind, &f.Where, &f.Over, &f.Weight, &f.Highest, &f.Panels, &f.XScale, &f.YScale, &f.Legend,
	}
}

// figureJSON returns the keys of a figure for [Spec.JSON].
func figureJSON(f *output.Figure) (fields object) {
	for i, text := range figureTexts(f) {
		if *text != "" {
			fields = append(fields, member{figureTextKeys[i], *text})
		}
	}
	if f.XRange != nil {
		fields = append(fields, member{"x_range", rangeJSON(f.XRange)})
	}
	if f.YRange != nil {
		fields = append(fields, member{"y_range", rangeJSON(f.YRange)})
	}
	if f.Labels != nil {
		fields = append(fields, member{"labels", labelsJSON(f.Labels)})
	}
	return fields
}

func (r *reader) readFigure(e entry) error {
	isAlike := func(f output.Figure) bool { return strings.EqualFold(f.Name, e.Name) }
	if !figureName.MatchString(e.Name) || slices.ContainsFunc(r.Figures, isAlike) {
		return e.At.Errorf("the name %.70q names files, so it must be letters, digits, - and _, "+
			"and unlike the others in any case", e.Name)
	}
	return r.readFigureKeys(e)
}

// called names a figure in a message. One that is made of a study and some keys has no name.
func called(f *output.Figure) string {
	if f.Name == "" {
		return "the figure"
	}
	return "figure " + f.Name
}

func (r *reader) readFigureKeys(e entry) error {
	f := output.Figure{Name: e.Name}
	if err := checkFigureKeys(e.Value, called(&f)); err != nil {
		return err
	}
	entries, err := e.Value.Entries(called(&f))
	for _, field := range entries {
		err = cmp.Or(err, r.readFigureKey(&f, field))
	}
	if x := slices.IndexFunc(entries, func(field entry) bool { return field.Name == "x" }); err == nil && x >= 0 {
		err = r.checkFigureX(&f, entries[x])
	}
	if err == nil {
		err = cmp.Or(r.checkFigure(&f, e), r.checkLook(&f, e))
	}
	r.Figures = append(r.Figures, f)
	return err
}

// readFigureKey reads one key of a figure, and checks what can be checked without the others.
func (r *reader) readFigureKey(f *output.Figure, field entry) (err error) {
	switch field.Name {
	case "series":
		f.Series, err = r.seriesNames(field.Value)
	case "x_range":
		f.XRange, err = axisRange(field)
	case "y_range":
		f.YRange, err = axisRange(field)
	case "labels":
		f.Labels, err = r.labels(field.Value)
	default:
		text := figureTexts(f)[slices.Index(figureTextKeys, field.Name)]
		if *text, err = field.Value.Plain(field.Name); err == nil {
			err = r.checkFigureText(*text, field)
		}
	}
	return err
}

func (r *reader) checkFigureText(text string, field entry) (err error) {
	switch field.Name {
	case "y":
		plain, _ := r.measures().CutStatistic(text)
		err = r.checkMeasure(plain, field.Value)
	case "width":
		_, err = scalarOf(field.Value).choice("width", "column", "page")
	case "kind":
		_, err = scalarOf(field.Value).choice("kind", output.FigureKinds()...)
	case "highest":
		_, err = scalarOf(field.Value).choice("highest", "x", "y", "both")
	case "over", "panels":
		_, err = r.Catalog.Find(text, field.At)
	case "x_scale", "y_scale":
		_, err = scalarOf(field.Value).choice(field.Name, output.LinearScale, output.LogScale)
	case "legend":
		_, err = scalarOf(field.Value).choice("legend", output.LegendPlaces()...)
	}
	return err
}

func (r *reader) checkFigure(f *output.Figure, e entry) error {
	names := r.StudyNames()
	if len(names) == 1 {
		f.Study = cmp.Or(f.Study, names[0])
	}
	i := slices.Index(names, f.Study)
	if i < 0 {
		return e.At.Errorf("%s needs a study: %s", called(f), usererr.Unknown("study", f.Study, names))
	}
	y, _ := r.measures().CutStatistic(f.Y)
	if _, isRatio, _ := r.measures().FindMeasure(y); isRatio && len(r.Studies[i].Baseline) == 0 {
		return e.At.Errorf("%s is of %s, and study %s has no baseline", called(f), f.Y, f.Study)
	}
	if slices.Contains(f.SeriesNames(), f.X) {
		return e.At.Errorf("in %s, %s cannot be both x and the series", called(f), f.X)
	}
	for _, name := range append(f.SeriesNames(), f.XParam(), f.Panels, f.Over) {
		param := slices.Index(r.Catalog.Names, name)
		if param >= 0 && r.Studies[i].Derived.Of(param) != nil {
			if r.Studies[i].followsOneAxis(param) {
				continue
			}
			return e.At.Errorf("%s has %s, which is derived from several varied parameters or from a sample; "+
				"name one of those", called(f), name)
		}
		// One value is enough, since a flag may fix the parameter for a quick look.
		if a := r.Studies[i].Params[param]; param >= 0 && a == nil && !r.Studies[i].Samples(param) {
			return e.At.Errorf("%s has %s, which study %s does not vary", called(f), name, f.Study)
		}
	}
	return r.checkFigureData(f, r.Studies[i], e)
}
