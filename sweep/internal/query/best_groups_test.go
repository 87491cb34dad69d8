package query

import (
	"slices"
	"strings"
	"testing"

	"github.com/rtsweep/rtsweep/output"
)

// lineupOf reads points such as "a1 b-", with a letter for each of the parameters p, q and r, and a dash for null.
// The values of p compete.
func lineupOf(study output.Study, points []string) *lineup {
	var columns []output.Column
	for _, name := range "pqr"[:len(points[0])] {
		columns = append(columns, output.Column{Name: string(name), Type: output.Text})
	}
	table := output.NewBatch(columns)
	for _, point := range points {
		for column, letter := range point {
			table.Append(column, output.Cell{Text: strings.Trim(string(letter), "-")}, 1)
		}
	}
	return newLineup(&study, table, "p")
}

func TestWhichPointsCompete(t *testing.T) {
	crossed := output.Study{Varied: [][]string{{"p"}, {"q"}, {"r"}}}
	zipped := output.Study{Varied: [][]string{{"p", "q"}, {"r"}}}
	sampled := output.Study{Varied: [][]string{{"r"}}, Sampled: []string{"p", "q"}}
	for _, c := range []struct {
		name         string
		study        output.Study
		points, want string
	}{
		{"a grid", crossed, "a1 a2 b1 b2", "a1 b1, a2 b2"},
		{"a hole", crossed, "a1 a2 b2", "a1, a2 b2"},
		{"a diagonal is no zip", crossed, "a1 b2", "a1, b2"},
		{"a knob", crossed, "a- b1 b2 c-", "a- b1 c-, a- b2 c-"},
		{"a knob each", crossed, "a-- b1- b2- c-x c-y", "a-- b1- c-x, a-- b1- c-y, a-- b2- c-x, a-- b2- c-y"},
		{"a shared knob, and an own", crossed, "a1- a2- b1x b1y b2x", "a1- b1x, a1- b1y, a2- b2x"},
		{"a knob under one scheduler", crossed, "as1 as2 bs1 bs2 at- bt1 bt2", "as1 bs1, as2 bs2, at- bt1, at- bt2"},
		{"null as a value", crossed, "a- b- a1 b1", "a- b-, a1 b1"},
		{"a file or a load", crossed, "a-1 b-1 a-2 b-2 af- bf-", "a-1 b-1, a-2 b-2, af- bf-"},
		{"a zip", zipped, "a1x b2x a1y b2y", "a1x b2x, a1y b2y"},
		{"a list of all combinations", zipped, "a1 b1 a2 b2", "a1 b1, a2 b2"},
		{"a sample", sampled, "a1x b2x a3x a1y b2y a3y", "a1x a3x b2x, a1y a3y b2y"},
	} {
		points := strings.Fields(c.points)
		groups, _ := lineupOf(c.study, points).groups(100)
		var got []string
		for _, g := range groups {
			var members []string
			for _, row := range g.rows {
				members = append(members, points[row])
			}
			got = append(got, strings.Join(members, " "))
		}
		if !slices.Equal(got, strings.Split(c.want, ", ")) {
			t.Errorf("%s: %q, want %s", c.name, got, c.want)
		}
	}
}

func TestKnobsMayNotMultiplyWithoutEnd(t *testing.T) {
	l := lineupOf(output.Study{}, strings.Fields("a1- a2- a3- b-1 b-2 b-3"))
	for seats, want := range map[int]bool{17: false, 18: true} {
		if _, fits := l.groups(seats); fits != want {
			t.Errorf("nine groups of two fit into %d seats: %v", seats, fits)
		}
	}
}
