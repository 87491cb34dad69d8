package process

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"unicode/utf8"
)

// CheckExecutable looks for the usual reasons why a script that is marked as executable still cannot start. It runs
// nothing, and passes a file that it cannot judge.
func CheckExecutable(path string) error {
	file, err := os.Open(path)
	if err != nil {
		return nil // A file may be run without being readable.
	}
	defer func() { _ = file.Close() }() // Nothing was written.
	start, _ := io.ReadAll(io.LimitReader(file, 256))
	if runtime.GOOS == "windows" || bytes.IndexByte(start, 0) >= 0 {
		return nil
	}
	line, _, _ := strings.Cut(string(start), "\n")
	interpreter, isScript := strings.CutPrefix(line, "#!")
	words := strings.Fields(interpreter)
	switch {
	case !isScript && !utf8.ValidString(line):
		return nil
	case !isScript || len(words) == 0:
		return fmt.Errorf("%s does not start with a line such as #!/bin/sh", path)
	case strings.HasSuffix(line, "\r") && (len(words) == 1 || filepath.Base(words[0]) == "env"):
		return fmt.Errorf("%s has the line ends of Windows, so its first line names no interpreter", path)
	}
	if _, err := exec.LookPath(words[0]); err != nil && filepath.IsAbs(words[0]) {
		return fmt.Errorf("the first line of %s asks for %s: %w", path, words[0], err)
	}
	return nil
}
