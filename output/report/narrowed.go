package report

import (
	"fmt"
	"slices"

	"github.com/rtsweep/rtsweep/output"
)

// This file keeps a view of some points from being taken for one of the whole folder.

// narrowedLine says which points are shown. It is empty if all are.
func (s *Sweep) narrowedLine() string {
	if s.Where == "" {
		return ""
	}
	points := int64(0)
	for _, study := range s.Manifest.Studies {
		points += study.Points
	}
	return fmt.Sprintf("This is narrowed to %d of %d points, those where %s.", points, s.AllPoints, printable(s.Where))
}

// narrowedSuffix ends the names of the figures, so that they replace neither the whole folder's nor those of another
// expression. It is a hash, since a file's name cannot tell x < 2 from x > 2.
func (s *Sweep) narrowedSuffix() string {
	return onlyIf(s.Where != "", "-where_"+output.HashOf([]byte(s.Where))[:8])
}

// hasStudy reports whether any point of a study is shown.
func (s *Sweep) hasStudy(name string) bool {
	return slices.ContainsFunc(s.Manifest.Studies, func(study output.Study) bool { return study.Name == name })
}
