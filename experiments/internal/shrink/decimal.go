package shrink

import (
	"math"
	"strconv"
	"strings"
)

// finestPlace is the power of ten of a nanosecond, in ms.
const finestPlace = -6

// A rounding turns a number into a whole one.
type rounding = func(float64) float64

var roundings = []rounding{math.Round, math.Ceil, math.Floor}

// roundAt rounds a number to a multiple of 10^place. The result is the float that its short decimal text stands for.
func roundAt(number float64, place int, round rounding) float64 {
	if place >= 0 {
		return round(number/math.Pow10(place)) * math.Pow10(place)
	}
	return round(number*math.Pow10(-place)) / math.Pow10(-place)
}

// magnitude returns the power of ten of a number's first digit. math.Log10 could differ between machines.
func magnitude(number float64) int {
	_, exponent, _ := strings.Cut(strconv.FormatFloat(number, 'e', -1, 64), "e")
	place, _ := strconv.Atoi(exponent) // FormatFloat has written it
	return place
}
