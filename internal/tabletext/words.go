package tabletext

import (
	"fmt"
	"regexp"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// Bracketed matches a heading that ends in brackets, such as "Period (in ms)". Its groups are the name and the unit.
var Bracketed = regexp.MustCompile(`^(.*?)\s*[(\[{]\s*(?:in )?([^()\[\]{}]*)[)\]}]$`)

// Squash returns a text's letters and digits in lower case, so that "Time_Unit" and "time unit" are equal.
func Squash(text string) string {
	return strings.Map(func(r rune) rune {
		if IsGap(r) {
			return -1
		}
		return unicode.ToLower(r)
	}, norm.NFKC.String(text))
}

// IsGap reports whether a character parts the words of a heading.
func IsGap(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) }

// Join lists some texts from a file for a message. It shortens long texts, and leaves out all but the first few.
func Join(texts []string) string {
	const most = 12
	var shown []string
	for _, text := range texts[:min(len(texts), most)] {
		shown = append(shown, fmt.Sprintf("%.60s", text))
	}
	if len(texts) > most {
		shown = append(shown, fmt.Sprintf("and %d more", len(texts)-most))
	}
	return strings.Join(shown, ", ")
}
