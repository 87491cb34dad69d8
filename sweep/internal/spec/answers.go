package spec

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/internal/syntax"
	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/expression"
	"github.com/rtsweep/rtsweep/sweep/internal/model"
	"github.com/rtsweep/rtsweep/sweep/internal/usererr"
)

// This file reads the keys that ask something of the results: metrics, precision and figures.

// These limit the derived metrics, the figures and the max_reps of a precision.
const (
	maxDerived = 100
	maxFigures = 200
	maxReps    = 10_000_000
)

var (
	metricName = regexp.MustCompile(`^[A-Za-z]\w{0,63}$`)
	figureName = regexp.MustCompile(`^[A-Za-z0-9][\w-]{0,63}$`)
	// A derived metric must not be named like another metric with one of these suffixes, or a column of the summary
	// would mean two things.
	summarySuffixes = []string{
		output.MeanSuffix, output.CI95Suffix, output.MaxSuffix, output.CountSuffix,
		output.WilsonLowSuffix, output.WilsonHighSuffix, output.RatioSuffix,
	}
)

// columns returns the columns that a formula may use, which include the derived metrics read so far.
func (r *reader) columns() []output.Param {
	columns := []output.Param{{Column: output.Column{Name: "rep", Type: output.Int}}}
	for _, p := range r.Catalog.Params {
		columns = append(columns, p.Param)
	}
	for _, m := range r.measures().AllMetrics() {
		columns = append(columns, output.Param{Column: m.Column})
	}
	return columns
}

func (r *reader) measures() *output.Manifest { return r.Catalog.Measures(r.Derived) }

// readNamed calls read for each entry of a mapping that has at most the given number. The node is nil if the spec
// lacks the key.
func readNamed(n *node, key string, most int, read func(entry) error) error {
	if n == nil {
		return nil
	}
	entries, err := n.Entries(key)
	if err == nil && len(entries) > most {
		err = n.At().Errorf("%s is past the limit of %d", key, most)
	}
	for i := 0; i < len(entries) && err == nil; i++ {
		err = read(entries[i])
	}
	return err
}

func (r *reader) readMetric(e entry) error {
	columns := r.columns()
	clashes := func(c output.Param) bool {
		suffix, extends := strings.CutPrefix(e.Name, c.Name)
		isItsSummary := extends && slices.Contains(summarySuffixes, suffix) && !slices.Contains(r.Catalog.Names, c.Name)
		return e.Name == c.Name || isItsSummary || slices.Contains(summarySuffixes, strings.TrimPrefix(c.Name, e.Name))
	}
	fixed := []string{"study", "seed", "seeding", output.RunCountColumn, "point"}
	if !metricName.MatchString(e.Name) || slices.ContainsFunc(columns, clashes) || slices.Contains(fixed, e.Name) {
		return e.At.Errorf("the name %.70q is taken by a column, or is not letters, digits and _", e.Name)
	}
	text, err := e.Value.Plain("the metric " + e.Name)
	if err != nil {
		return err
	}
	f, err := expression.CompileFormula(text, columns)
	if err != nil {
		return e.At.Errorf("the metric %s: %w", e.Name, err)
	}
	d := output.Derived{Column: output.Column{Name: e.Name, Type: output.Float, Help: text}, Formula: text}
	if f.IsTruth {
		d.Type = output.Bool
	}
	r.Derived = append(r.Derived, d)
	return nil
}

// measure reads the name of a metric or of its ratio.
func (r *reader) measure(n *node, what string) (string, error) {
	name, err := n.Plain(what)
	return name, cmp.Or(err, r.checkMeasure(name, n))
}

func (r *reader) checkMeasure(name string, n *node) error {
	if _, _, found := r.measures().FindMeasure(name); !found {
		return n.At().Errorf("%w", r.measures().UnknownMetric(fmt.Sprintf("%.70s", name)))
	}
	return nil
}

func (r *reader) applyPrecision(s *Study, n *node) error {
	s.Precision = nil
	s.PrecisionAt = n.At()
	if n.Kind == syntax.Null {
		return nil
	}
	fields, err := n.Fields("precision", "metric", "ci95", "max_reps")
	if err != nil {
		return err
	}
	if fields["metric"] == nil || fields["ci95"] == nil {
		return n.At().Errorf("precision needs metric and ci95")
	}
	p := &output.Precision{MaxReps: 100_000}
	if p.Metric, err = r.measure(fields["metric"], "metric"); err != nil {
		return err
	}
	text, _ := fields["ci95"].Plain("ci95")
	if p.CI95, _ = model.ParseDecimal(text); !(p.CI95 > 0) {
		return fields["ci95"].At().Errorf("ci95 is %.40q; it must be a number above 0, in the metric's own unit", text)
	}
	if w := scalarOf(fields["max_reps"]); w != nil {
		p.MaxReps, err = w.integer("max_reps", 1, maxReps, "10^7")
	}
	s.Precision = p
	return err
}

func (r *reader) checkPrecision(s *Study) error {
	if s.Precision == nil {
		return nil
	}
	if _, isRatio, _ := r.measures().FindMeasure(s.Precision.Metric); isRatio && len(s.Baseline) == 0 {
		return s.PrecisionAt.Errorf("precision is of %s, and study %s has no baseline", s.Precision.Metric, s.Name)
	}
	if s.Precision.MaxReps < s.Reps {
		return s.PrecisionAt.Errorf("max_reps (%d) is less than reps (%d), which is the first round",
			s.Precision.MaxReps, s.Reps)
	}
	return nil
}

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
			plain, _ := r.measures().CutMax(text)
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
	y, _ := r.measures().CutMax(f.Y)
	if _, isRatio, _ := r.measures().FindMeasure(y); isRatio && len(r.Studies[i].Baseline) == 0 {
		return e.At.Errorf("figure %s is of %s, and study %s has no baseline", f.Name, f.Y, f.Study)
	}
	if f.X != "" && f.X == f.Series {
		return e.At.Errorf("in figure %s, %s cannot be both x and the series", f.Name, f.X)
	}
	for _, name := range []string{f.X, f.Series} {
		param := slices.Index(r.Catalog.Names, name)
		// One value is enough, since a flag may fix the parameter for a quick look.
		if a := r.Studies[i].Params[param]; param >= 0 && a == nil && !r.Studies[i].Samples(param) {
			return e.At.Errorf("figure %s has %s, which study %s does not vary", f.Name, name, f.Study)
		}
	}
	return nil
}

// answersJSON returns the keys metrics and figures for [Spec.JSON], unless they are empty.
func (s *Spec) answersJSON() (members object) {
	var metrics, figures object
	for _, d := range s.Derived {
		metrics = append(metrics, member{d.Name, d.Formula})
	}
	for _, f := range s.Figures {
		var fields object
		for i, text := range figureTexts(&f) {
			if *text != "" {
				fields = append(fields, member{figureKeys[i], *text})
			}
		}
		figures = append(figures, member{f.Name, fields})
	}
	isEmpty := func(m member) bool { return len(m.value.(object)) == 0 }
	return slices.DeleteFunc(object{{"metrics", metrics}, {"figures", figures}}, isEmpty)
}
