package table

import (
	"cmp"
	"strings"

	"github.com/rtsweep/rtsweep/internal/source"
)

// A Keyed builds a table from rows that have keys in place of a header, as the entries of a list in JSON do.
// Its user calls AddRecords, ParseNumbers and Finish in that order, and may add notes in between.
type Keyed struct{ reader }

// A Record is a row of such a table. It has a cell for each of the keys that any row has.
type Record struct {
	Line int
	// Key is the entry's own name, if it stands in a map.
	Key   string
	Cells []string
}

// NewKeyed returns a table with no rows yet.
func NewKeyed(s *source.Source, format *Format, options Options) *Keyed {
	t := &Table{path: s.Path, readAsReleased: releasedReading(s, format, options)}
	return &Keyed{reader{Table: t, header: header{format: format.in(lenient)}, isList: true}}
}

// Lacks returns the labels of the required columns that none of the keys names.
func (f *Format) Lacks(keys []string) []string { return f.in(lenient).newHeader(keys, ',').missing }

// ExampleKeys returns keys that an entry may have, for messages.
func (f *Format) ExampleKeys() string { return strings.ReplaceAll(f.Example, ",", ", ") }

// AddRecords reads the keys as a header, and the records as its rows.
func (k *Keyed) AddRecords(keys []string, records []Record) error {
	h, format := &k.header, k.header.format
	*h = format.newHeader(keys, ',')
	h.line = records[0].Line
	if len(h.missing) > 0 {
		return k.Errorf(h.line, "no entry has a key for the %s; an entry needs keys such as %s",
			strings.Join(h.missing, " or "), format.ExampleKeys())
	}
	cellsUnder := func(place int) (cells []string) {
		for _, record := range records {
			cells = append(cells, record.Cells[place])
		}
		return cells
	}
	if err := cmp.Or(h.check(k.path), k.takeLetters(cellsUnder), k.takeRatios(cellsUnder)); err != nil {
		return err
	}
	for _, record := range records {
		row := h.rowOf(record.Cells)
		row.Line, row.Key = record.Line, record.Key
		if missing := format.missingIn(row); missing != "" {
			return k.Errorf(record.Line, "the %s of this entry is missing", missing)
		}
		k.Rows = append(k.Rows, *row)
	}
	k.listHeadings()
	return nil
}

// Finish adds the notes on the columns, and returns the table.
func (k *Keyed) Finish() *Table {
	k.review(nil)
	k.meets(Lists)
	return k.Table
}
