package table

import (
	"slices"

	"github.com/rtsweep/rtsweep/internal/source"
)

// These name the ways in which release 0.2.0 read a table without complaint, and wrongly.
const (
	// OneSeparator is met where cells were divided in the wrong places.
	OneSeparator = "one-separator"
	// Letters is met where a column with one of the [Column].Letters was ignored.
	Letters = "jitter-letter"
	// Percent is met where the sign % in a heading was ignored.
	Percent = "percent-heading"
	// NamedColumns is met where [Options].Names led to a lost row, a lost unit or shifted columns.
	NamedColumns = "task-columns"
	// MergedCells is met where only the first of some merged cells had their value.
	MergedCells = "merged-cells"
	// NumberFormats is met where the unit or the scale in a cell's number format was dropped.
	NumberFormats = "number-formats"
	// Lists is met where a list in YAML was read as if it were a table.
	Lists = "task-lists"
	// Ratios is met where a column of ratios was ignored.
	Ratios = "unlike-columns"
)

// A mode says by which rules a table is read. The zero mode takes only the headings that name a column.
type mode int

const (
	// lenient also takes a heading that may stand in for a required column. See standin.go.
	lenient mode = iota + 1
	// asReleased reads as release 0.2.0 did, without the corrections. Its table is only ever compared with the
	// right one.
	asReleased
)

// in returns a copy of the format that reads in another mode.
func (f *Format) in(m mode) *Format {
	other := *f
	other.mode = m
	return &other
}

// meets records that the rule of a correction has been applied, whether or not it made a difference.
func (t *Table) meets(correction string) {
	if !slices.Contains(t.met, correction) {
		t.met = append(t.met, correction)
	}
}

// Corrections names the corrections that change what the caller makes of this table. If the rule of any was
// applied, it reads the file as release 0.2.0 did, and asks differs whether that table means something else. A file
// that 0.2.0 refused has no corrections, because no stored result can come from it.
func (t *Table) Corrections(differs func(released *Table) bool) []string {
	if t.met == nil {
		return nil
	}
	if released, err := t.readAsReleased(); err != nil || !differs(released) {
		return nil
	}
	return t.met
}

// releasedReading returns a function that reads a source as release 0.2.0 did.
func releasedReading(s *source.Source, format *Format, options Options) func() (*Table, error) {
	return func() (*Table, error) { return readSheets(s, format.in(asReleased), options) }
}
