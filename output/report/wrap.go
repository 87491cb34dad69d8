package report

import (
	"strings"

	"gonum.org/v1/plot/vg"
)

// folded breaks a text into lines that are no wider than width, and loses none
// of it. A line ends at a space if it can, or else after a mark such as - or /,
// or else anywhere.
func folded(text string, size, width vg.Length) string {
	style := textStyle(size)
	text = printable(text)
	if style.Width(text) <= width {
		return text
	}
	var lines []string
	for rest := []rune(strings.TrimSpace(text)); len(rest) > 0; {
		end := lineEnd(rest, func(line []rune) bool { return style.Width(string(line)) <= width })
		lines = append(lines, strings.TrimSpace(string(rest[:end])))
		rest = []rune(strings.TrimSpace(string(rest[end:])))
	}
	return strings.Join(lines, "\n")
}

// lineEnd returns how many characters the first line gets. That is at least one.
func lineEnd(text []rune, fits func(line []rune) bool) int {
	most := 1
	for most < len(text) && fits(text[:most+1]) {
		most++
	}
	if most == len(text) {
		return most
	}
	for end := most; end > most/3; end-- {
		if text[end] == ' ' {
			return end
		}
	}
	for end := most; end > 0; end-- {
		if text[end] == ' ' || strings.ContainsRune("-_/=,", text[end-1]) {
			return end
		}
	}
	return most
}

func lineCount(text string) int { return 1 + strings.Count(text, "\n") }

// foldedInto breaks a text into at most some lines. They are wider than width
// only if they must be.
func foldedInto(text string, size, width vg.Length, mostLines int) string {
	for width = max(width, textStyle(size).Width(printable(text))/vg.Length(mostLines)); ; width *= 1.1 {
		if lines := folded(text, size, width); lineCount(lines) <= mostLines {
			return lines
		}
	}
}

// fit shortens text in the middle until it is no wider than width.
func fit(s string, size, width vg.Length) string {
	runes := []rune(printable(s))
	s = string(runes)
	for keep := min(len(runes)-1, 160); keep > 2 && textStyle(size).Width(s) > width; keep-- {
		s = string(runes[:keep/2]) + "…" + string(runes[len(runes)-(keep+1)/2:])
	}
	return s
}
