package power

import (
	"slices"

	"github.com/rtsweep/rtsweep/engine/internal/table"
)

// Corrections names the mended misreadings that a file meets: release 0.2.0 accepted it, and read other
// operating points from it. The names are those of package taskset, since the two share their reader of tables.
// A file of constants has none, and nor has one that [ParseWith] refuses.
func Corrections(path string, data []byte, options ReadOptions) []string {
	source, err := table.Open(path, data)
	if err != nil {
		return nil
	}
	t, err := source.Read(&tableFormat, table.Options{})
	if err != nil {
		return nil
	}
	points := chosenPoints(t, options)
	return t.Corrections(func(released *table.Table) bool {
		earlier := chosenPoints(released, options)
		return points != nil && earlier != nil && !slices.Equal(earlier, points)
	})
}

// chosenPoints returns nil for a table that is refused.
func chosenPoints(t *table.Table, options ReadOptions) []OperatingPoint {
	if keepRows(t, options.Rows) != nil {
		return nil
	}
	rate := frequencyColumn
	if t.Headings[speedColumn] != "" {
		rate = speedColumn
	}
	points, _ := pointsOf("", t, rate) // There are none if it fails.
	return points
}
