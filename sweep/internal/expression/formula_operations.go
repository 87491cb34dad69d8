package expression

import (
	"math"
	"slices"

	"github.com/rtsweep/rtsweep/rng"
)

// An operation is an operator or a function of a formula. Its do ignores the arguments beyond its number of
// operands.
type operation struct {
	operands int
	do       func(a, b, c float64) float64
	isTruth  bool
	// takesNull marks ?? and ?:, which choose between their last two operands, and deal with nulls themselves.
	takesNull bool
}

func unary(do func(float64) float64) operation {
	return operation{operands: 1, do: func(a, _, _ float64) float64 { return do(a) }}
}

func binary(do func(a, b float64) float64) operation {
	return operation{operands: 2, do: func(a, b, _ float64) float64 { return do(a, b) }}
}

func test(holds func(a, b float64) bool) operation {
	return operation{operands: 2, isTruth: true, do: func(a, b, _ float64) float64 { return truth(holds(a, b)) }}
}

func truth(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}

var synonyms = map[string]string{"**": "^", "&&": "and", "||": "or", "unary !": "unary not"}

var operations = map[string]operation{
	"+": binary(func(a, b float64) float64 { return a + b }),
	"-": binary(func(a, b float64) float64 { return a - b }),
	"*": binary(func(a, b float64) float64 { return a * b }),
	"/": binary(func(a, b float64) float64 { return a / b }),
	"%": binary(math.Mod),
	"^": binary(power),

	"==":  test(func(a, b float64) bool { return a == b }),
	"!=":  test(func(a, b float64) bool { return a != b }),
	"<":   test(func(a, b float64) bool { return a < b }),
	"<=":  test(func(a, b float64) bool { return a <= b }),
	">":   test(func(a, b float64) bool { return a > b }),
	">=":  test(func(a, b float64) bool { return a >= b }),
	"and": test(func(a, b float64) bool { return a != 0 && b != 0 }),
	"or":  test(func(a, b float64) bool { return a != 0 || b != 0 }),

	"unary not": {operands: 1, isTruth: true, do: func(a, _, _ float64) float64 { return truth(a == 0) }},
	"unary -":   unary(func(a float64) float64 { return -a }),
	"unary +":   unary(func(a float64) float64 { return a }),
	"abs":       unary(math.Abs),
	"floor":     unary(math.Floor),
	"ceil":      unary(math.Ceil),
	"round":     unary(math.Round),
	"sqrt":      unary(math.Sqrt),
	"log":       unary(logarithm),
	"exp":       unary(exponential),
	"min":       binary(math.Min),
	"max":       binary(math.Max),

	"??": {operands: 2, takesNull: true, do: func(a, b, _ float64) float64 {
		if math.IsNaN(a) {
			return b
		}
		return a
	}},
	"?:": {operands: 3, takesNull: true, do: func(condition, then, otherwise float64) float64 {
		switch {
		case math.IsNaN(condition):
			return condition
		case condition != 0:
			return then
		}
		return otherwise
	}},
}

// givesWhole reports whether an operation gives a whole number, whatever the values of its operands are.
func givesWhole(name string, operands []*node) bool {
	switch name {
	case "floor", "ceil", "round":
		return true
	case "+", "-", "*", "%", "unary -", "unary +", "abs", "min", "max", "??", "?:":
		return !slices.ContainsFunc(operands, func(n *node) bool { return !n.isWhole && !n.isTruth })
	}
	return false
}

func logarithm(x float64) float64 {
	if x <= 0 {
		return math.NaN()
	}
	return rng.Log(x)
}

func exponential(x float64) float64 {
	switch {
	case !(x < 709):
		return math.NaN()
	case x < -708:
		return 0
	}
	return rng.Exp(x)
}

// power uses repeated multiplication for small whole exponents, so that 3^2 is exactly 9.
func power(base, exponent float64) float64 {
	if exponent != math.Trunc(exponent) || math.Abs(exponent) > 64 {
		if base == 0 && exponent > 0 {
			return 0
		}
		return exponential(exponent * logarithm(base))
	}
	product := 1.0
	for range int(math.Abs(exponent)) {
		product *= base
	}
	if exponent < 0 {
		return 1 / product
	}
	return product
}
