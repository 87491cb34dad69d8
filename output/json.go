package output

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"math"
)

// Table returns a table whose only batch is b.
func (b *Batch) Table() Table {
	return Table{Columns: b.Columns, Batches: func(yield func(*Batch) error) error { return yield(b) }}
}

// RowJSON returns one row as a JSON object, with the members in the order of
// the columns. An infinite number becomes null, because JSON cannot express it.
func (b *Batch) RowJSON(row int) []byte {
	text := bytes.NewBufferString("{")
	for i, c := range b.Columns {
		cell := b.Cell(row, i)
		if math.IsInf(cell.Number, 0) {
			cell = Null()
		}
		if i > 0 {
			text.WriteByte(',')
		}
		name, _ := json.Marshal(c.Name) // Marshal cannot fail on text or a finite number.
		value, _ := json.Marshal(c.Type.Value(cell))
		fmt.Fprintf(text, "%s:%s", name, value)
	}
	return append(text.Bytes(), '}')
}

// WriteJSON writes the table as a list with an object for each row.
func (t Table) WriteJSON(w io.Writer) error {
	if _, err := io.WriteString(w, "["); err != nil {
		return err
	}
	separator := "\n"
	err := t.Batches(func(b *Batch) error {
		for row := range b.Rows() {
			if _, err := fmt.Fprintf(w, "%s%s", separator, b.RowJSON(row)); err != nil {
				return err
			}
			separator = ",\n"
		}
		return nil
	})
	if err == nil {
		_, err = io.WriteString(w, "\n]\n")
	}
	return err
}
