package spec

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"unicode/utf8"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/model"
	"github.com/rtsweep/rtsweep/sweep/internal/usererr"
)

const maxInputBytes = 16 << 20

// A fileSource finds input files by the names that a spec gives them.
type fileSource interface {
	// expand returns the names that a name or a glob stands for.
	expand(pattern string) ([]string, error)
	path(name string) string
	read(name string) ([]byte, error)
}

// copies is the fileSource of a results folder's own spec. It finds the folder's copies of the files under their
// original names.
type copies struct {
	folder   output.Folder
	manifest *output.Manifest
}

func (copies) expand(name string) ([]string, error) { return []string{name}, nil }

func (c copies) path(name string) string { return c.folder.InputPath(c.manifest, name) }

func (c copies) read(name string) ([]byte, error) { return c.folder.Input(c.manifest, name) }

// localOrCopies is the fileSource of a flag beside a results folder's spec. Whoever has only the folder can still name
// its files, as a list of values must.
type localOrCopies struct {
	directory
	copies copies
}

// filesOfFlags returns the fileSource for the flags that go with the reader's spec.
func (r *reader) filesOfFlags() fileSource {
	if stored, isStored := r.files.(copies); isStored {
		return localOrCopies{".", stored}
	}
	return directory(".")
}

func (l localOrCopies) sourceOf(name string) fileSource {
	if _, err := os.Stat(name); errors.Is(err, fs.ErrNotExist) && l.copies.manifest.Inputs[name] != "" {
		return l.copies
	}
	return l.directory
}

func (l localOrCopies) path(name string) string { return l.sourceOf(name).path(name) }

func (l localOrCopies) read(name string) ([]byte, error) { return l.sourceOf(name).read(name) }

// A directory is the fileSource of a user's spec or flag. Names are relative to it.
type directory string

func (d directory) path(name string) string {
	if filepath.IsAbs(name) {
		return name
	}
	return filepath.Join(string(d), name)
}

func (d directory) read(name string) ([]byte, error) {
	return readLimited(d.path(name), maxInputBytes, "16 MiB for an input file")
}

// literally escapes the characters of a directory's name that a glob would take for wildcards.
var literally = strings.NewReplacer("*", "[*]", "?", "[?]", "[", "[[]")

func (d directory) expand(pattern string) ([]string, error) {
	pattern = filepath.ToSlash(filepath.Clean(strings.TrimSpace(pattern)))
	if _, err := os.Stat(d.path(pattern)); err == nil || !strings.ContainsAny(pattern, "*?[") {
		return []string{pattern}, nil
	}
	paths, err := filepath.Glob(directory(literally.Replace(string(d))).path(pattern))
	if err != nil {
		return nil, errors.New(pattern + ": " + err.Error())
	}
	var names []string
	for _, path := range paths {
		if isPassedOver(path, pattern) {
			continue
		}
		if !filepath.IsAbs(pattern) {
			absoluteDir, _ := filepath.Abs(string(d))
			absolutePath, _ := filepath.Abs(path)
			if path, err = filepath.Rel(absoluteDir, absolutePath); err != nil {
				return nil, err
			}
		}
		names = append(names, filepath.ToSlash(path))
	}
	if len(names) == 0 {
		return nil, errors.New("no file matches " + d.path(pattern))
	}
	return names, nil
}

// isPassedOver reports whether a glob leaves a match out: a folder, a hidden file,
// or the lock that Excel keeps beside an open workbook.
func isPassedOver(path, pattern string) bool {
	for _, prefix := range []string{".", "~$"} {
		if strings.HasPrefix(filepath.Base(path), prefix) && !strings.HasPrefix(filepath.Base(pattern), prefix) {
			return true
		}
	}
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}

// readLimited reads a file, and refuses one of more than limit bytes. The error names the limit as limitText.
func readLimited(path string, limit int64, limitText string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }() // nothing was written
	data, err := io.ReadAll(io.LimitReader(file, limit+1))
	if err == nil && int64(len(data)) > limit {
		err = errors.New(path + " is past the limit of " + limitText)
	}
	return data, err
}

// fileValues returns a value of a File parameter for each file that a pattern matches.
func (r *reader) fileValues(param int, pattern string, at usererr.Place) ([]*model.Value, error) {
	names, err := r.files.expand(pattern)
	if err != nil {
		return nil, at.Errorf("%w", err)
	}
	p := &r.Catalog.Params[param]
	var values []*model.Value
	var failures []error
	for _, name := range names {
		file, err := r.input(name)
		switch {
		case err == nil:
			values = append(values, r.Catalog.NewFileValue(param, file, at))
		case len(p.Words) > 0:
			failures = append(failures,
				at.Errorf("%s: %w; give a file or %s", p.Name, err, strings.Join(p.Words, " or ")))
		default:
			failures = append(failures, at.Errorf("%s: %w", p.Name, err))
		}
	}
	return values, errors.Join(failures...)
}

// input returns the input file with a name, and reads it the first time. A spec and a flag may use one name for two
// paths, which is refused unless they have the same content.
func (r *reader) input(name string) (*model.Input, error) {
	path := r.files.path(name)
	known := r.Inputs[name]
	if known != nil && known.Path == path {
		return known, nil
	}
	if !utf8.ValidString(name) {
		return nil, errors.New("the name of " + path + " is not UTF-8, so no column can hold it; rename it")
	}
	data, err := r.files.read(name)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, errors.New("there is no file " + path)
	}
	if err != nil {
		return nil, err
	}
	file := &model.Input{Name: name, Path: path, Data: data, Hash: output.HashOf(data)}
	if known == nil {
		r.Inputs[name] = file
		return file, nil
	}
	if known.Hash != file.Hash {
		return nil, errors.New(name + " names both " + known.Path + " and " + path +
			", whose contents differ; give the changed one a new name")
	}
	return known, nil
}
