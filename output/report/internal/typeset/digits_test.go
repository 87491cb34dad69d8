package typeset

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"
)

func textOf(n Number) string {
	p := (&Cell{Number: n}).parts()
	return strings.ReplaceAll(strings.Join(p[:], ""), string(thinSpace), " ")
}

func TestDigitsFollowTheInterval(t *testing.T) {
	none := math.NaN()
	for _, c := range []struct {
		value, halfWidth float64
		want             string
	}{
		{0.83912, 0.01873, "0.839 ± 0.019"},
		{0.83912, 0.0427, "0.84 ± 0.04"},
		{0.83912, 0.0294, "0.839 ± 0.029"},
		{0.83912, 0.0296, "0.84 ± 0.03"},
		{0.83912, 0.096, "0.84 ± 0.10"},
		{0.83912, 0.09996, "0.84 ± 0.10"},
		{5783.2, 322.4, "5800 ± 300"},
		{4755.1, 89, "4760 ± 90"},
		{4755.1, 12.4, "4755 ± 12"},
		{0.938, 1.421, "0.9 ± 1.4"},
		{-0.004, 0.5, "0.0 ± 0.5"},
		{-3, 400, "0 ± 400"},
		{-12.34, 0.5, "−12.3 ± 0.5"},
		{1000.0000123, 0.000004, "1000.000012 ± 0.000004"},
		{1.2345e9, 4e7, "(1.23 ± 0.04)×10⁹"},
		{-2.5e-7, 1.1e-8, "(−2.50 ± 0.11)×10⁻⁷"},
		{1e-9, 0.5, "0.0 ± 0.5"},
		{math.MaxFloat64, 5e306, "(1.80 ± 0.05)×10³⁰⁸"},
		{0, 5e-324, "(0 ± 5)×10⁻³²⁴"},
		{2.5, math.Inf(1), "2.500 ± ∞"},

		{1, 0, "1"},
		{1, 1e-16, "1"},
		{3.0000000000000004, 0, "3"},
		{0, none, "0"},
		{0.84912, none, "0.849"},
		{1.04812, none, "1.048"},
		{0.99996, none, "1.00"},
		{9.99996, none, "10.00"},
		{123456.7, none, "123457"},
		{0.00012345, none, "0.000123"},
		{123456789, none, "1.235×10⁸"},
		{9.99999e-6, none, "1.00×10⁻⁵"},
		{math.Inf(-1), none, "−∞"},
		{none, none, ""},
	} {
		if got := textOf(Mean(c.value, c.halfWidth)); got != c.want {
			t.Errorf("%g ± %g is %q, want %q", c.value, c.halfWidth, got, c.want)
		}
	}
}

func TestDigitsOfAShare(t *testing.T) {
	for want, n := range map[string]Number{
		"0.990 (0.946–0.998)": Share(0.99, 0.9455, 0.9982),
		"0.50 (0.40–0.60)":    Share(0.5, 0.4038, 0.5962),
		"1.00 (0.84–1.00)":    Share(1, 0.8389, 1),
		"0.996 (0.900–1.000)": Share(0.996, 0.9, 0.9999),
		"0.004 (0.000–0.100)": Share(0.004, 0.0001, 0.1),
		"1.0 (0.2–5.7)×10⁻⁶":  Share(1e-6, 1.77e-7, 5.66e-6),
		"0.0 (0.0–3.8)×10⁻⁶":  Share(0, 0, 3.84e-6),
	} {
		if got := textOf(n); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestRoundingMovesAValueByLittleOfItsInterval(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 5000 {
		value := (random.Float64() - 0.5) * math.Pow10(random.IntN(40)-20)
		halfWidth := math.Abs(value) * math.Pow(10, 2-8*random.Float64())
		n := Mean(value, halfWidth)
		printedWidth := Number{value: n.halfWidth, exponent: n.exponent}.Printed()
		digits := strings.Trim(strings.Replace(n.halfWidth, ".", "", 1), "0")
		isNear := math.Abs(n.Printed()-value) <= 0.17*halfWidth && math.Abs(printedWidth-halfWidth) <= 0.17*halfWidth
		if !isNear || len(digits) > 2 {
			t.Fatalf("%g ± %g is %s", value, halfWidth, textOf(n))
		}
	}
}
