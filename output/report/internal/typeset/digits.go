package typeset

import (
	"math"
	"strconv"
	"strings"
)

// A Number is a value and its interval, rounded for print. The half-width of the interval keeps one significant digit,
// or two if it starts with 1 or 2, and the value ends at the same place:
//
//	0.83912 ± 0.01873   →   0.839 ± 0.019
//	0.83912 ± 0.04270   →   0.84 ± 0.04
//	5783.2 ± 322.4      →   5800 ± 300
type Number struct {
	// value is empty if there is no number.
	value string
	// A number has a halfWidth, or a low and a high end, or no interval.
	halfWidth, low, high string
	// exponent is the power of ten that multiplies them all.
	exponent int
}

// Numbers outside these sizes are printed with a power of ten.
const (
	leastPlain = 1e-4
	mostPlain  = 1e7
)

// roundingError is the share of a value below which a half-width is only the rounding of floats.
const roundingError = 1e-12

// Plain rounds a value that has no interval. It keeps four significant digits, or three below 1, and all the digits
// before the point. A whole number gets no decimals.
func Plain(value float64) Number {
	switch {
	case math.IsNaN(value):
		return Number{}
	case math.IsInf(value, 1):
		return Number{value: "∞"}
	case math.IsInf(value, -1):
		return Number{value: "-∞"}
	}
	exponent := exponentFor(math.Abs(value))
	value = scaled(value, exponent)
	decimals := 0
	if math.Abs(value-math.Round(value)) > roundingError*math.Abs(value) || exponent != 0 {
		significant := 4
		if math.Abs(value) < 1 {
			significant = 3
		}
		_, power := leadingDigit(value, significant)
		decimals = max(0, significant-1-power)
	}
	return Number{value: fixed(value, decimals), exponent: exponent}
}

// Mean rounds a value with the half-width of its interval, which is NaN if there is none.
func Mean(value, halfWidth float64) Number {
	if !(halfWidth > roundingError*math.Abs(value)) {
		return Plain(value)
	}
	if math.IsInf(halfWidth, 1) {
		n := Plain(value)
		n.halfWidth = "∞"
		return n
	}
	exponent := exponentFor(max(math.Abs(value), halfWidth))
	value, halfWidth = scaled(value, exponent), scaled(halfWidth, exponent)
	decimals := decimalsFor(halfWidth)
	return Number{value: fixed(value, decimals), halfWidth: fixed(halfWidth, decimals), exponent: exponent}
}

// Share rounds a value from 0 to 1 with the ends of its interval.
func Share(value, low, high float64) Number {
	if !(high > low) || math.IsNaN(value) {
		return Plain(value)
	}
	exponent := exponentFor(high)
	all := scaled(1, exponent)
	value, low, high = scaled(value, exponent), scaled(low, exponent), scaled(high, exponent)
	decimals := decimalsFor((high - low) / 2)
	// "Nearly all" and "all" are different claims, and so are "few" and "none".
	for value > roundingError && value < all-roundingError {
		if printed := parsed(fixed(value, decimals)); printed > 0 && printed < all {
			break
		}
		decimals++
	}
	return Number{
		value: fixed(value, decimals), low: fixed(low, decimals), high: fixed(high, decimals), exponent: exponent,
	}
}

// Printed returns the value as a reader sees it. It is NaN if there is no number.
func (n Number) Printed() float64 {
	if strings.HasSuffix(n.value, "∞") {
		return parsed(strings.Replace(n.value, "∞", "Inf", 1))
	}
	return parsed(n.value + "e" + strconv.Itoa(n.exponent))
}

// decimalsFor returns the decimals that a half-width supports. It returns -2 for whole hundreds.
func decimalsFor(halfWidth float64) int {
	if first, power := leadingDigit(halfWidth, 2); first <= 2 {
		return 1 - power
	}
	// With one digit, 0.096 would become 0.1, which starts with 1 and so gets two.
	first, power := leadingDigit(halfWidth, 1)
	if first == 1 {
		return 1 - power
	}
	return -power
}

// leadingDigit rounds a number to some significant digits, and returns the first with its power of ten. It reads them
// from the number's text, since math.Log10 differs between machines.
func leadingDigit(number float64, significant int) (first, power int) {
	digits, exponent, _ := strings.Cut(strconv.FormatFloat(math.Abs(number), 'e', significant-1, 64), "e")
	power, _ = strconv.Atoi(exponent)
	return int(digits[0] - '0'), power
}

func exponentFor(size float64) int {
	if size == 0 || size >= leastPlain && size < mostPlain {
		return 0
	}
	_, power := leadingDigit(size, 4)
	return power
}

// scaled divides a number by a power of ten. It moves the exponent in the number's text, so that nothing overflows.
func scaled(number float64, exponent int) float64 {
	if exponent == 0 {
		return number
	}
	digits, own, _ := strings.Cut(strconv.FormatFloat(number, 'e', -1, 64), "e")
	power, _ := strconv.Atoi(own)
	return parsed(digits + "e" + strconv.Itoa(power-exponent))
}

// fixed prints a number with some decimals, and with no sign if it rounds to zero.
func fixed(number float64, decimals int) string {
	if decimals < 0 {
		step := math.Pow10(-decimals)
		number = math.Round(number/step) * step
	}
	text := strconv.FormatFloat(number, 'f', max(decimals, 0), 64)
	if parsed(text) == 0 {
		return strings.TrimPrefix(text, "-")
	}
	return text
}

func parsed(text string) float64 {
	if text == "" || text[0] == 'e' {
		return math.NaN()
	}
	number, _ := strconv.ParseFloat(text, 64) // Out of range, it returns an infinity, which is the nearest value.
	return number
}
