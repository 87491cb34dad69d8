package app

import (
	"maps"
	"os"
	"path/filepath"
	"slices"

	"github.com/rtsweep/rtsweep/output"
)

// checkTarget refuses a file name of the wrong kind, or one that would spoil stored results.
func checkTarget(path string, checkName func(string) error) error {
	if err := checkName(path); err != nil {
		return usageError{err}
	}
	dir, err := filepath.EvalSymlinks(filepath.Dir(path))
	if err == nil {
		dir, err = filepath.Abs(dir)
	}
	if err != nil || !isDir(dir) {
		return usagef("%s: there is no folder %s", path, filepath.Dir(path))
	}
	if output.IsStored(filepath.Join(dir, filepath.Base(path))) {
		return usagef("%s would spoil a results folder; choose another place", path)
	}
	return nil
}

// maxInputBytes is larger than any input file can be.
const maxInputBytes = 1 << 25

// checkNotInput refuses to overwrite one of a sweep's input files. The manifest
// has their names, but those were relative to a spec that may be anywhere. So a
// file also counts as an input if it has the same content as one.
func checkNotInput(path string, m *output.Manifest) error {
	target, err := os.Stat(path)
	if err != nil || !target.Mode().IsRegular() {
		return nil
	}
	isInput := false
	for name := range m.Inputs {
		input, _ := os.Stat(name) // For a missing file, SameFile is false.
		isInput = isInput || os.SameFile(target, input)
	}
	if !isInput && target.Size() < maxInputBytes {
		content, _ := os.ReadFile(path) // A file that cannot be read was not an input.
		isInput = slices.Contains(slices.Collect(maps.Values(m.Inputs)), output.HashOf(content))
	}
	if isInput {
		return usagef("%s is an input of these runs, and would be overwritten", path)
	}
	return nil
}
