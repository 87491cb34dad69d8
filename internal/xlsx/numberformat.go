package xlsx

import (
	"errors"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/rtsweep/rtsweep/internal/source"
)

// A number format can change what a cell means. The stored number 2500 is shown as:
//
//	0 "microseconds"    2500 microseconds
//	0.0,                2.5, since each comma after the digits divides by 1,000
//	0.0,"k"             2.5k, which is 2500 again
//	0%                  250000%
//	[ss].000            216000000.000, since a time is stored in days
//
// A cell is read as it is shown, but with all its decimals. Where that cannot be done, it is refused.

// A numberFormat is what a format does to the meaning of a number.
type numberFormat struct {
	// shift is the power of ten by which the shown number differs from the stored one.
	shift int
	// unit is the text beside the number.
	unit string
	// refusal, unless it is empty, says why a cell with this format cannot be read.
	refusal string
}

const percent = "%"

const asDate = "is formatted as a date or a time, so it holds a number of days"

// builtInStyle returns the style of a format that a workbook names by its number alone.
func builtInStyle(id int) style {
	switch {
	case id == 9 || id == 10:
		return style{format: numberFormat{shift: 2, unit: percent}}
	case id >= 14 && id <= 22 || id >= 45 && id <= 47:
		return style{numberFormat{refusal: asDate}, source.DateSuffix}
	case id >= 27 && id <= 36 || id >= 50 && id <= 58: // These are the dates of East Asian locales.
		return style{format: numberFormat{refusal: asDate}}
	}
	return style{}
}

// maxFormatBytes is more than a spreadsheet allows.
const maxFormatBytes = 1024

var (
	// formatToken matches text in quotes, an escaped character, padding, a part in brackets, or any one character.
	formatToken   = regexp.MustCompile(`(?s)"[^"]*"|\\.|[_*].|\[[^\]]*\]|(?i:general)|[eE][-+]|.`)
	elapsedTime   = regexp.MustCompile(`(?i)^\[(h+|m+|s+)\]$`)
	condition     = regexp.MustCompile(`^\[[<>=]`)
	currencyText  = regexp.MustCompile(`^\[\$([^-\]]*)`)
	scalingCommas = regexp.MustCompile(`[0#?](,+)(\.|[^0#?,]|$)`)
	// splitDigits matches a format that puts a decimal mark of its own among the digits. Text is written as T.
	splitDigits = regexp.MustCompile(`[0#?]T+[0#?]`)
)

// parseNumberFormat reads a format's code, which has up to four sections between semicolons.
// The first is for positive numbers, unless the sections have conditions such as [>=1000].
func parseNumberFormat(code string) numberFormat {
	if code == "" {
		return numberFormat{}
	}
	sections := [][]string{nil}
	tokens := formatToken.FindAllString(code[:min(len(code), maxFormatBytes)], -1)
	for _, token := range tokens {
		if last := len(sections) - 1; token == ";" {
			sections = append(sections, nil)
		} else {
			sections[last] = append(sections[last], token)
		}
	}
	format := parseSection(sections[0])
	if slices.ContainsFunc(tokens, condition.MatchString) {
		for _, section := range sections[1:min(len(sections), 3)] {
			// A section with no digits, such as "-" for 0, shows no other number.
			if other := parseSection(section); other != format && other.refusal != notShown {
				return numberFormat{refusal: "has a number format whose unit or scale depends on the number"}
			}
		}
	}
	return format
}

const notShown = "has a number format that does not show its number"

// parseSection reads one section of a format's code, such as the tokens of 0.0,"ms".
func parseSection(tokens []string) (format numberFormat) {
	// The pattern has the tokens that place the digits, and a T for each piece of text.
	var pattern, text strings.Builder
	for _, token := range tokens {
		literal := literalOf(token)
		switch {
		case elapsedTime.MatchString(token) || len(token) == 1 && strings.Contains("ymdhsYMDHS", token):
			return numberFormat{refusal: asDate}
		case token == percent:
			format.shift += 2
			text.WriteString(percent)
		case strings.EqualFold(token, "general") || token == "@":
			pattern.WriteString("0")
		case strings.Contains("0123456789#?,./", token) || strings.EqualFold(token[:1], "e") && len(token) == 2:
			pattern.WriteString(token)
		case strings.TrimSpace(literal) != "":
			pattern.WriteString("T")
			text.WriteString(literal)
		default:
			text.WriteString(literal)
		}
	}
	for _, commas := range scalingCommas.FindAllStringSubmatch(pattern.String(), -1) {
		format.shift -= 3 * len(commas[1])
	}
	switch {
	case !strings.ContainsAny(pattern.String(), "0#?"):
		return numberFormat{refusal: notShown}
	case strings.ContainsAny(text.String(), "0123456789"),
		splitDigits.MatchString(pattern.String()) && strings.ContainsAny(text.String(), ".:"):
		return numberFormat{refusal: "has a number format that adds digits or marks of its own"}
	}
	// Brackets and signs such as ~ are ornaments.
	isOrnament := func(r rune) bool { return !unicode.IsLetter(r) && !strings.ContainsRune("%‰", r) }
	format.unit = source.Plain(strings.TrimFunc(text.String(), isOrnament))
	if power, isFactor := factorLetters[format.unit]; isFactor {
		format.shift += power
		format.unit = ""
	}
	return format
}

// factorLetters multiply the number that they follow by a power of ten.
var factorLetters = map[string]int{"x": 0, "k": 3, "K": 3, "M": 6}

// literalOf returns the text that a token shows, if it is not a part of the number.
func literalOf(token string) string {
	if currency := currencyText.FindStringSubmatch(token); currency != nil {
		return currency[1]
	}
	switch token[0] {
	case '"':
		return strings.Trim(token, `"`)
	case '\\':
		return token[1:]
	case '[', '_', '*':
		return ""
	}
	return token
}

// Scales reports whether the format shows another amount than the stored one. A plain percentage does not: 7% is 0.07.
func (f numberFormat) Scales() bool {
	return f.shift != 0 && f != numberFormat{shift: 2, unit: percent}
}

// Show returns a stored number as the format shows it, but with all its decimals.
func (f numberFormat) Show(number float64) (string, error) {
	if f.refusal != "" {
		return "", errors.New(f.refusal + "; give the cell a plain number format")
	}
	// Moving the decimal point is exact, where multiplying is not: 0.07 is 7%.
	return strings.TrimSpace(source.FormatNumber(source.Shifted(number, f.shift)) + " " + f.unit), nil
}
