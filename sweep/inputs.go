package sweep

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/rng"
)

// An inputFile is read once, so that what is hashed is what is simulated.
type inputFile struct {
	path    string
	data    []byte
	hash    string
	content any
}

// inputs finds and keeps the files that a spec names.
type inputs struct {
	// stored is the manifest of the folder that has the files whose dir is "".
	stored *output.Manifest
	folder output.Folder

	byName map[string]*inputFile
	loaded map[fileOfParam]*inputFile
	notes  []string
}

type fileOfParam struct {
	param int
	name  string
}

// readLimited reads a file of at most limit bytes, which limitText puts in words.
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

// expand returns the names that a name or a glob, relative to dir, stands for.
func (in *inputs) expand(pattern, dir string, at place) ([]string, error) {
	if dir == "" {
		return []string{pattern}, nil
	}
	pattern = filepath.ToSlash(filepath.Clean(pattern))
	if _, err := os.Stat(within(dir, pattern)); err == nil || !strings.ContainsAny(pattern, "*?[") {
		return []string{pattern}, nil
	}
	literalDir := strings.NewReplacer("*", "[*]", "?", "[?]", "[", "[[]").Replace(dir)
	paths, err := filepath.Glob(within(literalDir, pattern))
	var names []string
	for _, path := range paths {
		hidden := strings.HasPrefix(filepath.Base(path), ".") && !strings.HasPrefix(filepath.Base(pattern), ".")
		if info, err := os.Stat(path); hidden || err == nil && info.IsDir() {
			continue
		}
		if !filepath.IsAbs(pattern) {
			absoluteDir, _ := filepath.Abs(dir)
			absolutePath, _ := filepath.Abs(path)
			if path, err = filepath.Rel(absoluteDir, absolutePath); err != nil {
				break
			}
		}
		names = append(names, filepath.ToSlash(path))
	}
	if err != nil {
		return nil, at.errorf("%s: %w", pattern, err)
	}
	if len(names) == 0 {
		return nil, at.errorf("no file matches %s", within(dir, pattern))
	}
	return names, nil
}

func within(dir, name string) string {
	if filepath.IsAbs(name) {
		return name
	}
	return filepath.Join(dir, name)
}

func (in *inputs) read(name, dir string) (file *inputFile, err error) {
	file = &inputFile{path: within(dir, name)}
	if dir == "" {
		file.path = in.folder.InputPath(in.stored, name)
		file.data, err = in.folder.Input(in.stored, name)
	} else {
		file.data, err = readLimited(file.path, maxInputBytes, "16 MiB for an input file")
	}
	if errors.Is(err, fs.ErrNotExist) {
		err = errors.New("there is no file " + file.path)
	}
	if err != nil {
		return nil, err
	}
	file.hash = output.HashOf(file.data)
	if other := in.byName[name]; other != nil && other.hash != file.hash {
		return nil, errors.New(name + " names both " + other.path + " and " + file.path)
	}
	in.byName[name] = file
	return file, nil
}

// load returns the value of a File parameter.
func (in *inputs) load(c *catalog, param int, name, dir string, at place) (*value, error) {
	p, key := &c.params[param], fileOfParam{param, name}
	file := in.loaded[key]
	if file == nil || dir != "" && file.path != within(dir, name) {
		var err error
		if file, err = in.read(name, dir); err != nil {
			if len(p.Words) > 0 {
				return nil, at.errorf("%s: %w; give a file or %s", p.Name, err, strings.Join(p.Words, " or "))
			}
			return nil, at.errorf("%s: %w", p.Name, err)
		}
		if file.content = file.data; p.Load != nil {
			var notes []string
			if file.content, notes, err = p.Load(file.path, file.data); err != nil {
				return nil, inputError{err}
			}
			in.notes = slices.Concat(in.notes, notes)
		}
		in.loaded[key] = file
	}
	v := c.newValue(param, output.Cell{Text: name}, at)
	// With the content in the id, rows of two versions of a file can never mix.
	v.loaded, v.hash.idHigh, v.hash.idLow = file, rng.DeriveText(v.hash.idHigh, file.hash), rng.DeriveText(v.hash.idLow, file.hash)
	if !p.Treatment {
		// By content alone, so that a run can be replayed from any copy of the file.
		v.hash.workload = rng.DeriveText(c.salts[param], file.hash)
	}
	return v, nil
}
