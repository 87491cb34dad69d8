package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/output"
)

// A dimension is parameters that vary together in a study.
type dimension struct {
	// params are those with several values; the first is the one on an axis.
	params  []*output.Param
	columns []int
	sampled bool
	// caption, unless it is empty, is the user's label for its axis.
	caption string
	// levels are the distinct combinations, and levelOf has the level of each row.
	levels  []level
	levelOf map[int]int
}

type level struct {
	// label has the value alone for one parameter, and "name=value" for several.
	label  string
	number float64
}

// numeric reports whether the first parameter can stand for the dimension on an axis.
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

func (d *dimension) has(name string) bool {
	return slices.ContainsFunc(d.params, func(p *output.Param) bool { return p.Name == name })
}

func (d *dimension) name() string {
	names := make([]string, len(d.params))
	for i, p := range d.params {
		names[i] = p.Name
	}
	return strings.Join(names, ", ")
}

// title names a level in full.
func (d *dimension) title(level int) string {
	if len(d.params) == 1 {
		return d.name() + "=" + d.levels[level].label
	}
	return d.levels[level].label
}

// newDimension returns nil if none of the parameters varies after all.
func (v *view) newDimension(names []string, first string) *dimension {
	d := &dimension{levelOf: map[int]int{}}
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
		d.params, d.columns = slices.Insert(d.params, at, p), slices.Insert(d.columns, at, column)
	}
	if len(d.params) == 0 {
		return nil
	}
	usual, known := v.usualValues(d.columns), map[string]int{}
	for _, row := range v.rows {
		l := level{label: v.label(d, row, usual), number: v.Summary.Cell(row, d.columns[0]).Number}
		if t := d.params[0].Type; t == output.Text || t == output.Bool {
			l.number = math.NaN()
		}
		key := ""
		for _, column := range d.columns {
			key += v.Summary.Format(row, column) + "\x00"
		}
		if _, ok := known[key]; !ok {
			known[key], d.levels = len(d.levels), append(d.levels, l)
		}
		d.levelOf[row] = known[key]
	}
	return d
}

// usualValues returns the value that most rows have in each column, if one has a majority.
func (v *view) usualValues(columns []int) []string {
	usual := slices.Repeat([]string{"\x00"}, len(columns))
	for i, column := range columns {
		counts := map[string]int{}
		for _, row := range v.rows {
			text := v.Summary.Format(row, column)
			if counts[text]++; 2*counts[text] > len(v.rows) {
				usual[i] = text
			}
		}
	}
	return usual
}

// label leaves out usual values, so that a zip of variations stays readable.
func (v *view) label(d *dimension, row int, usual []string) string {
	var parts []string
	for i, column := range d.columns {
		text := v.Summary.Format(row, column)
		if d.params[i].Type == output.Float && len(text) > 10 {
			text = fmt.Sprintf("%.6g", v.Summary.Cell(row, column).Number)
		}
		if len(d.columns) == 1 {
			return printable(cmp.Or(text, "unset"))
		}
		if text != "" && v.Summary.Format(row, column) != usual[i] {
			parts = append(parts, d.params[i].Name+"="+text)
		}
	}
	return printable(cmp.Or(strings.Join(parts, " "), "base"))
}

// A group is rows that agree in some dimensions.
type group struct {
	title string
	// level is the first dimension's.
	level int
	rows  []int
}

// groupBy splits rows by dimensions, in the order of their first rows. nil dimensions do not count.
func groupBy(rows []int, dimensions ...*dimension) (groups []group) {
	dimensions = slices.DeleteFunc(slices.Clone(dimensions), func(d *dimension) bool { return d == nil })
	known := map[string]int{}
	for _, row := range rows {
		var titles []string
		var levels []int
		for _, d := range dimensions {
			titles, levels = append(titles, d.title(d.levelOf[row])), append(levels, d.levelOf[row])
		}
		key := fmt.Sprint(levels)
		if _, ok := known[key]; !ok {
			known[key], groups = len(groups), append(groups, group{title: strings.Join(titles, ", "), level: append(levels, 0)[0]})
		}
		groups[known[key]].rows = append(groups[known[key]].rows, row)
	}
	return groups
}
