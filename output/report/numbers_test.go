package report

import (
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/rtsweep/rtsweep/output"
)

func linesOf(t *testing.T, f *figure) []string {
	t.Helper()
	var text strings.Builder
	if err := f.numbers.table().Table().WriteCSV(&text); err != nil {
		t.Fatal(err)
	}
	return strings.Split(strings.TrimSpace(text.String()), "\n")
}

// plainGrid is a grid of the methods a and b. The cost at row i is 100 + i, and
// has an interval of ± 0.5.
func plainGrid(xs, ys int) *Sweep {
	s := grid(xs, ys, 2)
	for row := range s.Summary.Rows() {
		s.Summary.Texts[1][row] = []string{"a", "b"}[row%2]
		s.Summary.Numbers[s.Summary.Index("cost_ci95")][row] = 0.5
	}
	return s
}

// withMetric adds a metric whose mean at each row follows from the cost.
func withMetric(s *Sweep, metric output.Metric, ofCost func(float64) float64) *Sweep {
	s.Manifest.Metrics = append(s.Manifest.Metrics, metric)
	addColumn(s.Summary, metric.Name+"_mean", convertAll(s.Summary.Numbers[s.Summary.Index("cost_mean")], ofCost))
	return s
}

func withRent(s *Sweep) *Sweep {
	rent := output.Metric{Column: output.Column{Name: "rent"}, PartOf: "cost"}
	return withMetric(s, rent, func(cost float64) float64 { return cost / 4 })
}

func withFloor(s *Sweep, ofCost func(float64) float64) *Sweep {
	return withMetric(s, output.Metric{Column: output.Column{Name: "least"}, FloorOf: "cost"}, ofCost)
}

func sampled(s *Sweep, names ...string) *Sweep {
	s.Manifest.Studies[0].Varied, s.Manifest.Studies[0].Sampled = [][]string{{"method"}}, names
	return s
}

func TestNumbersOfEveryKindOfFigure(t *testing.T) {
	const header = "series,x,y,low,high"
	sharedFloor := func(cost float64) float64 { return math.Floor(cost / 2) }
	ownFloor := func(cost float64) float64 { return cost - 1 }
	for _, c := range []struct {
		sweep      *Sweep
		y          string
		about      string
		rows       int
		header     string
		someOfRows []string
	}{
		{plainGrid(2, 1), "cost", "line|x (ms)|cost", 4, header,
			[]string{"a,0.1,100.0,99.5,100.5", "b,0.2,103.0,102.5,103.5"}},
		{plainGrid(2, 1), "", "line|x (ms)|cost relative to a", 4, header,
			[]string{"a,0.2,1.0,1.0,1.0", "b,0.2,1.125,1.115,1.135"}},
		{grid(2, 1, 1), "cost", "line|x (ms)|cost", 2, header, []string{"cost,0.2,101.0,,"}},
		{plainGrid(2, 3), "cost", "line|y|cost", 12, header + ",panel", []string{"b,2,111.0,110.5,111.5,x_ms=0.2"}},
		{withFloor(plainGrid(2, 1), sharedFloor), "cost", "line|x (ms)|cost", 6, header,
			[]string{"lower bound,0.1,50.0,,", "lower bound,0.2,51.0,,"}},
		{withFloor(plainGrid(2, 1), ownFloor), "cost", "line|x (ms)|cost", 8, header,
			[]string{"a: lower bound,0.1,99.0,,", "b: lower bound,0.2,102.0,,"}},
		{withNames(plainGrid(3, 1)), "cost", "points|x (ms)|cost", 6, header, []string{"b,x0.3,105.0,104.5,105.5"}},
		{withNames(plainGrid(12, 1)), "cost", "list|x (ms)|cost", 24, header, []string{"a,x1.2,122.0,121.5,122.5"}},
		{plainGrid(6, 5), "cost", "heat|x (ms)|cost", 60, header + ",panel,y_", []string{"b,0.2,117.0,,,b,3"}},
		// The baseline has no map of its ratio.
		{plainGrid(6, 5), "", "heat|x (ms)|cost relative to a", 30, header + ",y_", []string{"b,0.2,1.5,,,3"}},
		{sampled(plainGrid(2, 4), "x_ms", "y"), "cost", "scatter||cost", 32 + 8, header + ",panel",
			[]string{"b,0.2,115.0,,,x_ms", "b,3.0,115.0,,,y", "a: trend,0.1,103.0,,,x_ms", "a: trend,0.5,105.0,,,y"}},
		{withFloor(withRent(plainGrid(1, 1)), ownFloor), "cost", "bar|method|cost", 6, header,
			[]string{"cost,b,101.0,100.5,101.5", "rent,b,25.25,,", "lower bound,a,99.0,,"}},
		{withRent(plainGrid(2, 1)), "cost", "bar|x (ms)|cost", 4, header + ",panel", []string{"rent,0.2,25.75,,,b"}},
		// With two axes, a bar is the mean over all points of a series.
		{withRent(plainGrid(2, 2)), "cost", "bar|method|cost", 2, header, []string{"rent,a,25.75,,", "rent,b,26.0,,"}},
	} {
		f := lastFigure(t, c.sweep, c.y)
		about, lines := f.numbers.about, linesOf(t, f)
		isMissing := func(row string) bool { return !slices.Contains(lines, row) }
		if got := about.Kind + "|" + about.XLabel + "|" + about.YLabel; got != c.about ||
			lines[0] != c.header || len(lines) != 1+c.rows || slices.ContainsFunc(c.someOfRows, isMissing) {
			t.Errorf("want %s with %d rows, such as %q; got %s:\n%s",
				c.about, c.rows, c.someOfRows, got, strings.Join(lines, "\n"))
		}
	}
}

func TestNumbersCountFailedRunsInEveryKindOfFigure(t *testing.T) {
	for kind, sweepOf := range figureKinds {
		table := lastFigure(t, sweepOf(map[int]float64{0: 2, 1: 5}), "cost").numbers.table()
		var got []string
		for row := range table.Rows() {
			if failed := table.Format(row, table.Index("n_failed")); failed != "0" {
				got = append(got, failed+onlyIf(table.Format(row, table.Index("y")) == "", " with no value"))
			}
		}
		if want := []string{"2", "5 with no value"}; !slices.Equal(got, want) {
			t.Errorf("%s: got %q, want %q", kind, got, want)
		}
	}
}

func TestIndexDescribesEachFigureThatWasEverDrawn(t *testing.T) {
	dir := t.TempDir()
	s := withFloor(plainGrid(4, 1), math.Sqrt)
	s.Manifest.Studies[0].Name = "main"
	for row := range s.Summary.Rows() {
		s.Summary.Texts[0][row] = "main"
		s.Summary.Texts[1][row] = []string{"a", "=1+1"}[row%2]
		s.Summary.Numbers[2][row] = math.Pow(10, float64(row/2))
	}
	for _, y := range []string{"cost", ""} {
		if err := Write(t.Context(), dir, s, Options{Y: y}); err != nil {
			t.Fatal(err)
		}
	}
	var index output.Drawing
	text, _ := os.ReadFile(filepath.Join(dir, "figures", "index.json"))
	if err := json.Unmarshal(text, &index); err != nil {
		t.Fatal(err)
	}
	want := map[string]output.FigureAbout{
		"main": {Kind: "line", XLabel: "x (ms)", YLabel: "cost relative to a", XScale: "log"},
		"main-y_cost": {
			Kind: "line", XLabel: "x (ms)", YLabel: "cost", XScale: "log",
			Roles: map[string]string{"lower bound": "bound"},
		},
	}
	if !reflect.DeepEqual(index.About, want) || !slices.Equal(index.Shown, []string{"main"}) {
		t.Errorf("the index is %s", text)
	}
	text, _ = os.ReadFile(filepath.Join(dir, "figures", "main-y_cost.csv"))
	if !strings.Contains(string(text), "\n'=1+1,1000.0,107.0,106.5,107.5\n") {
		t.Errorf("the numbers are\n%s", text)
	}
}
