package sweep

import (
	"cmp"
	"context"
	"errors"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/words"
)

// Load reads a spec, checks every point, and returns the plan. The source is a
// file, the name of a built-in spec, or a results folder, whose own spec and
// input files are then used.
func Load(ctx context.Context, model Model, source string, overrides Overrides) (*Plan, error) {
	builtIn := model.Describe().Specs
	if text, ok := builtIn[source]; ok && !isFile(source) {
		return Parse(ctx, model, source, []byte(text), overrides)
	}
	if info, err := os.Stat(source); err == nil && info.IsDir() {
		return loadStored(ctx, model, output.Folder{FS: output.OS(), Dir: source}, overrides)
	}
	text, err := readLimited(source, maxSpecBytes, "1 MiB for a spec")
	if errors.Is(err, fs.ErrNotExist) && len(builtIn) > 0 {
		return nil, place(source).errorf("no such file, and %s", words.Unknown("built-in spec", source, slices.Sorted(maps.Keys(builtIn))))
	}
	if err != nil {
		return nil, inputError{err}
	}
	return Parse(ctx, model, source, text, overrides)
}

// Parse is [Load] for the text of a spec. The path is for messages, for the
// default name, and for finding input files.
func Parse(ctx context.Context, model Model, path string, text []byte, overrides Overrides) (*Plan, error) {
	root, err := parseYAML(path, filepath.Dir(path), text)
	if err != nil {
		return nil, err
	}
	return newPlan(ctx, model, root, overrides, &inputs{})
}

func isFile(path string) bool {
	info, err := os.Stat(path)
	return err == nil && !info.IsDir()
}

func readManifest(folder output.Folder) (*output.Manifest, error) {
	m, err := folder.Manifest()
	switch {
	case errors.Is(err, fs.ErrNotExist) || isFile(folder.Dir):
		return nil, place(folder.Dir).errorf("not a results folder: it has no manifest.json")
	case errors.Is(err, output.ErrForeign):
		return nil, inputError{err}
	}
	return m, err
}

func loadStored(ctx context.Context, model Model, folder output.Folder, overrides Overrides) (*Plan, error) {
	m, err := readManifest(folder)
	if err != nil {
		return nil, err
	}
	if d := model.Describe(); d.Name != m.Model || d.Version != m.ModelVersion {
		return nil, place(folder.Dir).errorf("it was made by model %s (tool %s), and this program has %s version %d; "+
			"its results can be read, but only that release can simulate its runs", m.Origin(), m.ToolVersion, d.Name, d.Version)
	}
	root, err := parseYAML("the spec in "+filepath.Join(folder.Dir, "manifest.json"), "", m.Spec)
	if err != nil {
		return nil, err
	}
	return newPlan(ctx, model, root, overrides, &inputs{stored: m, folder: folder})
}

func newPlan(ctx context.Context, model Model, root node, overrides Overrides, in *inputs) (*Plan, error) {
	c, err := newCatalog(model)
	if err != nil {
		return nil, err
	}
	in.byName, in.loaded = map[string]*inputFile{}, map[fileOfParam]*inputFile{}
	name, studies, err := (&specReader{c, in}).read(root, overrides)
	if err != nil {
		return nil, err
	}
	base := filepath.Base(root.source)
	p := &Plan{catalog: c, inputs: in, studies: studies, notes: in.notes}
	p.name = cmp.Or(name, strings.Trim(strings.TrimSuffix(base, filepath.Ext(base)), "."), "sweep")
	return p, p.expand(ctx)
}
