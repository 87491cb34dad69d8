package power

import (
	"slices"

	"github.com/rtsweep/rtsweep/engine/internal/format/table"
)

// Corrections names the mended misreadings that the model's file meets: release 0.2.0 accepted it, and read other
// operating points from it. The names are those of package taskset, since the two share their reader of tables.
func (m *Model) Corrections() []string { return slices.Clone(m.corrections) }

// correctionsOf takes a table, and the points that it gives today.
func correctionsOf(t *table.Table, points []OperatingPoint, options ReadOptions) []string {
	return t.Corrections(func(released *table.Table) bool {
		if keepRows(released, options.Rows) != nil {
			return false
		}
		earlier, err := pointsOf("", released, rateColumnOf(released))
		return err == nil && !slices.Equal(earlier, points)
	})
}
