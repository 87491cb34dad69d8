package script

import (
	"fmt"
	"math"
	"math/big"
	"strconv"

	"go.starlark.net/starlark"
	"go.starlark.net/starlarkstruct"

	"github.com/rtsweep/rtsweep/rng"
)

// mathModule has the usual part of Python's module. Go's own exp, log and pow differ between CPUs in their last bit,
// so these are package rng's.
var mathModule = &starlarkstruct.Module{Name: "math", Members: starlark.StringDict{
	"inf": starlark.Float(math.Inf(1)), "pi": starlark.Float(math.Pi), "e": starlark.Float(math.E),
	"sqrt":  ofFloat("sqrt", math.Sqrt),
	"exp":   ofFloat("exp", rng.Exp),
	"log2":  ofFloat("log2", func(x float64) float64 { return logIn(x, 2) }),
	"log10": ofFloat("log10", func(x float64) float64 { return logIn(x, 10) }),
	"fabs":  ofFloat("fabs", math.Abs),
	"floor": toWhole("floor", math.Floor),
	"ceil":  toWhole("ceil", math.Ceil),
	"trunc": toWhole("trunc", math.Trunc),
	"log": newFunction("log", []string{"x", "base?"}, func(a arguments) starlark.Value {
		if a.values[1] == nil {
			return floatOf("log", rng.Log(a.number(0)))
		}
		return floatOf("log", logIn(a.number(0), a.number(1)))
	}),
	"pow": newFunction("pow", []string{"x", "y"}, func(a arguments) starlark.Value {
		return floatOf("pow", powerOf(a.number(0), a.number(1)))
	}),
	"isinf": newFunction("isinf", []string{"x"}, func(a arguments) starlark.Value {
		return starlark.Bool(math.IsInf(a.number(0), 0))
	}),
	"isclose": newFunction("isclose", []string{"a", "b", "rel_tol?", "abs_tol?"}, isClose),
	"gcd":     ofWholes("gcd", 0, func(a, b *big.Int) *big.Int { return new(big.Int).GCD(nil, nil, a, b) }),
	"lcm": ofWholes("lcm", 1, func(a, b *big.Int) *big.Int {
		if a.Sign() == 0 || b.Sign() == 0 {
			return new(big.Int)
		}
		product := new(big.Int).Mul(a, b)
		return product.Abs(product.Quo(product, new(big.Int).GCD(nil, nil, a, b)))
	}),
}}

// floatOf refuses NaN, as Python does for such things as the root of a negative number.
func floatOf(function string, result float64) starlark.Value {
	if math.IsNaN(result) {
		refusef("%s has no value there", function)
	}
	return starlark.Float(result)
}

func ofFloat(name string, f func(float64) float64) *starlark.Builtin {
	return newFunction(name, []string{"x"}, func(a arguments) starlark.Value { return floatOf(name, f(a.number(0))) })
}

func toWhole(name string, f func(float64) float64) *starlark.Builtin {
	return newFunction(name, []string{"x"}, func(a arguments) starlark.Value { return wholeOf(a, f) })
}

func wholeOf(a arguments, f func(float64) float64) starlark.Value {
	if whole, isWhole := a.values[0].(starlark.Int); isWhole {
		return whole
	}
	whole, err := starlark.NumberToInt(starlark.Float(f(a.number(0))))
	if err != nil {
		a.refuse(0, "finite")
	}
	return whole
}

// maxWholeBits limits the whole numbers that these functions make.
const maxWholeBits = 2048

// ofWholes returns a function that combines any number of whole numbers, as in math.lcm(*periods).
func ofWholes(name string, ofNone int64, f func(a, b *big.Int) *big.Int) *starlark.Builtin {
	return starlark.NewBuiltin(name, func(_ *starlark.Thread, _ *starlark.Builtin, args starlark.Tuple,
		named []starlark.Tuple) (starlark.Value, error) {
		if len(named) > 0 {
			return nil, fmt.Errorf("%s takes no named arguments", name)
		}
		result := big.NewInt(ofNone)
		for _, arg := range args {
			whole, isWhole := arg.(starlark.Int)
			if !isWhole {
				return nil, fmt.Errorf("%s takes whole numbers, and was given %s; use round(x)", name, describe(arg))
			}
			if result = f(result, whole.BigInt()); result.BitLen() > maxWholeBits {
				return nil, fmt.Errorf("%s would give a whole number of over %d bits", name, maxWholeBits)
			}
		}
		return starlark.MakeBigInt(result), nil
	})
}

// logIn is exact where x is a whole power of the base, so that ceil(log2(8)) is 3.
func logIn(x, base float64) float64 {
	if base == 0 || base == 1 {
		return math.NaN()
	}
	log := rng.Log(x) / rng.Log(base)
	if whole := math.Round(log); !math.IsInf(whole, 0) && powerOf(base, whole) == x {
		return whole
	}
	return log
}

// powerOf multiplies where the exponent is whole, so that pow(x, 2) is exactly x * x.
func powerOf(x, y float64) float64 {
	if y != math.Trunc(y) || math.Abs(y) > 1<<12 {
		return roughPowerOf(x, y)
	}
	result := 1.0
	for rest := int(math.Abs(y)); rest > 0; rest, x = rest/2, x*x {
		if rest%2 == 1 {
			result *= x
		}
	}
	if y < 0 {
		return 1 / result
	}
	return result
}

// roughPowerOf adds the cases that rng.Pow leaves out, as it goes by the logarithm of x.
func roughPowerOf(x, y float64) float64 {
	switch {
	case y == 0.5:
		return math.Sqrt(x)
	case x == 1:
		return 1
	case x < 0 && math.Abs(math.Mod(y, 2)) == 1:
		return -roughPowerOf(-x, y)
	case x < 0 && y == math.Trunc(y):
		return roughPowerOf(-x, y)
	}
	return rng.Pow(x, y)
}

// powFunction stands in for Python's **, which gives a whole number for two whole numbers.
var powFunction = newFunction("pow", []string{"x", "y"}, func(a arguments) starlark.Value {
	x, isWhole := a.values[0].(starlark.Int)
	y, err := starlark.AsInt32(a.values[1])
	if !isWhole || err != nil || y < 0 {
		return floatOf("pow", powerOf(a.number(0), a.number(1)))
	}
	if (x.BigInt().BitLen()-1)*y > maxWholeBits {
		refusef("pow would give a whole number of over %d bits; use a float", maxWholeBits)
	}
	return starlark.MakeBigInt(new(big.Int).Exp(x.BigInt(), big.NewInt(int64(y)), nil))
})

// roundFunction rounds a half to the even side, as Python does.
var roundFunction = newFunction("round", []string{"x", "digits?"}, func(a arguments) starlark.Value {
	if a.values[1] == nil {
		return wholeOf(a, math.RoundToEven)
	}
	const mostDigits = 30
	digits := a.index(1, mostDigits+1)
	if whole, isWhole := a.values[0].(starlark.Int); isWhole {
		return whole
	}
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(a.number(0), 'f', digits, 64), 64)
	return starlark.Float(rounded)
})

func isClose(a arguments) starlark.Value {
	x, y := a.number(0), a.number(1)
	relative, absolute := 1e-9, 0.0
	if a.values[2] != nil {
		relative = a.number(2)
	}
	if a.values[3] != nil {
		absolute = a.number(3)
	}
	gap := math.Abs(x - y)
	return starlark.Bool(x == y || !math.IsInf(gap, 0) && gap <= max(relative*max(math.Abs(x), math.Abs(y)), absolute))
}
