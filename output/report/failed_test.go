package report

import (
	"bytes"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/rtsweep/rtsweep/output"
)

func addColumn(b *output.Batch, name string, values []float64) {
	b.Columns = append(b.Columns, output.Column{Name: name, Type: output.Float})
	b.Numbers = append(b.Numbers, values)
	b.Texts = append(b.Texts, nil)
}

// failing returns a grid over the methods a and b, in which some rows have lost
// that many of their 5 runs. Each even row is the baseline of the next.
func failing(xs, ys int, failedAt map[int]float64) *Sweep {
	s := grid(xs, ys, 2)
	s.Manifest.Studies[0].Name, s.Manifest.Metrics[0].Trouble = "main", ""
	b := s.Summary
	s.Done, s.Total = 0, 5*int64(b.Rows())
	var runs, pairs, failed []float64
	for row := range b.Rows() {
		b.Texts[0][row], b.Texts[1][row] = "main", []string{"a", "b"}[row%2]
		failed = append(failed, failedAt[row])
		runs = append(runs, 5-failedAt[row])
		pairs = append(pairs, min(runs[row], runs[row-row%2]))
		if runs[row] == 0 {
			b.Numbers[b.Index("cost_mean")][row] = math.NaN()
		}
		if pairs[row] == 0 {
			b.Numbers[b.Index("cost_ratio")][row] = math.NaN()
		}
		s.Done += int64(runs[row])
	}
	s.Failed = s.Total - s.Done
	addColumn(b, "n", runs)
	addColumn(b, "cost_n", runs)
	addColumn(b, "cost_ratio_n", pairs)
	addColumn(b, "n_failed", failed)
	return s
}

func tablesOf(t *testing.T, s *Sweep, format string, measures ...string) string {
	t.Helper()
	var text strings.Builder
	if err := WriteTables(&text, s, measures, format); err != nil {
		t.Fatal(err)
	}
	return text.String()
}

func TestTableMarksFailedRuns(t *testing.T) {
	s := failing(5, 1, map[int]float64{1: 2, 3: 5, 4: 1, 6: 5})
	var text strings.Builder
	if err := WriteText(&text, s); err != nil {
		t.Fatal(err)
	}
	const want = "This sweep is incomplete: 37 of 50 runs are done. " +
		`Of the missing runs, 13 failed; "sweep failures" says why.

main: cost relative to a, mean ± 95% interval, up to 5 reps
  x_ms   a           b
  0.1    1.000       1.000 ± 0.010 †2
  0.2    1.000       failed †5
  0.3    1.000 †1    1.250 ± 0.010 n=4 ‡1
  0.4    failed †5   - ‡5
  0.5    1.000       1.500 ± 0.010
  † counts the runs that failed. ‡ counts the failed runs of the baseline. A marked value is of
  the surviving runs, and may be biased.
`
	if text.String() != want {
		t.Errorf("got\n%s", &text)
	}
	for _, c := range []struct {
		format   string
		measures []string
		want     string
	}{
		{"text", []string{"cost"}, "0.4    failed †5   107.0\n"},
		{"markdown", []string{"cost", "cost_ratio"}, "|    0.4 | b      |    107    |                 – ‡5 |\n"},
		{"markdown", []string{"cost", "cost_ratio"}, " have a value. † counts the runs that failed. ‡ counts"},
		{"latex", nil, `0.4 & failed $\dagger$5 & -- $\ddagger$5 \\`},
		{"latex", nil, `may be biased.} \\` + "\n" + `\end{tabular}`},
		{"csv", []string{"cost"}, "cost_n,n_failed\n"},
	} {
		if got := tablesOf(t, s, c.format, c.measures...); !strings.Contains(got, c.want) {
			t.Errorf("%s lacks %q:\n%s", c.format, c.want, got)
		}
	}
	if got := tablesOf(t, failing(5, 1, nil), "csv", "cost"); strings.Contains(got, "n_failed") {
		t.Errorf("with no failed run, got\n%s", got)
	}
}

func TestShortTableCountsTheFailuresThatItCutsOff(t *testing.T) {
	views, _ := failing(5, 1, map[int]float64{8: 1, 9: 5}).views(Options{})
	want := []string{"Runs failed at 2 of the points that are not shown."}
	if got := views[0].table(4).Footnotes; !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

func TestBaselineIsFoundWhereAParameterDoesNotApplyToIt(t *testing.T) {
	s := failing(2, 2, map[int]float64{0: 1})
	// The method a has no y, so it needs only one point for each x.
	b := s.Summary
	b.Numbers[b.Index("y")][0], b.Numbers[b.Index("y")][4] = math.NaN(), math.NaN()
	b.Texts[0][2], b.Texts[0][6] = "other", "other"
	views, _ := s.views(Options{})
	for row, want := range map[int]int{0: 0, 1: 0, 3: 0, 4: 4, 5: 4, 7: 4} {
		if got, found := views[0].baselineOf[row]; !found || got != want {
			t.Errorf("row %d divides by row %d (found: %v), want %d", row, got, found, want)
		}
	}
}

func TestPageExplainsItsMarks(t *testing.T) {
	allFailed := map[int]float64{0: 5, 1: 5}
	for want, s := range map[string]*Sweep{
		"over the 8 surviving runs": failing(1, 1, map[int]float64{1: 2}),
		"No run has survived":       failing(1, 1, allFailed),
	} {
		dir := t.TempDir()
		if err := Write(t.Context(), dir, s, Options{}); err != nil {
			t.Fatal(err)
		}
		page, _ := os.ReadFile(filepath.Join(dir, "report.html"))
		if !bytes.Contains(page, []byte(want)) || !bytes.Contains(page, []byte("† counts the runs that failed.")) {
			t.Errorf("the page lacks %q or its footnote", want)
		}
	}
}

func TestARepThatFailedOnBothSidesIsLostOnce(t *testing.T) {
	// The baseline has lost two reps, and the other method one of those two.
	if text := tablesOf(t, failing(2, 1, map[int]float64{0: 2, 1: 1}), "text"); !strings.Contains(text, "n=3 †1 ‡1") {
		t.Errorf("two of five reps are lost, but the table is:\n%s", text)
	}
}
