package execute

import (
	"maps"
	"slices"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/model"
	"github.com/rtsweep/rtsweep/sweep/internal/stored"
)

// inputCopies are a folder's copies of its input files. Each is read when it is first asked for.
type inputCopies struct {
	source *stored.Source
	known  map[string]*model.Input
}

// open returns an input file, or nil if the copy is lost or damaged. That must not keep the folder from opening,
// and verify reports it.
func (c *inputCopies) open(name string) *model.Input {
	if _, tried := c.known[name]; !tried {
		c.known[name] = nil
		manifest := c.source.Manifest
		if data, err := c.source.Inventory.Folder.Input(manifest, name); err == nil {
			c.known[name] = &model.Input{Name: name, Path: name, Data: data, Hash: manifest.Inputs[name]}
		}
	}
	return c.known[name]
}

// newWarnings returns the warnings that today's readers give and the folder's own release did not. An example is a
// task table with a column of locks. The column changes no number, so no run is outdated, but the owner must learn
// that no result takes it into account.
func (c *inputCopies) newWarnings() (warnings []string) {
	for _, name := range slices.Sorted(maps.Keys(c.known)) {
		if c.known[name] == nil {
			continue
		}
		for _, note := range c.known[name].Notes() {
			isKnown := slices.Contains(c.source.Manifest.Notes, note.Text) || slices.Contains(warnings, note.Text)
			if output.IsWarning(note.Text) && !isKnown {
				warnings = append(warnings, note.Text)
			}
		}
	}
	return warnings
}
