package report

import (
	"bytes"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"
)

var drawnText = regexp.MustCompile(`>([^<]+)</text>`)

// textsOf returns what a sweep's first figure says.
func textsOf(t *testing.T, s *Sweep, options Options) (texts []string) {
	t.Helper()
	views, err := s.views(options)
	if err == nil {
		err = views[0].explain()
	}
	var svg bytes.Buffer
	if err == nil {
		err = views[0].figures()[0].render(&svg, ".svg")
	}
	if err != nil {
		t.Fatal(err)
	}
	for _, match := range drawnText.FindAllStringSubmatch(svg.String(), -1) {
		texts = append(texts, match[1])
	}
	return texts
}

func TestHeatMapHasValuesAndNoBaseline(t *testing.T) {
	s := grid(6, 6, 2)
	for row, x := range s.Summary.Numbers[2] {
		s.Summary.Numbers[2][row] = x * 0.316227766
	}
	texts := textsOf(t, s, Options{})
	// The ratios run from 1 to 2.25, so the colour bar has nothing under 1.
	for text, want := range map[string]bool{"2.2": true, "0.032": true, "0.03162": false, "a": false, "0.5": false} {
		if slices.Contains(texts, text) != want {
			t.Errorf("%q is shown: %v, in %q", text, !want, texts)
		}
	}
	if texts := textsOf(t, s, Options{X: "x_ms", Series: "y"}); slices.Contains(texts, "method=a") {
		t.Errorf("the baseline has a panel: %q", texts)
	}
}

func TestFiftyFilesAreAllLabelledInNaturalOrder(t *testing.T) {
	s := grid(50, 1, 1)
	var want []string
	for i := range 50 {
		want = append(want, fmt.Sprintf("set%d.csv", i+1))
	}
	for row, name := range slices.Sorted(slices.Values(want)) {
		s.Summary.Texts[1][row], s.Summary.Numbers[2][row] = "sets/"+name, 1
	}
	isOther := func(text string) bool { return !strings.HasSuffix(text, ".csv") }
	if got := slices.DeleteFunc(textsOf(t, s, Options{Y: "cost"}), isOther); !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

func TestScatterLeadsWithWhatMatters(t *testing.T) {
	s := grid(6, 4, 2)
	s.Manifest.Studies[0].Varied, s.Manifest.Studies[0].Sampled = [][]string{{"method"}}, []string{"x_ms", "y"}
	s.Explained = func(string, string) (map[string]float64, error) {
		return map[string]float64{"x_ms": 0.1, "y": 0.7}, nil
	}
	got := strings.Join(textsOf(t, s, Options{}), "|")
	if !regexp.MustCompile(`explains 70%.*\|y\|.*explains 10%.*\|x \(ms\)\|`).MatchString(got) {
		t.Errorf("got %s", got)
	}
	dots := []dot{{x: 1, y: 1}, {x: 1, y: 2}, {x: 1, y: 3}, {x: 1, y: 6}, {x: 2, y: 4}, {x: 3, y: 5}, {x: 4, y: 6}}
	if means := trend(dots); len(means) != 2 || means[0].x != 1 || means[0].y != 3 || means[1].x != 3 {
		t.Errorf("the trend is %v", means)
	}
}
