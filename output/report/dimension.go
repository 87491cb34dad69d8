package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/output"
)

// A dimension is a parameter that varies in a study, or several parameters that
// vary together.
type dimension struct {
	// params holds only the parameters that really have several values. The
	// first of them is the one that an axis shows.
	params []*output.Param
	// columns has the summary's column of each of params.
	columns []int
	sampled bool
	// caption, unless it is empty, is the user's label for the dimension's
	// axis.
	caption string
	// levels holds the distinct combinations of values. levelOf maps each row
	// of the summary to its index in levels.
	levels  []level
	levelOf map[int]int
	// knobs holds the dimensions that are folded into this one (knobs.go).
	knobs []*dimension
	// labels are those of the spec, and isRanked says that they have set the
	// order of the levels.
	labels   *output.Labels
	isRanked bool
	// base, unless it is empty, has the values that the names of the levels
	// leave out (names.go).
	base string
}

// A level is one value of a dimension.
type level struct {
	// label is the bare value if the dimension has one parameter, and otherwise
	// a list of "name=value". If isLabelled is set, it has a text from the spec.
	label      string
	isLabelled bool
	// rank is the place of that text among the spec's labels.
	rank     int
	settings []setting
	// number is the value of the first parameter, or NaN if that is not a
	// number.
	number float64
	// isNull says that none of the parameters has a value.
	isNull bool
}

// numeric reports whether the first parameter can stand for the dimension on an
// axis of numbers. Each level needs a number, and unless the dimension is
// sampled, the numbers must differ.
func (d *dimension) numeric() bool {
	seen := map[float64]bool{}
	for _, l := range d.levels {
		if math.IsNaN(l.number) || seen[l.number] && !d.sampled {
			return false
		}
		seen[l.number] = true
	}
	return true
}

// has reports whether the dimension has a parameter, or one of several that are given with commas.
func (d *dimension) has(names string) bool {
	return slices.ContainsFunc(d.params, func(p *output.Param) bool { return isAmong(p.Name, names) })
}

func isAmong(name, names string) bool { return slices.Contains(strings.Split(names, ","), name) }

func (d *dimension) name() string {
	names := convertAll(d.params, func(p *output.Param) string { return p.Name })
	return strings.Join(names, ", ")
}

// newDimension makes a dimension of the named parameters, with the one named
// first at its head. It returns nil if none of them really varies.
func (v *view) newDimension(names []string, first string) *dimension {
	d := &dimension{labels: v.Manifest.Labels, levelOf: map[int]int{}}
	for i := range v.Manifest.Params {
		p, column := &v.Manifest.Params[i], 1+i
		differs := func(row int) bool { return v.Summary.Format(row, column) != v.Summary.Format(v.rows[0], column) }
		if !slices.Contains(names, p.Name) || !slices.ContainsFunc(v.rows, differs) {
			continue
		}
		at := len(d.params)
		if p.Name == first {
			at = 0
		}
		d.params = slices.Insert(d.params, at, p)
		d.columns = slices.Insert(d.columns, at, column)
	}
	if len(d.params) == 0 {
		return nil
	}
	known := map[string]int{}
	for _, row := range v.rows {
		l := level{number: v.Summary.Cell(row, d.columns[0]).Number}
		if t := d.params[0].Type; t == output.Text || t == output.Bool {
			l.number = math.NaN()
		}
		key := ""
		for i, column := range d.columns {
			l.settings = append(l.settings, setting{d.params[i], v.Summary.Format(row, column)})
			key += l.settings[i].value + "\x00"
		}
		l.isNull = len(key) == len(d.columns) // The key has nothing but its separators.
		if _, ok := known[key]; !ok {
			known[key] = len(d.levels)
			d.levels = append(d.levels, l)
		}
		d.levelOf[row] = known[key]
	}
	d.nameLevels()
	return d
}

// withoutFollowers leaves the derived parameters out of a dimension, so that it is named by what the user has varied.
// It keeps one that an option names, and all if the others do not tell its levels apart.
func (v *view) withoutFollowers(d *dimension, names []string, options Options) *dimension {
	isHidden := func(name string) bool {
		return slices.Contains(v.study.Followers, name) && !isAmong(name, options.named())
	}
	if !slices.ContainsFunc(names, isHidden) {
		return d
	}
	plain := v.newDimension(slices.DeleteFunc(slices.Clone(names), isHidden), options.X)
	if plain == nil || len(plain.levels) < len(d.levels) {
		return d
	}
	return plain
}

// A group is a set of rows that have the same levels in some dimensions.
type group struct {
	title string
	// level is the group's level in the first of those dimensions.
	level int
	rows  []int
}

// rowsOf returns the rows of all groups, one group after another.
func rowsOf(groups []group) (rows []int) {
	for _, g := range groups {
		rows = append(rows, g.rows...)
	}
	return rows
}

// groupBy splits rows into groups by their levels in some dimensions. The
// groups are in the order of their levels. Those of several dimensions are in
// the order of their first rows, unless labels set an order. A nil dimension is ignored.
func groupBy(rows []int, dimensions ...*dimension) (groups []group) {
	dimensions = slices.DeleteFunc(slices.Clone(dimensions), func(d *dimension) bool { return d == nil })
	known := map[string]int{}
	for _, row := range rows {
		var titles []string
		var levels []int
		for _, d := range dimensions {
			titles = append(titles, d.title(d.levelOf[row]))
			levels = append(levels, d.levelOf[row])
		}
		key := fmt.Sprint(levels)
		if _, ok := known[key]; !ok {
			known[key] = len(groups)
			firstLevel := append(levels, 0)[0] // It is 0 if there are no dimensions.
			groups = append(groups, group{title: strings.Join(titles, ", "), level: firstLevel})
		}
		groups[known[key]].rows = append(groups[known[key]].rows, row)
	}
	if len(dimensions) == 1 || slices.ContainsFunc(dimensions, func(d *dimension) bool { return d.isRanked }) {
		byLevels := compareLevels(dimensions)
		slices.SortFunc(groups, func(a, b group) int { return byLevels(a.rows[0], b.rows[0]) })
	}
	return groups
}
