package report

import (
	"bytes"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/rtsweep/rtsweep/output"
)

// withKnobs makes a sweep of one study. A point is a list of values, in the
// order of the names, and "-" is null. The cost of the first point is 100, that
// of the next 101, and so on.
func withKnobs(names string, points ...string) *Sweep {
	types := map[string]output.Type{
		"method": output.Text, "mode": output.Text, "order": output.Text, "naps": output.Bool,
	}
	m := &output.Manifest{
		Studies: []output.Study{{Name: "main", Reps: 5}},
		Metrics: []output.Metric{{Column: output.Column{Name: "cost"}, Ratio: true}},
	}
	for name := range strings.FieldsSeq(names) {
		p := output.Param{Column: output.Column{Name: name, Type: output.Float}, Treatment: name == "method"}
		if t, found := types[name]; found {
			p.Type = t
		}
		m.Params = append(m.Params, p)
		m.Studies[0].Varied = append(m.Studies[0].Varied, []string{name})
	}
	columns := append([]output.Column{{Name: "study", Type: output.Text}}, m.ParamColumns()...)
	for _, name := range []string{"cost_mean", "cost_ci95", m.FailedCountColumn()} {
		columns = append(columns, output.Column{Name: name, Type: output.Float})
	}
	b := output.NewBatch(columns)
	for i, point := range points {
		cells := []output.Cell{{Text: "main"}}
		for value := range strings.FieldsSeq(point) {
			number, err := strconv.ParseFloat(value, 64)
			if err != nil {
				number = math.NaN()
			}
			cells = append(cells, output.Cell{Text: strings.TrimPrefix(value, "-"), Number: number})
		}
		cells = append(cells, output.Cell{Number: float64(100 + i)}, output.Cell{}, output.Cell{})
		for column, cell := range cells {
			b.Append(column, cell, 1)
		}
	}
	return &Sweep{Manifest: m, Summary: b}
}

// crossed returns each of the points with each of some more values.
func crossed(points []string, values ...string) (longer []string) {
	for _, value := range values {
		for _, point := range points {
			longer = append(longer, point+" "+value)
		}
	}
	return longer
}

func viewOf(t *testing.T, s *Sweep, options Options) *view {
	t.Helper()
	views, err := s.views(options)
	if err != nil {
		t.Fatal(err)
	}
	return views[0]
}

// rolesOf lists the levels of the series, and then those of each axis.
func rolesOf(v *view) string {
	var roles []string
	for _, d := range append([]*dimension{v.series}, v.axes...) {
		role := "none"
		if d != nil {
			role = d.name() + ": " + strings.Join(convertAll(d.levels, func(l level) string { return l.label }), ", ")
		}
		roles = append(roles, role)
	}
	return strings.Join(roles, " | ")
}

func TestRolesOfKnobs(t *testing.T) {
	gains := []string{"a -", "b 1", "b 2"}
	loaded := withKnobs("method gain load", crossed(gains, "3", "4")...)
	eightGains := append([]string{"a -"}, crossed([]string{"b"}, strings.Fields("1 2 3 4 5 6 7 8")...)...)
	eightModes := strings.Fields("s t u v w x y z")
	for _, c := range []struct {
		name    string
		sweep   *Sweep
		options Options
		want    string
	}{
		{"a knob joins the series", loaded, Options{}, "method: a, b gain=1, b gain=2 | load: 3, 4"},
		{"another x is chosen", loaded, Options{X: "load"}, "method: a, b gain=1, b gain=2 | load: 3, 4"},
		{"the knob is chosen as x", loaded, Options{X: "gain"}, "method: a, b | gain: 1, 2 | load: 3, 4"},
		{"the owner is chosen as series", loaded, Options{Series: "method"}, "method: a, b | gain: 1, 2 | load: 3, 4"},
		{"the knob is chosen as series", loaded, Options{Series: "gain"}, "gain: unset, 1, 2 | load: 3, 4 | method: a, b"},
		{"the owner is chosen as x", loaded, Options{X: "method"}, "gain: unset, 1, 2 | method: a, b | load: 3, 4"},
		{"the only number goes along x", withKnobs("method gain", gains...), Options{}, "method: a, b | gain: 1, 2"},
		{"one value makes no axis", withKnobs("method gain", "a -", "b 1"), Options{}, "method: a, b gain=1"},
		{
			"too many values for the colours", withKnobs("method gain load", crossed(eightGains, "3", "4")...),
			Options{}, "method: a, b | gain: 1, 2, 3, 4, 5, 6, 7, 8 | load: 3, 4",
		},
		{
			"a text and a bool", withKnobs("method mode naps", "a - -", "b x 0", "b x 1", "b y 0"),
			Options{}, "method: a, b mode=x naps=false, b mode=x naps=true, b mode=y naps=false",
		},
		{
			"a repeated text does not become the series",
			withKnobs("mode order load", crossed(append(crossed(eightModes, "q"), "- p"), "3", "4")...),
			Options{}, "order: p, q | load: 3, 4 | mode: s, t, u, v, w, x, y, z",
		},
		{
			"the knobs of two methods", withKnobs("method gain slack", "b 1 -", "c - 5", "c - 6", "c - 7", "b 2 -"),
			Options{}, "method: b gain=1, b gain=2, c | slack: 5, 6, 7",
		},
		{
			"a knob of a knob",
			withKnobs("method gain mode load", crossed([]string{"a - -", "b - x", "b 1 y", "b 2 y"}, "3", "4")...),
			Options{}, "method: a, b mode=x, b mode=y gain=1, b mode=y gain=2 | load: 3, 4",
		},
		{
			"the owner is not the series",
			withKnobs("mode gain method load", crossed(crossed(gains, "p", "q"), "3", "4")...),
			Options{}, "method: p, q | load: 3, 4 | mode: a, b gain=1, b gain=2",
		},
		{
			"the owner is a number", withKnobs("load mode", "1 -", "2 x", "2 y", "4 x", "4 y"),
			Options{}, "mode: x, y | load: 1, 2, 4",
		},
		{
			"null is a value of its own", withKnobs("method gain", "a -", "a 1", "b -", "b 1"),
			Options{}, "method: a, b | gain: unset, 1",
		},
	} {
		v := viewOf(t, c.sweep, c.options)
		if got := rolesOf(v); got != c.want {
			t.Errorf("%s:\n got %s\nwant %s", c.name, got, c.want)
		}
		if err := v.figures()[0].render(new(bytes.Buffer), ".svg"); err != nil {
			t.Errorf("%s: %v", c.name, err)
		}
	}
}

// drawnOf lists the numbers of a view's first figure.
func drawnOf(v *view) string {
	entries := v.figures()[0].numbers.entries
	describe := func(e entry) string { return fmt.Sprintf("%s(%s)=%g", e.series, e.x.Text, e.y) }
	return strings.Join(convertAll(entries, describe), " ")
}

func TestAFoldedKnobSharesThePanelAndTheRow(t *testing.T) {
	v := viewOf(t, withKnobs("method gain load", crossed([]string{"a -", "b 1", "b 2"}, "3", "4")...), Options{})
	const drawn = "a(3)=100 a(4)=103 b gain=1(3)=101 b gain=1(4)=104 b gain=2(3)=102 b gain=2(4)=105"
	if got := drawnOf(v); got != drawn || v.figures()[0].numbers.panelCount != 1 {
		t.Errorf("the figure has %s", got)
	}
	table := v.table(10)
	const want = `["load" "a" "b gain=1" "b gain=2"] [["3" "100.0" "101.0" "102.0"] ["4" "103.0" "104.0" "105.0"]] []`
	if got := fmt.Sprintf("%q %q %q", table.Header, table.Rows, table.Footnotes); got != want {
		t.Errorf("the table is %s", got)
	}
}

func TestARepeatedPointIsALevelLineAndStillOnePoint(t *testing.T) {
	s := withKnobs("method gain", "a -", "b 1", "b 2", "b 3")
	s.Summary.Numbers[len(s.Summary.Columns)-1][0] = 2 // Two runs of a have failed.
	v := viewOf(t, s, Options{})
	if got := drawnOf(v); got != "a(1)=100 a(2)=100 a(3)=100 b(1)=101 b(2)=102 b(3)=103" {
		t.Errorf("the figure has %s", got)
	}
	const note = "A point without gain is repeated at each value of it."
	if caption := v.figures()[0].caption; !strings.HasSuffix(caption, note) {
		t.Errorf("the caption is %q", caption)
	}
	if table := v.table(10); table.Footnotes[0] != note || table.Rows[2][1] != "100.0 †2" {
		t.Errorf("the table has %q and %q", table.Rows, table.Footnotes)
	}
	if footnotes := v.table(1).Footnotes; strings.Contains(strings.Join(footnotes, " "), "not shown") {
		t.Errorf("the point that failed is shown, but the footnotes are %q", footnotes)
	}
	if lowest := overview([]*view{v}).Rows[0][2]; lowest != "100.0 †2 at method=a" {
		t.Errorf("the lowest point is %q", lowest)
	}
	var text bytes.Buffer
	if err := WriteTables(&text, s, []string{"cost", "cost"}, "text"); err != nil {
		t.Fatal(err)
	}
	if strings.Count(text.String(), "\n  a ") != 1 || !strings.Contains(text.String(), "\n  b gain=3 ") {
		t.Errorf("the table of several measures is\n%s", &text)
	}
}

func TestARepeatedPointKeepsItsBaseline(t *testing.T) {
	s := withKnobs("method gain", "a -", "b 1", "b 2")
	s.Manifest.Studies[0].Baseline = map[string]string{"method": "b", "gain": "2"}
	s.Summary.Numbers[len(s.Summary.Columns)-1][2] = 1
	v := viewOf(t, s, Options{Y: "cost"})
	for _, row := range v.rows {
		if partner, isPaired := v.baselineOf[row]; !isPaired || v.y.mean[partner] != 102 {
			t.Errorf("row %d is divided by row %d (%v)", row, partner, isPaired)
		}
	}
}

func TestASampledKnobIsRepeatedOnlyAtItsOwnDraw(t *testing.T) {
	s := withKnobs("method gain load", "a - 3", "b 0.7 3", "a - 4", "b 0.2 4")
	s.Manifest.Studies[0].Varied, s.Manifest.Studies[0].Sampled = [][]string{{"method"}}, []string{"gain", "load"}
	const want = `[["0.7" "3" "100.0" "101.0"] ["0.2" "4" "102.0" "103.0"]]`
	if got := fmt.Sprintf("%q", viewOf(t, s, Options{}).table(10).Rows); got != want {
		t.Errorf("the table has %s", got)
	}
}

func TestAWordKeepsItsColourBesideAKnob(t *testing.T) {
	s := withKnobs("method gain load", crossed([]string{"a -", "b 1", "b 2"}, "3", "4")...)
	s.Manifest.Params[0].Words = []string{"z", "a"}
	if looks := viewOf(t, s, Options{}).series.declaredLooks(); !slices.Equal(looks, []int{1, 0, 2}) {
		t.Errorf("the levels have the looks %v", looks)
	}
}
