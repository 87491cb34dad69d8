package spec

import (
	"cmp"
	"errors"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/internal/syntax"
	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/model"
	"github.com/rtsweep/rtsweep/sweep/internal/usererr"
)

const maxSpecBytes = 1 << 20

// Load reads a file, a built-in spec, or the spec of a results folder.
func Load(m model.Model, source string, overrides Overrides) (*Spec, error) {
	builtIn := m.Describe().Specs
	if text, ok := builtIn[source]; ok && !IsFile(source) {
		return Parse(m, source, []byte(text), overrides)
	}
	if info, err := os.Stat(source); err == nil && info.IsDir() {
		return Stored(m, output.Folder{FS: output.OS(), Dir: source}, overrides)
	}
	text, err := readLimited(source, maxSpecBytes, "1 MiB for a spec")
	if errors.Is(err, fs.ErrNotExist) && len(builtIn) > 0 {
		return nil, usererr.Place(source).Errorf("no such file, and %s",
			usererr.Unknown("built-in spec", source, slices.Sorted(maps.Keys(builtIn))))
	}
	if err != nil {
		return nil, usererr.Wrap(err)
	}
	return Parse(m, source, text, overrides)
}

// Parse reads the text of a spec. The path is for messages, for the default name,
// and for finding input files.
func Parse(m model.Model, path string, text []byte, overrides Overrides) (*Spec, error) {
	root, err := parseText(path, text)
	if err != nil {
		return nil, err
	}
	base := filepath.Base(path)
	name := cmp.Or(strings.Trim(strings.TrimSuffix(base, filepath.Ext(base)), "."), "sweep")
	s, err := read(m, root, name, directory(filepath.Dir(path)), overrides)
	if err != nil {
		return nil, err
	}
	if s.Source = path; path != "" && !IsFile(path) {
		s.Source = "SPEC" // it came from stdin
	}
	if syntax.GuessesEncoding(text) {
		s.Notes = append(s.Notes, usererr.Place(path).Notef("the spec is not UTF-8, and is read as Windows-1252; "+
			"if names look garbled, save it as UTF-8"))
	}
	return s, nil
}

// Stored reads the spec of a results folder, with the folder's copies of the input files. The model gets more
// extensions than the spec's own, if any are given.
func Stored(m model.Model, folder output.Folder, overrides Overrides, more ...model.Extension) (*Spec, error) {
	manifest, err := ReadManifest(folder)
	if err != nil {
		return nil, err
	}
	d := m.Describe()
	if manifest.Command != nil && d.Command == nil {
		return nil, usererr.Place(folder.Dir).Errorf("its runs are those of a command, and a folder never starts one; "+
			"to simulate them, add: %s", usererr.Shell(manifest.Command.Flags()...))
	}
	if manifest.IsProgram && d.ProgramFlags == nil {
		return nil, usererr.Place(folder.Dir).Errorf("its runs are those of a program, %s; to simulate them, "+
			"give its command with --program", manifest.Origin())
	}
	if d.Name != manifest.Model || d.Version != manifest.ModelVersion {
		return nil, usererr.Place(folder.Dir).Errorf("it was made by model %s (tool %s), and this program has "+
			"%s version %d; its results can be read, but only that release can simulate its runs",
			manifest.Origin(), manifest.ToolVersion, d.Name, d.Version)
	}
	source := "the spec in " + filepath.Join(folder.Dir, "manifest.json")
	root, err := asNode(syntax.ParseJSON(source, manifest.Spec))
	if err != nil {
		return nil, err
	}
	s, err := read(m, root, manifest.Name, copies{folder, manifest}, overrides, more...)
	if err != nil {
		return nil, err
	}
	s.Source = folder.Dir
	// Some of the stored notes were about the spec's original text, which is not stored, so they are carried over.
	// Notes about an input file are not. Its reader gives them again, unless it has been corrected and they no
	// longer hold.
	for _, text := range manifest.Notes {
		if name, _, _ := strings.Cut(text, ":"); manifest.Inputs[name] == "" {
			s.Notes = append(s.Notes, usererr.Note{Text: text})
		}
	}
	return s, nil
}

// ReadManifest returns the manifest of a results folder. It is bad input if the folder is anything else.
func ReadManifest(folder output.Folder) (*output.Manifest, error) {
	m, err := folder.Manifest()
	switch {
	case errors.Is(err, fs.ErrNotExist) || IsFile(folder.Dir):
		return nil, usererr.Place(folder.Dir).Errorf("not a results folder: it has no manifest.json")
	case errors.Is(err, output.ErrForeign):
		return nil, usererr.Wrap(err)
	}
	return m, err
}

// IsFile reports whether a path exists and is not a folder.
func IsFile(path string) bool {
	info, err := os.Stat(path)
	return err == nil && !info.IsDir()
}
