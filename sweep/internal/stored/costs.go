package stored

import (
	"fmt"
	"path/filepath"
	"slices"

	"github.com/rtsweep/rtsweep/output"
)

// Costs returns an inventory of costs/, with the files that belong to this inventory's parts.
func (s *Inventory) Costs() (*Inventory, error) {
	parts, damaged, err := s.Folder.AnnexParts(output.Costs)
	if err != nil {
		return nil, err
	}
	if len(damaged) > 0 {
		return nil, fmt.Errorf("%w; if you delete it, its runs have no costs", damaged[0])
	}
	hasRows := map[string]bool{}
	for _, part := range s.Parts {
		hasRows[filepath.Base(part.Path)] = true
	}
	costs := &Inventory{Folder: s.Folder}
	costs.Parts = slices.DeleteFunc(parts, func(part *output.Part) bool { return !hasRows[filepath.Base(part.Path)] })
	costs.listSpans()
	return costs, nil
}
