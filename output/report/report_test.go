package report

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rtsweep/rtsweep/output"
)

const hostile = `</title><script>alert("x")</script>` + "\x1b[2J"

// grid makes a sweep over x, y and method with the given numbers of values.
func grid(xs, ys, methods int) *Sweep {
	m := &output.Manifest{
		Name: hostile, Spec: []byte(`{"name": "</pre><script>"}`),
		Studies: []output.Study{{
			Name: "../" + hostile, Reps: 5, Baseline: map[string]string{"method": "a"},
			Varied: [][]string{{"x_ms"}, {"y"}, {"method"}},
		}},
		Params: []output.Param{
			{Column: output.Column{Name: "method", Type: output.Text}, Words: []string{"z", "a", hostile, "c"}},
			{Column: output.Column{Name: "x_ms", Type: output.Float, Unit: "ms"}},
			{Column: output.Column{Name: "y", Type: output.Int}},
		},
		Metrics: []output.Metric{{Column: output.Column{Name: "cost"}, Ratio: true, Trouble: "cost something"}},
	}
	columns := append([]output.Column{{Name: "study", Type: output.Text}}, m.ParamColumns()...)
	for _, name := range []string{"cost_mean", "cost_ci95", "cost_ratio", "cost_ratio_ci95"} {
		columns = append(columns, output.Column{Name: name, Type: output.Float})
	}
	b := output.NewBatch(columns)
	for i := range xs * ys * methods {
		x, y, method := i/(ys*methods), i/methods%ys, i%methods
		for column, cell := range []output.Cell{
			{Text: m.Studies[0].Name}, {Text: m.Params[0].Words[1+method]},
			{Number: float64(x+1) / 10}, {Number: float64(y)},
			{Number: float64(100 + i)}, {Number: math.NaN()},
			{Number: 1 + float64(method*(x+y))/8}, {Number: float64(method) / 100},
		} {
			b.Append(column, cell, 1)
		}
	}
	return &Sweep{Manifest: m, Summary: b, Done: 7, Total: 9, Troubled: map[string]int64{"cost": 3}}
}

func TestChoiceOfFigure(t *testing.T) {
	for _, c := range []struct {
		xs, ys, methods int
		Options
		want string
	}{
		{4, 1, 2, Options{}, "series method, x x_ms, heat false, y cost relative to a"},
		{3, 8, 2, Options{}, "series method, x y, heat false, y cost relative to a"},
		{6, 6, 2, Options{}, "series method, x x_ms, heat true, y cost relative to a"},
		{6, 3, 1, Options{}, "series y, x x_ms, heat false, y cost relative to a"},
		{6, 6, 2, Options{X: "y", Y: "cost"}, "series method, x y, heat false, y cost"},
		{4, 1, 2, Options{Series: "x_ms"}, "series x_ms, x method, heat false, y cost relative to a"},
	} {
		views, err := grid(c.xs, c.ys, c.methods).views(c.Options)
		if err != nil {
			t.Fatal(err)
		}
		v := views[0]
		got := fmt.Sprintf("series %s, x %s, heat %v, y %s",
			v.series.name(), v.axes[0].name(), v.heatFits(), v.y.label)
		if got != c.want {
			t.Errorf("%+v: %s", c, got)
		}
		if err := v.figures()[0].render(new(bytes.Buffer), ".svg"); err != nil {
			t.Errorf("%+v: %v", c, err)
		}
	}
	for _, options := range []Options{{X: "y"}, {Y: "price"}, {X: "x_ms", Series: "x_ms"}} {
		if _, err := grid(4, 1, 2).views(options); !errors.Is(err, ErrOption) {
			t.Errorf("%+v: got %v", options, err)
		}
	}
}

func TestAWordKeepsItsColour(t *testing.T) {
	views, _ := grid(4, 1, 2).views(Options{})
	if got := views[0].pen(0).color; got != palette[1] {
		t.Errorf("the second declared word has colour %v", got)
	}
}

func TestText(t *testing.T) {
	s := grid(2, 1, 2)
	s.Summary.Texts[1] = []string{"a", "b", "a", "b"}
	s.Summary.Numbers[len(s.Summary.Columns)-1][0] = 1e-16 // rounding, which is not shown
	var text bytes.Buffer
	if err := WriteText(&text, s); err != nil {
		t.Fatal(err)
	}
	const want = "  x_ms   a       b\n  0.1    1.000   1.000 ± 0.010\n  0.2    1.000   1.125 ± 0.010\n\n" +
		"3 of 7 runs cost something.\n"
	got := text.String()
	if !strings.HasSuffix(got, want) || !strings.HasPrefix(got, "This sweep is incomplete: 7 of 9") ||
		strings.Contains(got, "\x1b") {
		t.Errorf("got\n%s", got)
	}
}

func TestUsersTextStaysText(t *testing.T) {
	dir := t.TempDir()
	if err := Write(t.Context(), dir, grid(4, 1, 3), Options{Workers: 2}); err != nil {
		t.Fatal(err)
	}
	page, _ := os.ReadFile(filepath.Join(dir, "report.html"))
	if bytes.Contains(page, []byte("<script>")) || !bytes.Contains(page, []byte("&lt;script")) {
		t.Errorf("the page is\n%s", page)
	}
	for format, start := range map[string]string{".svg": "<?xml", ".pdf": "%PDF", ".png": "\x89PNG"} {
		paths, _ := filepath.Glob(filepath.Join(dir, "figures", "*"+format))
		if len(paths) != 1 {
			t.Fatalf("figures: %v", paths)
		}
		content, _ := os.ReadFile(paths[0])
		if !bytes.HasPrefix(content, []byte(start)) {
			t.Errorf("%s starts with %.8q", paths[0], content)
		}
		for decoder := xml.NewDecoder(bytes.NewReader(content)); format == ".svg"; {
			token, err := decoder.Token()
			if errors.Is(err, io.EOF) {
				break
			}
			if element, ok := token.(xml.StartElement); err != nil || ok && element.Name.Local == "script" {
				t.Fatalf("the SVG has %v, %v", token, err)
			}
		}
	}
}
