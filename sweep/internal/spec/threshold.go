package spec

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/rtsweep/rtsweep/internal/syntax"
	"github.com/rtsweep/rtsweep/sweep/internal/expression"
	"github.com/rtsweep/rtsweep/sweep/internal/model"
	"github.com/rtsweep/rtsweep/sweep/internal/threshold"
)

const (
	defaultSteps = 8
	maxSteps     = 10_000
	// finestTolerance is relative to the larger end. A search rounds its values to 15 digits.
	finestTolerance = 1e-12
)

// withSearches returns a model that can search, if the spec has a threshold anywhere. The searches are added once the
// studies are read, but the metrics must be known before that.
func (r *reader) withSearches(m model.Model, root *node) (model.Model, error) {
	if _, isProvisional := m.(model.Provisional); isProvisional {
		return m, nil
	}
	for _, mapping := range topAndStudies(root) {
		n := memberOf(mapping, "threshold")
		if n == nil || n.Kind == syntax.Null {
			continue
		}
		if name := takenName(m.Describe()); name != "" {
			return nil, n.At().Errorf("a threshold adds the metric %s, and the model has a column of that name", name)
		}
		return threshold.Wrap(m), nil
	}
	return m, nil
}

func takenName(d model.Description) string {
	for _, name := range threshold.MetricNames {
		if slices.ContainsFunc(d.Params, func(p model.Param) bool { return p.Name == name }) ||
			slices.ContainsFunc(d.Metrics, func(m model.Metric) bool { return m.Name == name }) {
			return name
		}
	}
	return ""
}

// applyThreshold replaces a study's search.
func (r *reader) applyThreshold(s *Study, n *node) error {
	s.Threshold = nil
	if n.Kind == syntax.Null {
		return nil
	}
	fields, err := n.Fields("threshold", "param", "from", "to", "holds", "tolerance", "steps")
	if err != nil {
		return err
	}
	for _, key := range []string{"param", "from", "to", "holds"} {
		if fields[key] == nil {
			return n.At().Errorf("threshold has no %s; it needs param, from, to and holds", key)
		}
	}
	search := &threshold.Search{At: n.At()}
	if err := r.readSearchedRange(search, fields); err != nil {
		return err
	}
	if err := cmp.Or(r.readTolerance(search, fields["tolerance"]), r.readHolds(search, fields["holds"])); err != nil {
		return err
	}
	err = r.claim(s, search.Index, "threshold", search.At)
	s.Threshold = search
	return err
}

func (r *reader) readSearchedRange(search *threshold.Search, fields map[string]*node) (err error) {
	if search.Param, err = fields["param"].Plain("param"); err != nil {
		return err
	}
	if search.Index, err = r.Catalog.Find(search.Param, fields["param"].At()); err != nil {
		return err
	}
	p := &r.Catalog.Params[search.Index]
	if !p.Type.IsNumber() {
		return fields["param"].At().Errorf("%s is not a number, so it has no threshold", p.Name)
	}
	search.IsWhole = p.Type == model.Int
	if search.From, err = readEnd(p, "from", scalarOf(fields["from"]), search.At); err != nil {
		return err
	}
	if search.To, err = readEnd(p, "to", scalarOf(fields["to"]), search.At); err != nil {
		return err
	}
	switch {
	case search.From == search.To:
		return search.At.Errorf("the threshold goes from %s to the same value", model.FormatNumber(search.From))
	case math.IsInf(maxSteps*(math.Abs(search.From)+math.Abs(search.To)), 0):
		return search.At.Errorf("the range of %s is too wide for a float", p.Name)
	}
	steps := int64(defaultSteps)
	if w := scalarOf(fields["steps"]); w != nil {
		steps, err = w.integer("steps", 2, maxSteps, "10,000")
	}
	search.Steps = int(steps)
	return err
}

// readTolerance takes nil for the default. That is 1 for whole numbers. Otherwise it is the greatest power of ten
// within a thousandth of the range.
func (r *reader) readTolerance(search *threshold.Search, n *node) error {
	at := search.At
	switch {
	case n != nil:
		at = n.At()
		if search.Tolerance, _ = model.ParseDecimal(n.Text); !(search.Tolerance > 0) || math.IsInf(search.Tolerance, 0) {
			return at.Errorf("tolerance is %.40q; it must be a number above 0, in the unit of %s", n.Text, search.Param)
		}
	case !search.IsWhole:
		_, exponent, _ := strings.Cut(strconv.FormatFloat(math.Abs(search.To-search.From)/1000, 'e', 9, 64), "e")
		search.Tolerance, _ = model.ParseDecimal("1e" + exponent)
	}
	if search.IsWhole && n != nil && search.Tolerance < 1 {
		r.Notes = append(r.Notes, at.Notef("%s takes only whole numbers, so the tolerance is 1, and not %s",
			search.Param, model.FormatNumber(search.Tolerance)))
	}
	if search.IsWhole {
		search.Tolerance = max(1, math.Floor(search.Tolerance))
	}
	if finest := finestTolerance * max(math.Abs(search.From), math.Abs(search.To)); !(search.Tolerance >= finest) {
		return at.Errorf("a tolerance of %s is too fine for numbers of this size; it must be at least %.2g",
			model.FormatNumber(search.Tolerance), finest)
	}
	return nil
}

func (r *reader) readHolds(search *threshold.Search, n *node) (err error) {
	if search.Holds, err = n.Plain("holds"); err != nil || r.isProvisional() {
		return err
	}
	search.Condition, err = expression.CompileCondition(r.Catalog, r.Derived, search.Holds)
	if errors.Is(err, expression.ErrRatio) {
		err = fmt.Errorf("%w. To compare two points, search both and read threshold_ratio", err)
	}
	if err != nil {
		return n.At().Errorf("holds %.200q: %w", search.Holds, err)
	}
	for _, metric := range search.Condition.Metrics {
		if name := r.Catalog.Metrics[metric].Name; slices.Contains(threshold.MetricNames, name) {
			return n.At().Errorf("holds needs %s, which is known only when the search has ended", name)
		}
	}
	return nil
}

// finishThreshold hands a study's search to the model, with the derivations that follow the searched parameter.
func (r *reader) finishThreshold(s *Study) error {
	if s.Threshold == nil {
		return nil
	}
	search := *s.Threshold // other studies may share it
	if r.isProvisional() {
		// The trial run needs only some value.
		s.Params[search.Index] = &Axis{Param: search.Index, At: search.At, Range: &Range{Count: 1}}
		s.Params[search.Index].Range.Interval = Interval{From: search.From, To: search.From}
		s.Threshold = nil
		return nil
	}
	var before expression.Derivations
	moved := []int{search.Index}
	for _, d := range s.Derived {
		if slices.Contains(s.Derived.Roots(d.Param), search.Index) {
			search.Derived = append(search.Derived, d)
			moved = append(moved, d.Param)
		} else {
			before = append(before, d)
		}
	}
	s.Derived, s.Threshold = before, &search
	r.Catalog.Model.(*threshold.Model).Searches[s.Name] = &search
	r.noteMetricsOfSearched(s)
	return r.checkNotNamed(s, moved)
}

// noteMetricsOfSearched tells of the derived metrics that name the searched parameter, which is null in a row.
func (r *reader) noteMetricsOfSearched(s *Study) {
	search := s.Threshold
	for _, d := range r.Derived {
		if slices.Contains(expression.NamesIn(d.Formula), search.Param) {
			r.Notes = append(r.Notes, search.At.Notef("the metric %s names %s, which is null in the rows of study %s, "+
				"as it is searched; the metric threshold has its value", d.Name, search.Param, s.Name))
		}
	}
}

// checkNotNamed refuses the keys that need one value of a parameter which a search moves.
func (r *reader) checkNotNamed(s *Study, moved []int) error {
	const cause = "%s names %s, which has no one value in study %s, as the threshold moves it"
	for _, param := range moved {
		name := r.Catalog.Names[param]
		if s.Baseline[param] != nil {
			return s.Threshold.At.Errorf(cause, "the baseline", name, s.Name)
		}
		if s.Where != nil && slices.Contains(expression.NamesIn(s.Where.Text), name) {
			return s.Where.At.Errorf(cause, "where", name, s.Name)
		}
	}
	return nil
}

// settleMetrics brings the model's metrics up to date, now that all searches are known. If the studies have taken
// back the spec's only threshold, the spec is refused, as its stored form would have other columns.
func (r *reader) settleMetrics(root *node) error {
	searching, canSearch := r.Catalog.Model.(*threshold.Model)
	switch {
	case !canSearch:
	case len(searching.Searches) == 0:
		return memberOf(root, "threshold").At().Errorf("no study uses this threshold, as each gives its parameter " +
			"values or has threshold: null")
	default:
		r.Catalog.Metrics = searching.Describe().Metrics
	}
	return nil
}

// addThreshold gives a command the parameter that its threshold searches.
func (all usages) addThreshold(n *node) {
	param := memberOf(n, "param")
	if param == nil || param.Kind != syntax.Scalar {
		return
	}
	u := all.of(param.Text, param.At())
	if memberOf(n, "tolerance") == nil {
		u.searchedAt = n.At()
	}
	for _, key := range []string{"from", "to", "tolerance"} {
		if number := memberOf(n, key); number != nil && typeOf(number.Text) == model.Int {
			u.types[model.Int] = true
		} else if number != nil {
			u.types[model.Float] = true
		}
	}
}
