// Package words helps to phrase messages.
package usererr

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
)

// Unknown says that a name is none of the valid ones, and names the nearest.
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
			cost = min(cost, 5) // "horizon" for "horizon_ms"
		}
		if cost < least {
			nearest, least = candidate, cost
		}
	}
	return nearest
}

// distance is Levenshtein's.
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

var plainWord = regexp.MustCompile(`^[\w@%+=:,./-]+$`)

// Shell joins words into a line that a POSIX shell splits into the same words.
func Shell(words ...string) string {
	quoted := make([]string, len(words))
	for i, word := range words {
		if quoted[i] = word; !plainWord.MatchString(word) {
			quoted[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
		}
	}
	return strings.Join(quoted, " ")
}

// Command returns the line that runs this program with the given arguments.
func Command(args ...string) string {
	return Shell(append([]string{filepath.Base(os.Args[0])}, args...)...)
}
