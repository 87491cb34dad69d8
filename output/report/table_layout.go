package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// This file decides which dimensions go down the side of a table, and which go across its top. Each dimension goes to
// one of the two, so each point has a cell of its own.

// maxEmptyCells keeps a table of scattered points, such as a sample with one parameter on each side, within memory.
const maxEmptyCells = 1_000_000

// usualTable lays a table out as the study's figure is: the series goes across, and the axes go down.
func (v *view) usualTable() *studyTable {
	t := &studyTable{view: v, measures: []measure{v.y}, down: v.joinLabelled(v.axes)}
	if v.series != nil {
		t.across = []*dimension{v.series}
	}
	t.lines, t.stacks = rowsBy(v.rows, t.down), rowsBy(v.rows, t.across)
	return t
}

// tableFor lays a study's table out as the options ask.
func (v *view) tableFor(options *TableOptions) (t *studyTable, err error) {
	rows, columns := v.varying(options.Rows), v.varying(options.Columns)
	switch {
	case rows != nil || columns != nil:
		t = v.points.chosenTable(rows, columns)
	case len(options.Measures) > 1:
		t = v.points.longTable()
	default:
		t = v.usualTable()
	}
	if options.Format != "text" {
		// In a paper the first column changes most slowly. The terminal's usual table follows the study's curves.
		sortGroups(t.lines, t.down)
	}
	if len(t.lines)*len(t.stacks)-len(t.rows) > maxEmptyCells {
		return nil, optionErrorf("study %s would get %d rows and %d columns for its %d points; "+
			"put fewer parameters across the table", v.study.Name, len(t.lines), len(t.stacks), len(t.rows))
	}
	if len(options.Measures) <= 1 {
		t.measures = []measure{t.y}
		return t, nil
	}
	for _, name := range options.Measures {
		m, err := t.findMeasure(name)
		if err != nil {
			return nil, err
		}
		t.measures = append(t.measures, m)
	}
	return t, nil
}

// longTable has a row for each point, which leaves the columns to the measures.
func (v *view) longTable() *studyTable {
	t := &studyTable{view: v, down: v.joinLabelled(v.dimensions()), stacks: [][]int{v.rows}}
	rows := rowsOf(groupBy(v.rows, v.axes...))
	t.lines = slices.Collect(slices.Chunk(rows, 1))
	if slices.ContainsFunc(t.down, func(d *dimension) bool { return d.isRanked }) {
		sortGroups(t.lines, t.down)
	}
	return t
}

// varying returns those of some parameters that have several values in the study.
func (v *view) varying(names []string) (kept []string) {
	for _, name := range names {
		if slices.Contains(v.study.Varying(), name) && v.newDimension([]string{name}, "") != nil {
			kept = append(kept, name)
		}
	}
	return kept
}

// chosenTable puts the named parameters down and across, the first of each list outermost.
//
// A dimension that is not named stays with those that decide its value, as one half of a zip stays with the other.
// Otherwise it goes across if only rows are named, and else down.
func (v *view) chosenTable(rows, columns []string) *studyTable {
	named, others := v.splitDimensions(slices.Concat(rows, columns))
	namedDown, namedAcross := slices.Clone(named[:len(rows)]), named[len(rows):]
	t := &studyTable{view: v, down: namedDown, across: namedAcross}
	for _, d := range others {
		switch {
		case v.decide(namedDown, d):
			t.down = append(t.down, d)
		case v.decide(namedAcross, d) || columns == nil:
			t.across = append(t.across, d)
		default:
			t.down = append(t.down, d)
			if rows != nil {
				t.unplaced = append(t.unplaced, d.allParams()...)
			}
		}
	}
	t.down, t.across = v.joinLabelled(t.down), v.joinLabelled(t.across)
	t.lines, t.stacks = rowsBy(v.rows, t.down), rowsBy(v.rows, t.across)
	sortGroups(t.lines, t.down)
	sortGroups(t.stacks, t.across)
	return t
}

// splitDimensions returns a dimension for each of some parameters, and the dimensions of all the others. A knob joins
// its owner, unless it is named itself.
func (v *view) splitDimensions(names []string) (named, others []*dimension) {
	for _, d := range v.findDimensions(Options{}) {
		left := slices.DeleteFunc(d.allParams(), func(name string) bool { return slices.Contains(names, name) })
		if len(left) == len(d.params) {
			others = append(others, d)
		} else if len(left) > 0 {
			others = append(others, v.newDimension(left, ""))
		}
	}
	named = convertAll(names, func(name string) *dimension { return v.newDimension([]string{name}, "") })
	owners := slices.DeleteFunc(slices.Clone(named), (*dimension).hasNull)
	folded := foldKnobs(slices.Concat(owners, others), Options{})
	// Folding removes only knobs, so the named owners are still at the front.
	for _, d := range folded[:len(owners)] {
		named[slices.Index(names, d.params[0].Name)] = d
	}
	return named, folded[len(owners):]
}

// decide reports whether the levels of some dimensions leave only one level of another.
func (v *view) decide(deciding []*dimension, d *dimension) bool {
	return !slices.ContainsFunc(groupBy(v.rows, deciding...), func(g group) bool {
		return slices.ContainsFunc(g.rows, func(row int) bool { return d.levelOf[row] != d.levelOf[g.rows[0]] })
	})
}

// joinLabelled makes one dimension of those that a label names together, as "scheduler=edf, placement=global" does. It
// takes the place of the first of them.
func (v *view) joinLabelled(side []*dimension) []*dimension {
	for _, label := range v.Manifest.Labels.All() {
		params, _ := label.Settings()
		isNamed := func(d *dimension) bool { return d.has(strings.Join(params, ",")) }
		parts := slices.DeleteFunc(slices.Clone(side), func(d *dimension) bool { return !isNamed(d) })
		if len(parts) < 2 {
			continue
		}
		whole := joined(parts)
		hasLabel := func(l level) bool {
			_, _, found := l.labelIn(whole.labels)
			return found
		}
		if slices.ContainsFunc(whole.levels, hasLabel) {
			first := slices.IndexFunc(side, isNamed)
			side = slices.Insert(slices.DeleteFunc(slices.Clone(side), isNamed), first, whole)
		}
	}
	return side
}

// rowsBy returns only the rows of each group, which halves the memory that a long table's lines take.
func rowsBy(rows []int, dimensions []*dimension) [][]int {
	return convertAll(groupBy(rows, dimensions...), func(g group) []int { return g.rows })
}

// sortGroups orders the groups of some dimensions, so that the first dimension changes most slowly.
func sortGroups(groups [][]int, dimensions []*dimension) {
	byLevels := compareLevels(dimensions)
	slices.SortFunc(groups, func(a, b []int) int { return byLevels(a[0], b[0]) })
}

// checkLayout refuses a parameter that cannot be placed, since no study has several values of it.
func (s *Sweep) checkLayout(views []*view, options *TableOptions) error {
	for _, name := range slices.Concat(options.Rows, options.Columns) {
		if slices.ContainsFunc(views, func(v *view) bool { return v.varying([]string{name}) != nil }) {
			continue
		}
		var varied []string
		for _, v := range views {
			varied = append(varied, v.varying(v.study.Varying())...)
		}
		slices.Sort(varied)
		return optionErrorf("%s: %s (varied: %s)", options.flagOf(name), s.whyNotVaried(name),
			cmp.Or(strings.Join(slices.Compact(varied), ", "), "nothing"))
	}
	return nil
}

func (s *Sweep) whyNotVaried(name string) string {
	for _, study := range s.Manifest.Studies {
		if study.Pooled == name {
			return fmt.Sprintf("the means are over %s, so it has no values left to show", name)
		}
	}
	for _, p := range s.Manifest.Params {
		if p.Name == name {
			return fmt.Sprintf("%s does not vary among the points of any table", name)
		}
	}
	if _, _, isMetric := s.Manifest.FindMeasure(name); isMetric {
		return fmt.Sprintf("%s is a metric, and only parameters can be placed", name)
	}
	return fmt.Sprintf("unknown parameter %q", name)
}

// layoutNotes says what was assumed in laying the table out.
func (t *studyTable) layoutNotes(options *TableOptions) (notes []string) {
	named := slices.Concat(options.Rows, options.Columns)
	varying := t.varying(named)
	lacking := slices.DeleteFunc(named, func(name string) bool { return slices.Contains(varying, name) })
	if len(lacking) > 0 {
		notes = append(notes, fmt.Sprintf("study %s does not vary %s, so its table is laid out without that",
			t.study.Name, strings.Join(lacking, ", ")))
	}
	if t.unplaced != nil {
		notes = append(notes, fmt.Sprintf("study %s also varies %s, which is added to the rows",
			t.study.Name, strings.Join(t.unplaced, ", ")))
	}
	return notes
}
