package table

import (
	"encoding/csv"
	"errors"
	"strings"

	"github.com/rtsweep/rtsweep/internal/tabletext"
)

// readEitherWay reads a sheet as it lies. If that finds no header, it tries a table whose headings run down the
// first column, as papers print them:
//
//	Period  10  20    is read as    Period,WCET
//	WCET     2   3                  10,2
//	                                20,3
func readEitherWay(path string, s sheet, format *Format, options Options) (*Table, error) {
	t, err := read(path, s, format, options)
	if !lacksHeader(err) || options.Names != nil {
		return t, err
	}
	for _, separator := range tabletext.Separators {
		turned := s
		if turned.text, turned.view.turnedLines = format.turn(s.text, separator); turned.text == "" {
			continue
		}
		t, turnedErr := read(path, turned, format, options)
		if turnedErr != nil {
			return nil,
				errors.Join(turnedErr, errors.New("the table is read sideways, so that is the number of a column"))
		}
		t.Notef("the table is read sideways: its headings are in the first column")
		return t, nil
	}
	return nil, err
}

// These bound a table that lies sideways.
const (
	maxSidewaysLines = 30
	maxSidewaysBytes = 1 << 20
)

// turn swaps the rows and the columns of a text, and lists the lines that have become columns. It returns "" unless
// the first column is a whole header.
func (f *Format) turn(text string, separator rune) (turnedText string, lines []int) {
	if len(text) > maxSidewaysBytes {
		return "", nil
	}
	var rows [][]string
	var first []string
	longest := 0
	number := 0
	for line := range strings.SplitSeq(text, "\n") {
		number++
		if tabletext.HasNoRow(line) {
			continue
		}
		cells := tabletext.WithoutBlankEnd(f.splitLine(line, separator))
		if len(cells) > 1 && cells[0] == "" && separator == '|' {
			cells = cells[1:] // A row in Markdown starts with a bar.
		}
		if len(cells) < 2 {
			continue // This is a title.
		}
		if len(rows) == maxSidewaysLines {
			return "", nil
		}
		rows = append(rows, cells)
		first = append(first, cells[0])
		lines = append(lines, number)
		longest = max(longest, len(cells))
	}
	if h := f.newHeader(first, separator); !h.isWhole() || longest > f.MaxRows+1 {
		return "", nil
	}
	var turned strings.Builder
	out := csv.NewWriter(&turned)
	if separator == ';' {
		out.Comma = ';' // Semicolons are kept, since they hint at decimal commas.
	}
	for column := range longest {
		record := make([]string, len(rows))
		for i, cells := range rows {
			record[i] = tabletext.CellAt(cells, column)
		}
		_ = out.Write(record) // Writing to memory cannot fail.
	}
	out.Flush()
	return turned.String(), lines
}
