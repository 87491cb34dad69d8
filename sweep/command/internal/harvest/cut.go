package harvest

import "regexp"

// A pattern may take only a part of a number, and the part is then a wrong value that looks right:
//
//	text         pattern       takes   of
//	w: 1.5e-05   w: ([\d.]+)   1.5     1.5e-05
//	w: -12.75    \d+           75      -12.75
//
// These two match what a number goes on with, before and after such a part. A minus after a letter or a digit is a
// hyphen, as in run-3.
var (
	numberBefore = regexp.MustCompile(`(?:^|[^\w.-])(-\.?|\.|-?[\d.]*\d(?:\.|\.?[eE][-+]?)?)$`)
	numberAfter  = regexp.MustCompile(`^\d*(?:\.\d+)?(?:[eE][-+]?\d+)?`)
	plainNumber  = regexp.MustCompile(`^[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?$`)
)

// wholeNumber returns the number of which a match has taken only a part, or "". The match has the indexes of its start
// and its end, and last those of its value. Where the pattern goes on past its group, it says itself where the value
// ends.
func wholeNumber(text []byte, match []int) string {
	const reachBytes = 40
	start, end := match[len(match)-2], match[len(match)-1]
	if start < 0 || !plainNumber.Match(text[start:end]) {
		return ""
	}
	from, to := start, end
	if before := numberBefore.FindSubmatch(text[max(0, start-reachBytes):start]); before != nil && start == match[0] {
		from -= len(before[1])
	}
	if end == match[1] {
		to += len(numberAfter.Find(text[end:min(len(text), end+reachBytes)]))
	}
	if to-from == end-start || !plainNumber.Match(text[from:to]) {
		return ""
	}
	return string(text[from:to])
}
