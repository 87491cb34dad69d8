package pointtable

import (
	"github.com/rtsweep/rtsweep/internal/source"
)

// A grid is a table as it was written, whatever its format.
type grid struct {
	headerLine int
	headings   []string
	rows       []gridRow
	// These say what separates the cells of a text. Commas may cut a number in two, and semicolons hint at decimal
	// commas.
	hasCommas, hasSemicolons bool
	// hasStoredNumbers says that the file stores numbers and not their texts, as a workbook does. The cells then
	// have them as [source.FormatNumber] writes them.
	hasStoredNumbers bool
	// view is that of the sheet, if the grid's cells are those of a workbook.
	view *source.View
	// turnedLines, if the table lies on its side, has the line of each heading.
	turnedLines []int
}

// A gridRow has a cell for each heading.
type gridRow struct {
	// at is the row's line. In a table that lies on its side it is the row's column, counted from 0.
	at    int
	cells []string
}

// placeOf returns where in the file a cell is.
func (g *grid) placeOf(row gridRow, column int) source.Place {
	if g.turnedLines != nil {
		return source.Place{Line: g.turnedLines[column], Column: row.at}
	}
	return source.Place{Line: row.at, Column: column}
}

func (g *grid) lineOf(row gridRow) int { return g.placeOf(row, 0).Line }

func (g *grid) lineOfHeading(column int) int {
	return g.placeOf(gridRow{at: g.headerLine}, column).Line
}

// padded returns exactly so many cells.
func padded(cells []string, width int) []string {
	if len(cells) >= width {
		return cells[:width]
	}
	return append(cells, make([]string, width-len(cells))...)
}
