package usererr

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// needsNoQuotes matches an argument in which a shell finds no special character.
var needsNoQuotes = regexp.MustCompile(`^[\w@%+=:,./-]+$`)

// Shell joins arguments into a line that a POSIX shell splits into the same arguments.
func Shell(args ...string) string {
	quoted := slices.Clone(args)
	for i, arg := range args {
		if !needsNoQuotes.MatchString(arg) {
			quoted[i] = "'" + strings.ReplaceAll(arg, "'", `'\''`) + "'"
		}
	}
	return strings.Join(quoted, " ")
}

// Command returns the line that runs this program with the given arguments.
func Command(args ...string) string {
	return Shell(append([]string{filepath.Base(os.Args[0])}, args...)...)
}
