package output

import (
	"encoding/csv"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"strings"

	"github.com/apache/arrow-go/v18/arrow"
	"github.com/apache/arrow-go/v18/arrow/array"
	"github.com/apache/arrow-go/v18/arrow/ipc"
	"github.com/apache/arrow-go/v18/arrow/memory"
)

// A Table is a stream of batches.
type Table struct {
	Columns []Column
	// Batches calls yield for each batch, which may be reused once yield returns.
	Batches func(yield func(*Batch) error) error
	// Metadata goes into Parquet and Arrow files.
	Metadata map[string]string
}

var formats = map[string]func(Table, io.Writer) error{
	".parquet": Table.writeParquet, ".arrow": Table.writeArrow, ".csv": Table.WriteCSV,
}

func formatOf(path string) func(Table, io.Writer) error {
	return formats[strings.ToLower(filepath.Ext(path))]
}

// CheckTableName returns an error unless [Table.Save] knows a file name's ending.
func CheckTableName(path string) error {
	if formatOf(path) == nil {
		return fmt.Errorf("%s: the name must end in .parquet, .arrow or .csv", path)
	}
	return nil
}

// Save writes the table as Parquet, Arrow IPC or CSV, according to the path's
// extension. Numbers read back exactly from each format.
func (t Table) Save(path string) error {
	if err := CheckTableName(path); err != nil {
		return err
	}
	return WriteFile(path, func(w io.Writer) error { return formatOf(path)(t, w) })
}

func (t Table) writeParquet(w io.Writer) error {
	out, err := newParquetWriter(w, t.Columns)
	if err != nil {
		return err
	}
	if err := t.Batches(out.Write); err != nil {
		return err
	}
	return out.Close(t.Metadata)
}

var arrowTypes = map[Type]arrow.DataType{
	Float: arrow.PrimitiveTypes.Float64, Int: arrow.PrimitiveTypes.Int64,
	Bool: arrow.FixedWidthTypes.Boolean, Text: arrow.BinaryTypes.String,
}

func (t Table) writeArrow(w io.Writer) error {
	fields := make([]arrow.Field, len(t.Columns))
	for i, c := range t.Columns {
		fields[i] = arrow.Field{Name: c.Name, Type: arrowTypes[c.Type], Nullable: true}
	}
	metadata := arrow.MetadataFrom(t.Metadata)
	schema := arrow.NewSchema(fields, &metadata)
	out, err := ipc.NewFileWriter(w, ipc.WithSchema(schema))
	if err != nil {
		return err
	}
	builder := array.NewRecordBuilder(memory.DefaultAllocator, schema)
	defer builder.Release()
	err = t.Batches(func(b *Batch) error {
		for i, field := range builder.Fields() {
			for row := range b.Rows() {
				appendArrow(field, b.Cell(row, i))
			}
		}
		record := builder.NewRecordBatch()
		defer record.Release()
		return out.Write(record)
	})
	if err != nil {
		return err
	}
	return out.Close()
}

// appendArrow takes a cell from [Batch.Cell], which gives NaN for a null of any
// type.
func appendArrow(builder array.Builder, cell Cell) {
	if math.IsNaN(cell.Number) {
		builder.AppendNull()
		return
	}
	switch builder := builder.(type) {
	case *array.Float64Builder:
		builder.Append(cell.Number)
	case *array.Int64Builder:
		builder.Append(int64(cell.Number))
	case *array.BooleanBuilder:
		builder.Append(cell.Number != 0)
	case *array.StringBuilder:
		builder.Append(cell.Text)
	}
}

// WriteCSV writes the table as CSV. [Table.Save] uses it for a file that ends
// in .csv.
func (t Table) WriteCSV(w io.Writer) error {
	out := csv.NewWriter(w)
	record := make([]string, len(t.Columns))
	for i, c := range t.Columns {
		record[i] = escapeFormula(c.Name)
	}
	if err := out.Write(record); err != nil {
		return err
	}
	err := t.Batches(func(b *Batch) error {
		for row := range b.Rows() {
			for i, c := range t.Columns {
				record[i] = b.Format(row, i)
				if c.Type == Text {
					record[i] = escapeFormula(record[i])
				} else if c.Type == Float && record[i] != "" && !strings.ContainsAny(record[i], ".eI") {
					record[i] += ".0" // Otherwise readers would take the column for integers.
				}
			}
			if err := out.Write(record); err != nil {
				return err
			}
		}
		return nil
	})
	if out.Flush(); err != nil {
		return err
	}
	return out.Error()
}

// escapeFormula puts a quote before text that a spreadsheet would run as a
// formula.
func escapeFormula(text string) string {
	if start := strings.TrimLeft(text, " "); start != "" && strings.ContainsRune("=+-@\t\r\n", rune(start[0])) {
		return "'" + text
	}
	return text
}
