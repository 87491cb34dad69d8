package source

import "strconv"

// MaxLines bounds a table. It is a little more than the rows of a spreadsheet.
const MaxLines = 1<<20 + 100

// MaxHeadings bounds the cells of a header that are looked at.
const MaxHeadings = 500

// These stand in a sheet's text for cells that must not pass for numbers.
const (
	NoSavedValue = "a formula with no saved value"
	// DateSuffix follows a date, which a spreadsheet may have made of a number such as 1.5.
	DateSuffix = " (formatted as a date)"
)

// A Sheet is a worksheet as CSV, with a line for each of its rows.
type Sheet struct {
	Name, Text string
	HiddenRows int
	View       View
}

// A View says where a user sees something other than what a sheet stores. A merged cell shows the value of its
// first cell, a number format may add a unit, and a formula may never have been computed.
type View struct {
	// FirstOf has, for each cell that a merged range covers, the first cell of that range.
	FirstOf map[Place]Place
	// Stored has the texts of those first cells.
	Stored map[Place]string
	// Formatted has the numbers whose format changes their meaning.
	Formatted map[Place]FormattedNumber
	// Uncomputed has the formulas that have no result.
	Uncomputed map[Place]bool
}

// A FormattedNumber is what a cell stores, and how the cell shows it.
type FormattedNumber struct {
	Number float64
	Format interface {
		// Show returns a number as the user sees it, but with all its decimals.
		Show(number float64) (string, error)
		// Scales reports whether the user sees another amount than the stored one.
		Scales() bool
	}
}

// A Place is where a cell is. Lines count from 1, and columns from 0.
type Place struct{ Line, Column int }

// String returns a name such as C7.
func (p Place) String() string {
	letters := ""
	for column := p.Column + 1; column > 0; column = (column - 1) / 26 {
		letters = string(rune('A'+(column-1)%26)) + letters
	}
	return letters + strconv.Itoa(p.Line)
}
