// Package pointtable reads a table of points, which has a column for each parameter and a row for each point. It
// takes the table however a person or a spreadsheet saved it. Whatever is ambiguous becomes an error or a note.
//
// Say that the model has the parameters policy, utilization and horizon_ms, and gets the file on the left:
//
//	Designs for the review
//	Name;Policy;Utilization;Horizon (s)        policy   utilization   horizon_ms
//	small;LA-DVS;30%;0,5                       la-dvs   0.3           500
//
// It is read in three steps:
//
//  1. The file becomes a grid of cells as they were written. For a text, lines.go divides the lines, header.go finds
//     that line 2 is the header, and rows.go or sideways.go collects the rows. sheet.go does the same for a workbook,
//     and list.go for JSON and YAML.
//  2. heading.go matches each heading with a parameter and a unit. columns.go leaves out Name, which only labels the
//     rows, and looks for rows that are no points.
//  3. The cells are written as a spec would write them: by cells.go for a known parameter, and by unknown.go for any
//     other, whose kind only its cells can tell. number.go converts numbers in their text, so it never rounds.
//
// Readers of task files search for a few required headings. Here no heading is required, and none may be known. So
// this package has its own search, and shares the rest with them through package tabletext.
package pointtable

import (
	"strings"

	"github.com/rtsweep/rtsweep/internal/source"
	"github.com/rtsweep/rtsweep/internal/xlsx"
)

// A Kind is what the values of a parameter are.
type Kind int

// These are the kinds. The name of a file is Text.
const (
	Number Kind = iota
	Truth
	Text
	NumberList
)

// A Param is a parameter that the model is known to have.
type Param struct {
	// Unit is one such as "ms" or "mJ", or "" if the parameter has none.
	Name, Unit string
	Kind       Kind
	// Words are the values of a Text, or the keywords that another kind takes, such as auto.
	Words []string
}

// A Table is the points of a file. It has at least one name and one row.
type Table struct {
	HeaderLine int
	// Names has the parameter of each column. A heading that matches no known parameter stands for itself.
	Names []string
	Rows  []Row
	// Notes say what was assumed or left out. Each starts with the file's path.
	Notes []string
}

// A Row is one point.
type Row struct {
	// Line is where the row starts. In a table that lies on its side, every row starts on the HeaderLine.
	Line int
	// Cells has a value for each of the Names, as a spec would write it, or "" for a blank cell.
	Cells []string
}

// maxCells bounds a table. It allows twenty parameters for each row that a spreadsheet can have.
const maxCells = 20 << 20

// Read returns the table of a file. The known parameters may be only some of the model's, or none. The caller checks
// the names and the values against the model. Each error starts with the path and a line.
func Read(path string, data []byte, known []Param) (*Table, error) {
	r := &reader{path: path, params: newCatalog(known)}
	s, err := r.open(data)
	if err != nil {
		return nil, err
	}
	r.notes = s.Notes
	g, err := r.readGrid(s)
	if err != nil {
		return nil, err
	}
	t, err := r.tableOf(g)
	if err != nil {
		return nil, r.withSheet(err)
	}
	return t, nil
}

// A reader reads one file.
type reader struct {
	path   string
	params *catalog
	notes  []string
	// sheetName is that of the sheet that is read, if the file is a workbook.
	sheetName string
}

func (r *reader) open(data []byte) (*source.Source, error) {
	decode := source.Decode
	if xlsx.IsWorkbook(data) {
		decode = xlsx.Open
	}
	s, err := decode(r.path, data)
	if err != nil {
		return nil, r.withLine(err)
	}
	return s, nil
}

// readGrid chooses the format by the content. The title of a table may look like YAML by chance, so bad YAML is an
// error only if there is no table either.
func (r *reader) readGrid(s *source.Source) (*grid, error) {
	switch {
	case s.Sheets != nil:
		return r.readWorkbook(s.Sheets)
	case s.IsXML():
		return nil, r.errorf(1, "XML and HTML are not read; save the table as CSV, or as .xlsx")
	case !s.MayBeDocument():
		return r.readText(s.Text)
	}
	entries, listErr := r.findEntries(s)
	if listErr == nil {
		return r.readEntries(entries)
	}
	if s.IsJSON() {
		return nil, listErr
	}
	g, err := r.readText(s.Text)
	if err != nil && s.HasNestedKeys() {
		return nil, listErr
	}
	return g, err
}

func (r *reader) readText(text string) (*grid, error) {
	if strings.Count(text, "\n") > source.MaxLines {
		return nil, r.errorf(source.MaxLines, "the file is past the limit of 2^20 lines")
	}
	return r.gridOf(r.params.layoutOf(newPage(text, nil)))
}
