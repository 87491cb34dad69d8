// Package table reads a small table of numbers with units, however a person or a spreadsheet saved it. Whatever is
// ambiguous becomes an error or a note, and never a silent guess.
//
// The caller describes its columns in a [Format]. Say that it wants a period and a WCET in ms, and gets this file:
//
//	Engine tasks
//	Task;Period [s];Execution time (µs);Colour
//	fuel;0,01;2500;red
//
// It is read in four steps:
//
//	header.go    Line 2 is the header, as it names both columns when it is divided at its semicolons.
//	heading.go   "Execution time (µs)" has the word "exec", which means the WCET, and the unit µs.
//	rows.go      Line 3 is a row. Comments, rulers and a repeated header would be skipped.
//	units.go     The cells become 10 ms and 2.5 ms.
//
// Then review.go writes the notes, here that the column Colour is ignored. If there is no such header, the reader
// tries the table turned on its side (sideways.go), and then looser headings (standin.go). If the user names the
// columns, named.go takes the place of the first step.
package table

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/internal/source"
	"github.com/rtsweep/rtsweep/internal/syntax"
	"github.com/rtsweep/rtsweep/internal/tabletext"
)

// A Table is the rows of a file.
type Table struct {
	Rows  []Row
	Notes []string
	// Headings has, for each [Column], the text of its heading, or "" if the file lacks that column.
	Headings []string
	// Others has the headings of the columns that are not read.
	Others []string

	path string
	// met lists the corrections whose rules were applied. To learn whether they made a difference, readAsReleased
	// reads the file again without them.
	met            []string
	readAsReleased func() (*Table, error)
}

// A Row has one cell for each [Column], whatever the order in the file.
type Row struct {
	Line int
	// Key is the row's name, if it is an entry of a map in JSON or YAML.
	Key   string
	Cells []Cell
	// Others has the cells that are not read, in the order of [Table].Others.
	Others []string
}

// A Cell is what a row has in one column. It is blank if Text is empty.
type Cell struct {
	Text string
	// Number is in the column's base unit.
	Number float64
	// Numbers takes the place of Number in a column of lists.
	Numbers []float64
	// Unit is the one that the cell, its heading or the whole table names. It is "" if none of them does.
	Unit string
	// IsShare says that Number has no unit, and is a fraction of something else: 0.2 for 20%.
	IsShare bool
}

// Errorf returns an error that starts with the file's path and a line.
func (t *Table) Errorf(line int, format string, args ...any) error {
	return syntax.Errorf(t.path, line, format, args...)
}

// Notef adds a note that starts with the file's path.
func (t *Table) Notef(format string, args ...any) {
	t.Notes = append(t.Notes, t.path+": "+fmt.Sprintf(format, args...))
}

// Read returns the table of a source. In a workbook, that is the table of the first sheet that has one.
func Read(s *source.Source, format *Format, options Options) (*Table, error) {
	t, err := readSheets(s, format, options)
	if err != nil {
		// Stand-ins are tried second, so that a title with their words cannot displace a proper header.
		// If the first reading found a header with rows under it, its error is the one that helps.
		strictErr := err
		t, err = readSheets(s, format.in(lenient), options)
		if err != nil && !lacksHeader(strictErr) && !isLegend(strictErr) && options.Names == nil {
			err = strictErr
		}
	}
	if err != nil {
		return nil, err
	}
	t.readAsReleased = releasedReading(s, format, options)
	return t, nil
}

func lacksHeader(err error) bool { return errors.As(err, new(headerError)) }

func isLegend(err error) bool { return errors.As(err, new(legendError)) }

// readSheets reads a text, or tries the sheets of a workbook in turn. A sheet with a faulty table ends the search.
func readSheets(s *source.Source, format *Format, options Options) (*Table, error) {
	if s.Sheets == nil {
		return readEitherWay(s.Path, sheet{text: s.Text}, format, options)
	}
	var firstErr, legendErr error
	for i, own := range s.Sheets {
		t, err := readEitherWay(s.Path, sheet{own.Text, view{View: own.View}}, format, options)
		if lacksHeader(err) {
			firstErr = cmp.Or(firstErr, err)
			continue
		}
		if err != nil {
			err = fmt.Errorf("%w (in the sheet %q)", err, own.Name)
			if !isLegend(err) {
				return nil, err
			}
			legendErr = cmp.Or(legendErr, err)
			continue
		}
		if own.HiddenRows > 0 {
			t.Notef("%d hidden rows are read like the others", own.HiddenRows)
		}
		if len(s.Sheets) > 1 {
			var others []string
			for _, other := range slices.Delete(slices.Clone(s.Sheets), i, i+1) {
				others = append(others, other.Name)
			}
			t.Notef("the sheet %q is read, and these are not: %s", own.Name, tabletext.Join(others))
		}
		return t, nil
	}
	return nil, cmp.Or(legendErr, firstErr)
}

// A legendError says that a text has the words of a header, but no table under them. In a workbook, such a sheet
// explains the columns, so the next sheet is tried.
type legendError struct{ error }

func (e legendError) Unwrap() error { return e.error }

// looksLikeLegend reports whether the lines under the header have words where a table has numbers. One row of
// numbers after the words is taken for an example, and so are a few rows in a table that lies sideways.
//
// A table with a mistake in it is not a legend. The user must hear of that mistake, and not get another sheet.
func (r *reader) looksLikeLegend(lines []string) bool {
	h := &r.header
	if h.format == nil || h.line == 0 {
		return false
	}
	rows, rowsOfNumbers := 0, 0
	for _, line := range lines[h.line:min(len(lines), h.line+maxLegendLines)] {
		if tabletext.HasNoRow(line) || len(line) > maxLineBytes {
			continue
		}
		cells := h.format.splitLine(line, h.separator)
		switch {
		case h.hasUnitsOnly(cells):
		case !h.hasRequiredNumber(cells):
			rows++
		case rows == 0 && h.separator != tabletext.Blanks:
			return false
		default:
			rowsOfNumbers++
		}
	}
	return rowsOfNumbers <= 1 || r.view.turnedLines != nil && rowsOfNumbers <= maxExamples
}

const (
	maxLegendLines = 1000
	// maxExamples allows for an example, a default, a least and a greatest value.
	maxExamples = 4
)

// hasRequiredNumber reports whether a required column has a number, or what a spreadsheet left in place of one.
func (h *header) hasRequiredNumber(cells []string) bool {
	for i, cell := range cells {
		if h.unitsOf(i) == nil || !h.format.Columns[h.headings[i].column].Required {
			continue
		}
		isMarked := cell == source.NoSavedValue || strings.HasSuffix(cell, source.DateSuffix)
		if tabletext.IsNumber(cell) || isMarked || tabletext.SpreadsheetError.MatchString(cell) {
			return true
		}
	}
	return false
}
