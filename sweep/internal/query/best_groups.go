package query

import (
	"cmp"
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/output"
)

// A lineup sorts the points of one study into the groups that compete: those that differ only in one parameter.
//
// That is plain on a full grid. But a parameter may be null for some of the competing values, as a knob is for the
// policies that lack it. Such a point then joins the groups of all of the knob's values:
//
//	point   policy   margin        group        points
//	0       plain    null          margin=0.1   0 1
//	1       tuned    0.1           margin=0.2   0 2
//	2       tuned    0.2
//
// If two policies have a knob each, there is a group for each pair of their values.
type lineup struct {
	// table has a row for each point, and a column for each parameter that varies.
	table *output.Batch
	// over is the column of the parameter whose values compete. The movers change together with it, and the rest tell
	// the groups apart.
	over         int
	movers, rest []int
}

// A group is some points that compete.
type group struct {
	rows []int
	// sources has, for each column, a row that holds the group's value. It is open for a parameter that applies to
	// none of the group's points, and for those that are not among the rest.
	sources []int
}

const open = -1

func newLineup(study *output.Study, table *output.Batch, param string) *lineup {
	l := &lineup{table: table, over: table.Index(param)}
	for column, c := range table.Columns {
		hasBoth := func(names []string) bool { return slices.Contains(names, param) && slices.Contains(names, c.Name) }
		switch {
		case column == l.over:
		case hasBoth(study.Sampled), slices.ContainsFunc(study.Varied, hasBoth) && l.follows(column):
			l.movers = append(l.movers, column)
		default:
			l.rest = append(l.rest, column)
		}
	}
	return l
}

// follows reports whether a column changes with the competing parameter, and never without it. A zipped list usually
// does. In a list of points that has each policy at each load, the load does not.
func (l *lineup) follows(column int) bool {
	partners := map[string]string{}
	distinct := map[string]bool{}
	for row := range l.table.Rows() {
		value, partner := l.table.Format(row, l.over), l.table.Format(row, column)
		if value == "" || partner == "" {
			continue
		}
		if earlier, isKnown := partners[value]; isKnown && earlier != partner {
			return false
		}
		partners[value] = partner
		distinct[partner] = true
	}
	return len(distinct) > 1
}

func (l *lineup) isNull(row, column int) bool {
	return l.table.Columns[column].Type.Value(l.table.Cell(row, column)) == nil
}

// groups returns the groups in the order of their values. It fails if they would have more than mostSeats rows in all.
func (l *lineup) groups(mostSeats int) (all []group, fits bool) {
	rows := make([]int, l.table.Rows())
	for row := range rows {
		rows[row] = row
	}
	// Whether a knob applies may depend on the parameters that are never null, so take their values one by one.
	neverNull := slices.DeleteFunc(slices.Clone(l.rest), func(column int) bool {
		return slices.ContainsFunc(rows, func(row int) bool { return l.isNull(row, column) })
	})
	for _, cell := range partition(rows, func(row int) string { return l.keyOf(l.groupOf(row, neverNull)) }) {
		var joined []group
		for _, class := range l.classesOf(cell) {
			if joined, fits = l.join(joined, class, mostSeats); !fits {
				return nil, false
			}
		}
		for _, g := range joined {
			mostSeats -= len(g.rows)
			slices.Sort(g.rows)
		}
		all = append(all, joined...)
	}
	l.sort(all)
	return all, true
}

// partition splits a list into the items that have the same key. It keeps their order.
func partition[T any](items []T, keyOf func(T) string) (parts [][]T) {
	places := map[string]int{}
	for _, item := range items {
		key := keyOf(item)
		if _, isKnown := places[key]; !isKnown {
			places[key] = len(parts)
			parts = append(parts, nil)
		}
		parts[places[key]] = append(parts[places[key]], item)
	}
	return parts
}

// groupOf returns the group of one point, which is open in all but the given columns.
func (l *lineup) groupOf(row int, columns []int) group {
	g := group{rows: []int{row}, sources: slices.Repeat([]int{open}, len(l.table.Columns))}
	for _, column := range columns {
		g.sources[column] = row
	}
	return g
}

// keyOf returns a text that two groups share if they have the same values, and are open in the same columns.
func (l *lineup) keyOf(g group) string { return l.keyWithin(g, g) }

// keyWithin is keyOf for only those columns in which another group is not open.
func (l *lineup) keyWithin(g, other group) string {
	var key strings.Builder
	for column, row := range g.sources {
		if row != open && other.sources[column] != open {
			key.WriteString("=" + l.table.Format(row, column))
		}
		key.WriteByte(0)
	}
	return key.String()
}

// shapeOf returns a text that two groups share if they are open in the same columns.
func shapeOf(g group) string {
	shape := make([]byte, len(g.sources))
	for column, row := range g.sources {
		if row == open {
			shape[column] = 1
		}
	}
	return string(shape)
}

// classesOf groups some points, but keeps the competing values apart unless the same parameters apply to them. A
// parameter applies to a value if any of that value's points has it. Its null is then a value like any other.
func (l *lineup) classesOf(rows []int) (classes [][]group) {
	var singles []group
	for _, own := range partition(rows, func(row int) string { return l.table.Format(row, l.over) }) {
		applying := slices.DeleteFunc(slices.Clone(l.rest), func(column int) bool {
			return !slices.ContainsFunc(own, func(row int) bool { return !l.isNull(row, column) })
		})
		for _, row := range own {
			singles = append(singles, l.groupOf(row, applying))
		}
	}
	for _, sameShape := range partition(singles, shapeOf) {
		var class []group
		for _, same := range partition(sameShape, l.keyOf) {
			g := same[0]
			for _, other := range same[1:] {
				g.rows = append(g.rows, other.rows...)
			}
			class = append(class, g)
		}
		classes = append(classes, class)
	}
	return classes
}

// join merges each group with each group of a class that agrees with it wherever neither is open. A group that agrees
// with none stays as it is.
func (l *lineup) join(groups, class []group, mostSeats int) (joined []group, fits bool) {
	isMerged := make([]bool, len(class))
	for _, sameShape := range partition(groups, shapeOf) {
		agreeing := map[string][]int{}
		for i, other := range class {
			key := l.keyWithin(other, sameShape[0])
			agreeing[key] = append(agreeing[key], i)
		}
		for _, g := range sameShape {
			partners := agreeing[l.keyWithin(g, class[0])]
			if partners == nil {
				joined = append(joined, g)
			}
			for _, i := range partners {
				if mostSeats -= len(g.rows) + len(class[i].rows); mostSeats < 0 {
					return nil, false
				}
				joined = append(joined, merged(g, class[i]))
				isMerged[i] = true
			}
		}
	}
	for i, other := range class {
		if !isMerged[i] {
			joined = append(joined, other)
		}
	}
	return joined, true
}

func merged(a, b group) group {
	g := group{rows: slices.Concat(a.rows, b.rows), sources: slices.Clone(a.sources)}
	for column, row := range b.sources {
		if row != open {
			g.sources[column] = row
		}
	}
	return g
}

// sort puts the groups in the order of their values, and each group's points in that of the competing values.
func (l *lineup) sort(groups []group) {
	// Words have the order that the model gives them, which is that in which they first come up.
	firstRows := make([]map[string]int, len(l.table.Columns))
	for column, texts := range l.table.Texts {
		firstRows[column] = map[string]int{}
		for row, text := range slices.Backward(texts) {
			firstRows[column][text] = row
		}
	}
	compare := func(column, a, b int) int {
		if a == open || b == open {
			return cmp.Compare(min(a, 0), min(b, 0))
		}
		if texts := l.table.Texts[column]; l.table.Columns[column].Type == output.Text {
			return firstRows[column][texts[a]] - firstRows[column][texts[b]]
		}
		return cmp.Compare(l.table.Numbers[column][a], l.table.Numbers[column][b])
	}
	for _, g := range groups {
		slices.SortStableFunc(g.rows, func(a, b int) int { return compare(l.over, a, b) })
	}
	slices.SortStableFunc(groups, func(a, b group) (order int) {
		for _, column := range l.rest {
			order = cmp.Or(order, compare(column, a.sources[column], b.sources[column]))
		}
		return order
	})
}
