package output

import (
	"fmt"
	"math"
	"slices"
	"strconv"
)

// A Type is the type of a column. Every column may hold nulls.
type Type string

// The types of column. They are stored as float64, int64, boolean and UTF-8.
const (
	Float Type = "float"
	Int   Type = "int"
	Bool  Type = "bool"
	Text  Type = "text"
)

// A Column describes one column of a table.
type Column struct {
	Name string `json:"name"`
	Type Type   `json:"type"`
	Unit string `json:"unit,omitempty"`
	Help string `json:"help,omitempty"`
	// Repeats marks a column with few distinct values. Parquet stores such a
	// column with a dictionary.
	Repeats bool `json:"-"`
}

// SameColumns reports whether two tables have the same names and types, in the same order.
func SameColumns(a, b []Column) bool {
	return slices.EqualFunc(a, b, func(a, b Column) bool { return a.Name == b.Name && a.Type == b.Type })
}

// A Cell is one value of a table. A Text column uses the field Text, where ""
// means null. All other columns use Number, where NaN means null. A Bool is 0
// or 1. An Int is below 2^53, so that a float64 holds it exactly.
type Cell struct {
	Number float64
	Text   string
}

// Null returns the null cell of any column.
func Null() Cell { return Cell{Number: math.NaN()} }

// Value returns a cell as a float64, an int64, a bool, a string or nil.
func (t Type) Value(c Cell) any {
	switch {
	case t == Text && c.Text != "":
		return c.Text
	case t == Text || math.IsNaN(c.Number):
		return nil
	case t == Int:
		return int64(c.Number)
	case t == Bool:
		return c.Number != 0
	}
	return c.Number
}

// FormatValue returns the text of what [Type.Value] gives. A null is "null".
func FormatValue(value any) string {
	switch value := value.(type) {
	case nil:
		return "null"
	case float64:
		return Float.Format(Cell{Number: value})
	}
	return fmt.Sprint(value)
}

// Format returns the shortest text that reads back as the cell, and "" for null.
func (t Type) Format(c Cell) string {
	size := math.Abs(c.Number)
	switch {
	case t == Text:
		return c.Text
	case math.IsNaN(c.Number):
		return ""
	case t == Bool:
		return strconv.FormatBool(c.Number != 0)
	case t == Float && size != 0 && (size < 1e-4 || size >= 1e15):
		return strconv.FormatFloat(c.Number, 'e', -1, 64)
	}
	return strconv.FormatFloat(c.Number, 'f', -1, 64)
}

// A Batch holds rows column by column. Column i is in Texts[i] if its type is
// Text, and otherwise in Numbers[i]. Values and nulls are written as in a
// [Cell].
type Batch struct {
	Columns []Column
	Numbers [][]float64
	Texts   [][]string
}

// NewBatch returns a batch with no rows.
func NewBatch(columns []Column) *Batch {
	return &Batch{Columns: columns, Numbers: make([][]float64, len(columns)), Texts: make([][]string, len(columns))}
}

// Rows returns the number of rows.
func (b *Batch) Rows() int {
	if len(b.Columns) == 0 {
		return 0
	}
	return len(b.Numbers[0]) + len(b.Texts[0])
}

// Reset drops the rows and keeps the memory.
func (b *Batch) Reset() {
	for i := range b.Columns {
		b.Numbers[i] = b.Numbers[i][:0]
		b.Texts[i] = b.Texts[i][:0]
	}
}

// Grow makes room for more rows.
func (b *Batch) Grow(rows int) {
	for i, c := range b.Columns {
		if c.Type == Text {
			b.Texts[i] = slices.Grow(b.Texts[i], rows)
		} else {
			b.Numbers[i] = slices.Grow(b.Numbers[i], rows)
		}
	}
}

// Index returns the index of the named column, or -1 if there is none.
func (b *Batch) Index(name string) int {
	return slices.IndexFunc(b.Columns, func(c Column) bool { return c.Name == name })
}

// Cell returns one value.
func (b *Batch) Cell(row, column int) Cell {
	switch {
	case b.Columns[column].Type != Text:
		return Cell{Number: b.Numbers[column][row]}
	case b.Texts[column][row] == "":
		return Null()
	}
	return Cell{Text: b.Texts[column][row]}
}

// Format returns one value as [Type.Format] does.
func (b *Batch) Format(row, column int) string {
	return b.Columns[column].Type.Format(b.Cell(row, column))
}

// Append adds count copies of a cell to one column.
func (b *Batch) Append(column int, cell Cell, count int) {
	if b.Columns[column].Type == Text {
		b.Texts[column] = appendCopies(b.Texts[column], cell.Text, count)
	} else {
		b.Numbers[column] = appendCopies(b.Numbers[column], cell.Number, count)
	}
}

// AppendBatch adds the rows of a batch with the same columns.
func (b *Batch) AppendBatch(other *Batch) {
	for i := range b.Columns {
		b.Numbers[i] = append(b.Numbers[i], other.Numbers[i]...)
		b.Texts[i] = append(b.Texts[i], other.Texts[i]...)
	}
}

// appendCopies appends count copies of a value. It doubles the filled stretch
// with each copy, which is quicker than a store for each element.
func appendCopies[T any](s []T, value T, count int) []T {
	start := len(s)
	s = slices.Grow(s, count)[:start+count]
	if added := s[start:]; count > 0 {
		added[0] = value
		for filled := 1; filled < count; filled *= 2 {
			copy(added[filled:], added[:filled])
		}
	}
	return s
}
