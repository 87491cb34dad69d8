package spec

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/expression"
	"github.com/rtsweep/rtsweep/sweep/internal/usererr"
)

// maxDerived limits the derived metrics of a spec.
const maxDerived = 100

var (
	metricName = regexp.MustCompile(`^[A-Za-z]\w{0,63}$`)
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

// readMetric reads one derived metric.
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
		return n.At().Errorf("%s", r.unknownMeasure(fmt.Sprintf("%.70s", name)))
	}
	return nil
}

// unknownMeasure is the manifest's message for an unknown metric, with the nearest name before its long list.
func (r *reader) unknownMeasure(name string) string {
	var names []string
	for _, metric := range r.measures().AllMetrics() {
		names = append(names, metric.Name, metric.Name+output.RatioSuffix)
	}
	unknown := fmt.Sprintf("unknown metric %q", name)
	nearest := fmt.Sprintf("; the nearest is %q", usererr.Nearest(name, names))
	return strings.Replace(r.measures().UnknownMetric(name).Error(), unknown, unknown+nearest, 1)
}
