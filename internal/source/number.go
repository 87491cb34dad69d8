package source

import (
	"regexp"
	"strconv"
	"strings"
)

// ThreeDecimals matches a number such as 1,500, in which the mark may as well part thousands.
var ThreeDecimals = regexp.MustCompile(`^[1-9]\d{0,2}[.,]\d{3}$`)

// FormatNumber writes a number so that the reader of tables gets it back, however the file writes its other numbers.
func FormatNumber(number float64) string {
	text := strconv.FormatFloat(number, 'g', -1, 64)
	if ThreeDecimals.MatchString(text) {
		text += "0" // 1.500 may be 1500, but 1.5000 cannot.
	}
	return text
}

// Shifted returns a number times a power of ten. It moves the decimal point in the number's text, because
// multiplying would round: this way, 600 µs is exactly 0.6 ms.
func Shifted(number float64, shift int) float64 {
	digits, exponent, _ := strings.Cut(strconv.FormatFloat(number, 'e', -1, 64), "e")
	power, _ := strconv.Atoi(exponent)
	// A number out of range comes back as infinite or 0, and is refused when it is checked.
	number, _ = strconv.ParseFloat(digits+"e"+strconv.Itoa(power+shift), 64)
	return number
}

// ParseDecimal reads a plain decimal number. Unlike strconv, it refuses "inf", "nan" and hexadecimal numbers.
func ParseDecimal(text string) (number float64, ok bool) {
	number, err := strconv.ParseFloat(text, 64)
	return number, err == nil && strings.Trim(text, "0123456789+-.eE") == ""
}
