package report

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/rtsweep/rtsweep/output"
)

var paddings = regexp.MustCompile(`  +`)

// laidOut returns the tables with each run of spaces as one bar, and then the notes.
func laidOut(t *testing.T, s *Sweep, options TableOptions) string {
	t.Helper()
	var text strings.Builder
	notes, err := WriteTablesWith(&text, s, options)
	if err != nil {
		t.Fatal(err)
	}
	_, table, _ := strings.Cut(text.String(), "\n")
	return paddings.ReplaceAllString(table, "|") + strings.Join(notes, "\n")
}

// cube varies method, cores and load. The cost is 100 at its first point, and grows by 1 with the method, by 2 with
// the cores and by 4 with the load.
func cube() *Sweep {
	return withKnobs("method cores load", crossed(crossed([]string{"a", "b"}, "2", "4"), "0.5", "1")...)
}

func TestRowsAndColumns(t *testing.T) {
	zipped := withKnobs("method cores tasks", "a 2 8", "b 2 8", "a 4 16", "b 4 16")
	zipped.Manifest.Studies[0].Varied = [][]string{{"method"}, {"cores", "tasks"}}
	listed := withKnobs("method cores", "a 2", "b 2", "a 4")
	listed.Manifest.Studies[0].Varied = [][]string{{"method", "cores"}}
	knobbed := withKnobs("method gain load", crossed([]string{"a -", "b 1", "b 2"}, "0.5", "1")...)
	for _, c := range []struct {
		sweep         *Sweep
		rows, columns string
		want          string
	}{
		{cube(), "load cores", "", "|load|cores|a|b\n" +
			"|0.5|2|100.0|101.0\n|0.5|4|102.0|103.0\n|1|2|104.0|105.0\n|1|4|106.0|107.0\n"},
		{cube(), "", "load method", "|cores|load=0.5, a|load=0.5, b|load=1, a|load=1, b\n" +
			"|2|100.0|101.0|104.0|105.0\n|4|102.0|103.0|106.0|107.0\n"},
		{cube(), "method", "load", "|method|cores|load=0.5|load=1\n|a|2|100.0|104.0\n|a|4|102.0|106.0\n" +
			"|b|2|101.0|105.0\n|b|4|103.0|107.0\nstudy main also varies cores, which is added to the rows"},
		{zipped, "tasks", "", "|tasks|cores|a|b\n|8|2|100.0|101.0\n|16|4|102.0|103.0\n"},
		{zipped, "method", "cores", "|method|cores=2, tasks=8|cores=4, tasks=16\n|a|100.0|102.0\n|b|101.0|103.0\n"},
		{listed, "method", "", "|method|cores=2|cores=4\n|a|100.0|102.0\n|b|101.0|\n"},
		{knobbed, "method", "", "|method|load=0.5|load=1\n" +
			"|a|100.0|103.0\n|b gain=1|101.0|104.0\n|b gain=2|102.0|105.0\n"},
	} {
		options := TableOptions{Format: "text", Rows: strings.Fields(c.rows), Columns: strings.Fields(c.columns)}
		if got := laidOut(t, c.sweep, options); got != c.want {
			t.Errorf("rows %q and columns %q give\n%s\nwant\n%s", c.rows, c.columns, got, c.want)
		}
	}
}

func TestEveryLayoutShowsEachPointOnce(t *testing.T) {
	names := []string{"method", "gain", "load"}
	s := withKnobs(strings.Join(names, " "), crossed([]string{"a -", "b 1", "b 2"}, "0.5", "1")...)
	for choice := 1; choice < 27; choice++ {
		// Each digit of the choice, in base 3, leaves a parameter out or puts it on one side.
		var sides [3][]string
		for i, left := 0, choice; i < len(names); i, left = i+1, left/3 {
			sides[left%3] = append(sides[left%3], names[i])
		}
		for _, format := range []string{"text", "markdown", "latex"} {
			got := laidOut(t, s, TableOptions{Format: format, Rows: sides[1], Columns: sides[2]})
			got = regexp.MustCompile(`about \d+ pt`).ReplaceAllString(got, "")
			costs := regexp.MustCompile(`\b10\d\b`).FindAllString(got, -1)
			if slices.Sort(costs); fmt.Sprint(costs) != "[100 101 102 103 104 105]" {
				t.Errorf("rows %q and columns %q give\n%s", sides[1], sides[2], got)
			}
		}
	}
}

func TestTablesFollowTheLabelsAndTheirOrder(t *testing.T) {
	s := cube()
	s.Manifest.Studies[0].Title = "Two methods"
	s.Manifest.Labels = &output.Labels{
		{Of: "b", Text: "Ours"}, {Of: "a", Text: "Theirs"}, {Of: "load", Text: "U"}, {Of: "cost", Text: "Price"},
		{Of: "method=a, cores=4", Text: "Big"},
	}
	list := strings.Fields
	for want, options := range map[string]TableOptions{
		"|cores|U|Ours|Theirs\n|2|0.5|101.0|100.0\n": {Format: "text"},
		"\ncores & U & Ours & Theirs \\\\\n":         {Format: "latex"},

		"|method|cores=2, U=0.5|cores=2, U=1|cores=4, U=0.5|cores=4, U=1\n|Ours|": {Format: "text", Rows: list("method")},

		"|U|Big|Ours, cores=2|Ours, cores=4|Theirs, cores=2\n|0.5|102.0|101.0|103.0|100.0\n": {
			Format: "text", Columns: list("method cores"),
		},
		"|U|method, cores|Price\n|0.5|Big|102.0\n": {Format: "text", Rows: list("load method cores")},
		"|cores, method|U|Price|Price\n|Big|0.5|":  {Format: "text", Measures: list("cost cost")},
	} {
		if got := laidOut(t, s, options); !strings.Contains(got, want) {
			t.Errorf("%+v lacks %q:\n%s", options, want, got)
		}
	}
	for _, format := range []string{"text", "markdown", "latex"} {
		if got := tablesOf(t, s, format); !strings.HasPrefix(strings.TrimPrefix(got, "% "), "Two methods: Price, ") {
			t.Errorf("the title is lacking:\n%s", got)
		}
	}
	if got := tablesOf(t, s, "csv"); !strings.Contains(got, "load,cost_mean") || !strings.Contains(got, "main,a,2") {
		t.Errorf("csv has labels:\n%s", got)
	}
}

func TestBadLayoutsAreRefusedBeforeAnythingIsPrinted(t *testing.T) {
	list := strings.Fields
	for want, options := range map[string]TableOptions{
		`--rows: unknown parameter "core" (varied: cores, method)`: {Format: "text", Rows: list("core")},

		"--columns: load does not vary":         {Format: "text", Columns: list("load")},
		"--rows: cost is a metric":              {Format: "text", Rows: list("cost")},
		"--rows names cores twice":              {Format: "text", Rows: list("cores cores")},
		"--columns: cores is in the rows":       {Format: "text", Rows: list("cores"), Columns: list("cores")},
		"--columns has an empty name":           {Format: "text", Columns: []string{""}},
		"--rows goes with the formats text":     {Format: "csv", Rows: list("cores")},
		"--booktabs goes with the format latex": {Format: "markdown", Booktabs: true},
		"--bold-best goes with the formats":     {Format: "text", BoldBest: true},
		"--highest goes with --bold-best":       {Format: "latex", Highest: true},
		"--bold-best: each row has only one":    {Format: "latex", BoldBest: true, Rows: list("cores method")},
	} {
		var text strings.Builder
		_, err := WriteTablesWith(&text, withKnobs("method cores load", "a 2 1", "b 2 1", "a 4 1", "b 4 1"), options)
		if !errors.Is(err, ErrOption) || !strings.HasPrefix(err.Error(), want) || text.Len() > 0 {
			t.Errorf("got %v and %q, want %s", err, &text, want)
		}
	}
}

func TestTheBestIsBoldWithAllThatLookAsGood(t *testing.T) {
	bold := regexp.MustCompile(`\*\*(.*?)\*\*`)
	for _, c := range []struct {
		means, halfWidths []float64
		isHighest         bool
		want              string
	}{
		{[]float64{3, 1, 2}, []float64{0.5, 0.5, 0.5}, false, "1.0"},
		{[]float64{3, 1, 2}, []float64{0.5, 0.5, 0.5}, true, "3.0"},
		{[]float64{1.02, 1.04, 1.06}, []float64{0.5, 0.5, 0.5}, false, "1.0 1.0"},
		{[]float64{0.8351, 0.838, 0.841}, []float64{0.04, 0.012, 0.012}, false, "0.84 0.838"},
		{[]float64{math.NaN(), 2e9, 3e8}, []float64{0, 0, 0}, false, "3.000"},
		{[]float64{math.NaN(), math.NaN(), math.NaN()}, []float64{0, 0, 0}, true, ""},
	} {
		s := withKnobs("method", "a", "b", "c")
		s.Summary.Numbers[s.Summary.Index("cost_mean")] = c.means
		s.Summary.Numbers[s.Summary.Index("cost_ci95")] = c.halfWidths
		table := laidOut(t, s, TableOptions{Format: "markdown", BoldBest: true, Highest: c.isHighest})
		got := convertAll(bold.FindAllStringSubmatch(table, -1), func(found []string) string { return found[1] })
		if strings.Join(got, " ") != c.want {
			t.Errorf("want %s in bold:\n%s", c.want, table)
		}
	}
}

func TestTheAdviceOnAWideTableNamesItsHeadingsAndItsBold(t *testing.T) {
	methods := strings.Fields("extraordinarily_long_name_one extraordinarily_long_name_two extraordinarily_long_name_six")
	s := withKnobs("method load", crossed(methods, "0.5", "1")...)
	got := laidOut(t, s, TableOptions{Format: "latex", BoldBest: true})
	const want = "--columns load (which changes what --bold-best compares), or shorten its headings with labels"
	if !strings.Contains(got, want) {
		t.Errorf("got\n%s", got)
	}
}

func TestANoteSaysHowAWideTableWouldFit(t *testing.T) {
	s := withKnobs("method load", crossed(strings.Fields("a b c d e f g h"), "0.5", "1")...)
	s.Summary.Numbers[s.Summary.Index("cost_ci95")] = slices.Repeat([]float64{0.12}, 16)
	const want = "wide in IEEEtran, where a column has 252 pt; lay it out with only --columns load, " +
		"or keep 4 of its 8 columns of numbers with --where, or put it in a table*, across both columns"
	if got := laidOut(t, s, TableOptions{Format: "latex"}); !strings.HasSuffix(got, want) {
		t.Errorf("got\n%s", got)
	}
	if got := laidOut(t, s, TableOptions{Format: "latex", Columns: []string{"load"}}); strings.Contains(got, "252") {
		t.Errorf("the advised layout has a note:\n%s", got)
	}
	if got := laidOut(t, grid(80, 1, 2), TableOptions{Format: "latex"}); !strings.Contains(got, "729 pt high") {
		t.Errorf("a table of 80 rows ends in %s", got[len(got)-200:])
	}
}
