package usererr

import (
	"fmt"
	"strings"
)

// Unknown says that a name is not valid, and suggests the nearest one that is. A short list of valid names is given
// in full.
func Unknown(kind, name string, valid []string) string {
	message := fmt.Sprintf("unknown %s %q", kind, name)
	if len(valid) > 0 {
		message += fmt.Sprintf("; the nearest is %q", Nearest(name, valid))
	}
	if len(valid) > 1 && len(valid) <= 12 {
		message += " (valid: " + strings.Join(valid, ", ") + ")"
	}
	return message
}

// Nearest returns the valid name that the user most likely meant.
func Nearest(name string, valid []string) (nearest string) {
	name = strings.ToLower(name[:min(len(name), 100)])
	least := 1 << 30
	for _, candidate := range valid {
		cost := 4 * distance(name, candidate)
		if len(name) >= 3 && strings.HasPrefix(candidate, name) {
			cost = min(cost, 5) // a prefix, such as "horizon" for "horizon_ms", is nearly as good as one typo
		}
		if cost < least {
			nearest, least = candidate, cost
		}
	}
	return nearest
}

// distance returns the Levenshtein distance: the fewest insertions, deletions and changes that turn a into b.
func distance(a, b string) int {
	row := make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range len(a) {
		diagonal := row[0]
		row[0]++
		for j := range len(b) {
			if a[i] != b[j] {
				diagonal++
			}
			diagonal, row[j+1] = row[j+1], min(diagonal, row[j]+1, row[j+1]+1)
		}
	}
	return row[len(b)]
}
