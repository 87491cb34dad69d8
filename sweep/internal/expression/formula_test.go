package expression

import (
	"math"
	"strings"
	"testing"

	"github.com/rtsweep/rtsweep/output"
)

var columns = []output.Param{
	{Column: output.Column{Name: "a", Type: output.Float}}, {Column: output.Column{Name: "zero", Type: output.Int}},
	{Column: output.Column{Name: "none", Type: output.Float}},
	{Column: output.Column{Name: "policy", Type: output.Text}, Words: []string{"x", "y"}},
}

func evaluate(f *Formula) float64 {
	known := map[string]Input{
		"a": {Values: []float64{6}}, "zero": {Values: []float64{0}}, "none": {Cell: output.Null()},
		"policy": {Cell: output.Cell{Text: "x"}},
	}
	var inputs []Input
	for _, name := range f.Uses {
		inputs = append(inputs, known[name])
	}
	return f.Evaluate(inputs, 1)[0]
}

func TestValues(t *testing.T) {
	null := math.NaN()
	for text, want := range map[string]float64{
		"1 + a / 4": 2.5, "7 / 2": 3.5, "-a ^ 2": -36, "min(a, 2) * abs(-2)": 4, "a > 5 and not (zero > 0)": 1,
		`policy == "y" ? 1 : a`: 6,
		"a / zero":              null, "zero / zero": null, "a % zero": null, "1 / (1 / zero)": null, "log(zero)": null,
		"sqrt(-a)": null, "10 ^ 400": null,
		"none + 1": null, "none > 1": null, "max(none, 1)": null, "none ?? 3": 3, "(a / zero) ?? -1": -1,
		"zero > 0 ? a / zero : 0": 0,
	} {
		f, err := CompileFormula(text, columns)
		if err != nil {
			t.Errorf("%s: %v", text, err)
		} else if got := evaluate(f); got != want && !(math.IsNaN(got) && math.IsNaN(want)) {
			t.Errorf("%s = %v, want %v", text, got, want)
		}
	}
}

func TestRefusals(t *testing.T) {
	for text, want := range map[string]string{
		"aa": `the nearest is "a"`, "policy + 1": "is text", `policy == "z"`: "unknown policy", "min(a)": "takes 2",
		"a +":                "unexpected",
		"sum(1..1000000000)": "not known", "[1, 2]": "not arithmetic", strings.Repeat("a+", 150) + "a": "limit of 200",
		strings.Repeat("(", 5000): "limit of 2000",
	} {
		if _, err := CompileFormula(text, columns); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40s: got %v, want %q", text, err, want)
		}
	}
}

func FuzzFormula(f *testing.F) {
	f.Add(`policy == "x" ? a / zero : exp(a) ^ 0.5`)
	f.Fuzz(func(t *testing.T, text string) {
		if compiled, err := CompileFormula(text, columns); err == nil && math.IsInf(evaluate(compiled), 0) {
			t.Error("the value is infinite")
		}
	})
}
