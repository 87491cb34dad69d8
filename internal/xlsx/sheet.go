package xlsx

import (
	"cmp"
	"encoding/csv"
	"strconv"
	"strings"

	"github.com/rtsweep/rtsweep/internal/source"
)

type xlsxCell struct {
	Place   string  `xml:"r,attr"`
	Type    string  `xml:"t,attr"`
	Style   int     `xml:"s,attr"`
	Value   *string `xml:"v"`
	Formula *struct {
		Type string `xml:"t,attr"`
		// Range has the cells that an array formula fills.
		Range string `xml:"ref,attr"`
	} `xml:"f"`
	Inline *richText `xml:"is"`
}

func (c *xlsxCell) value() string { return *cmp.Or(c.Value, new(string)) }

func (c *xlsxCell) number() (number float64, ok bool) {
	number, err := strconv.ParseFloat(c.value(), 64)
	return number, err == nil && c.Inline == nil && (c.Type == "" || c.Type == "n")
}

// A calculation says whether the formulas still have to be computed. A program that writes formulas sets it, and
// leaves the computing to a spreadsheet.
type calculation struct {
	OnLoad string `xml:"fullCalcOnLoad,attr"`
}

func (c calculation) isPending() bool { return c.OnLoad == "1" || c.OnLoad == "true" }

// maxColumns is the number of columns of a spreadsheet.
const maxColumns = 1 << 14

// A sheetReader turns the rows of a worksheet into a sheet.
type sheetReader struct {
	*workbook
	source.Sheet
	isPending bool
	// records has the cells of each line, if the sheet has merged ranges. inArray marks the cells that array
	// formulas fill.
	records map[int][]string
	inArray map[source.Place]bool
	// lastLine is the number of the last row in the file, even if that row is empty.
	lastLine int
}

func (w *workbook) readSheet(name, part string) (source.Sheet, error) {
	var content struct {
		Rows []struct {
			Number int        `xml:"r,attr"`
			Hidden bool       `xml:"hidden,attr"`
			Cells  []xlsxCell `xml:"c"`
		} `xml:"sheetData>row"`
		Calculation calculation `xml:"sheetCalcPr"`
		Merged      []struct {
			Range string `xml:"ref,attr"`
		} `xml:"mergeCells>mergeCell"`
	}
	if err := w.decode(part, &content); err != nil {
		return source.Sheet{}, err
	}
	s := newSheetReader(w, name)
	s.isPending = w.calculation.isPending() || content.Calculation.isPending()
	for _, row := range content.Rows {
		s.lastLine = max(s.lastLine+1, min(row.Number, source.MaxLines))
	}
	var text strings.Builder
	out := csv.NewWriter(&text)
	lines := 0
	for _, row := range content.Rows {
		skipped := min(max(0, row.Number-1-lines), source.MaxLines)
		record := s.recordOf(row.Cells, lines+skipped+1)
		if len(record) == 0 && row.Number > 0 {
			continue
		}
		if row.Hidden {
			s.HiddenRows++
		}
		w.textLeft -= int64(skipped)
		for _, cell := range record {
			w.textLeft -= int64(len(cell) + 1)
		}
		if w.textLeft < 0 {
			return source.Sheet{}, errTooLarge
		}
		text.WriteString(strings.Repeat("\n", skipped))
		_ = out.Write(record) // Writing to memory cannot fail.
		out.Flush()
		lines += skipped + 1
		if content.Merged != nil {
			s.records[lines] = record
		}
	}
	s.Text = text.String()
	for _, merged := range content.Merged {
		s.merge(merged.Range)
	}
	if w.textLeft < 0 {
		return source.Sheet{}, errTooLarge
	}
	return s.Sheet, nil
}

func newSheetReader(w *workbook, name string) *sheetReader {
	v := source.View{
		FirstOf:    map[source.Place]source.Place{},
		Stored:     map[source.Place]string{},
		Formatted:  map[source.Place]source.FormattedNumber{},
		Uncomputed: map[source.Place]bool{},
	}
	return &sheetReader{
		workbook: w,
		Sheet:    source.Sheet{Name: name, View: v},
		records:  map[int][]string{},
		inArray:  map[source.Place]bool{},
	}
}

// recordOf returns the texts of a row. A workbook leaves out empty cells, so each text is put where its name says.
func (s *sheetReader) recordOf(cells []xlsxCell, line int) (record []string) {
	column := -1
	for _, cell := range cells {
		column = max(column+1, columnOf(cell.Place))
		s.observe(&cell, source.Place{Line: line, Column: column})
		if text := s.textOf(&cell); text != "" && column < maxColumns {
			record = append(record, make([]string, column-len(record))...)
			record = append(record, text)
		}
	}
	return record
}

// observe records in the view where a cell does not show what it stores.
func (s *sheetReader) observe(cell *xlsxCell, at source.Place) {
	if cell.Formula != nil && cell.Formula.Type == "array" {
		s.eachCell(cell.Formula.Range, func(p source.Place) { s.inArray[p] = true })
	}
	number, isNumber := cell.number()
	if format := s.styleOf(cell).format; isNumber && format != (numberFormat{}) {
		s.View.Formatted[at] = source.FormattedNumber{Number: number, Format: format}
	}
	if cell.Formula == nil && !s.inArray[at] || cell.Inline != nil {
		return
	}
	// A spreadsheet saves an empty result as an empty value of the type "str".
	isEmptyResult := cell.Type == "str" && cell.Value != nil && !s.isPending
	// XlsxWriter stores 0 for every formula, unless its caller gives the result.
	isPlaceholder := s.isPending && isNumber && number == 0
	if cell.value() == "" && !isEmptyResult || isPlaceholder {
		s.View.Uncomputed[at] = true
	}
}

func (s *sheetReader) merge(cells string) {
	first, _ := parseRange(cells)
	if record := s.records[first.Line]; first.Column >= 0 && first.Column < len(record) {
		s.View.Stored[first] = record[first.Column]
	}
	s.eachCell(cells, func(p source.Place) {
		if p != first {
			s.View.FirstOf[p] = first
		}
	})
}

// rangeCellBytes is what each cell of a range takes from the limit on a workbook's text.
const rangeCellBytes = 24

// eachCell goes through those cells of a range that can be in a table.
func (s *sheetReader) eachCell(cells string, do func(source.Place)) {
	first, last := parseRange(cells)
	// A title is often merged across the whole sheet, so a wide range ends where a header would.
	lastColumn := min(last.Column, first.Column+source.MaxHeadings)
	for line := max(1, first.Line); line <= min(last.Line, s.lastLine) && s.textLeft >= 0; line++ {
		s.textLeft--
		for column := first.Column; column <= lastColumn; column++ {
			s.textLeft -= rangeCellBytes
			do(source.Place{Line: line, Column: column})
		}
	}
}

// columnOf returns the column in a cell's name, such as 2 for "C7". It returns -1 if the name has none.
func columnOf(name string) int {
	column := 0
	for _, letter := range name[:min(len(name), 3)] {
		if letter < 'A' || letter > 'Z' {
			break
		}
		column = 26*column + int(letter-'A') + 1
	}
	return column - 1
}

func (w *workbook) textOf(cell *xlsxCell) string {
	value := cell.value()
	switch {
	case cell.Inline != nil:
		return cell.Inline.String()
	case cell.Type == "s":
		if i, err := strconv.Atoi(strings.TrimSpace(value)); err == nil && i >= 0 && i < len(w.strings) {
			return w.strings[i]
		}
		return "#REF!"
	case cell.Formula != nil && value == "" && cell.Type != "str":
		return source.NoSavedValue
	case cell.Type == "b":
		return strconv.FormatBool(value == "1")
	}
	number, ok := cell.number()
	if !ok {
		return richText{Whole: value}.String()
	}
	return source.FormatNumber(number) + w.styleOf(cell).suffix
}

// parseRange reads "B2:C7", or one cell.
func parseRange(text string) (first, last source.Place) {
	parse := func(name string) source.Place {
		line, _ := strconv.Atoi(strings.TrimLeft(name, "ABCDEFGHIJKLMNOPQRSTUVWXYZ")) // Line 0 has no cells.
		return source.Place{Line: line, Column: columnOf(name)}
	}
	from, to, isRange := strings.Cut(strings.ReplaceAll(text, "$", ""), ":")
	if !isRange {
		to = from
	}
	return parse(from), parse(to)
}
