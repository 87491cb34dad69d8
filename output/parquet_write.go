package output

import (
	"fmt"
	"io"
	"maps"
	"math"
	"slices"

	"github.com/apache/arrow-go/v18/parquet"
	"github.com/apache/arrow-go/v18/parquet/compress"
	"github.com/apache/arrow-go/v18/parquet/file"
	"github.com/apache/arrow-go/v18/parquet/schema"
)

// A parquetWriter writes one row group for each batch.
type parquetWriter struct {
	file *file.Writer
	// Scratch space.
	levels []int16
	floats []float64
	ints   []int64
	bools  []bool
	texts  []parquet.ByteArray
}

func newParquetWriter(w io.Writer, columns []Column) (*parquetWriter, error) {
	// Snappy would be as quick, but it hides flipped bits. Dictionaries on columns
	// of distinct values would halve the speed.
	properties := []parquet.WriterProperty{
		parquet.WithCompression(compress.Codecs.Zstd), parquet.WithCompressionLevel(1), parquet.WithDictionaryDefault(false),
	}
	fields := make(schema.FieldList, len(columns))
	for i, c := range columns {
		var logical schema.LogicalType = schema.NoLogicalType{}
		physical := parquet.Types.Double
		switch c.Type {
		case Int:
			physical = parquet.Types.Int64
		case Bool:
			physical = parquet.Types.Boolean
		case Text:
			logical, physical = schema.StringLogicalType{}, parquet.Types.ByteArray
		}
		var err error
		if fields[i], err = schema.NewPrimitiveNodeLogical(c.Name, parquet.Repetitions.Optional, logical, physical, -1, -1); err != nil {
			return nil, err
		}
		properties = append(properties, parquet.WithDictionaryFor(c.Name, c.Repeats && c.Type != Bool))
	}
	root, err := schema.NewGroupNode("schema", parquet.Repetitions.Required, fields, -1)
	if err != nil {
		return nil, err
	}
	// Arrow closes a writer that has a Close method; this one has none.
	out, err := file.NewParquetWriterWithError(struct{ io.Writer }{w}, root, file.WithWriterProps(parquet.NewWriterProperties(properties...)))
	return &parquetWriter{file: out}, err
}

func (w *parquetWriter) Write(b *Batch) (err error) {
	if b.Rows() == 0 {
		return nil
	}
	defer recoverArrow(&err)
	group, err := w.file.AppendRowGroupChecked()
	if err != nil {
		return err
	}
	w.levels = slices.Grow(w.levels[:0], b.Rows())[:b.Rows()]
	for i := range b.Columns {
		column, err := group.NextColumn()
		if err != nil {
			return err
		}
		if err := w.writeColumn(column, b.Numbers[i], b.Texts[i]); err != nil {
			return err
		}
	}
	return group.Close()
}

func (w *parquetWriter) writeColumn(column file.ColumnChunkWriter, numbers []float64, texts []string) (err error) {
	switch column := column.(type) {
	case *file.Float64ColumnChunkWriter:
		w.floats = dropNulls(w.floats[:0], numbers, w.levels)
		_, err = column.WriteBatch(w.floats, w.levels, nil)
	case *file.Int64ColumnChunkWriter:
		w.ints = dropNulls(w.ints[:0], numbers, w.levels)
		_, err = column.WriteBatch(w.ints, w.levels, nil)
	case *file.BooleanColumnChunkWriter:
		w.ints, w.bools = dropNulls(w.ints[:0], numbers, w.levels), w.bools[:0]
		for _, value := range w.ints {
			w.bools = append(w.bools, value != 0)
		}
		_, err = column.WriteBatch(w.bools, w.levels, nil)
	case *file.ByteArrayColumnChunkWriter:
		w.texts = w.texts[:0]
		var bytes parquet.ByteArray
		for i, text := range texts {
			if w.levels[i] = 0; text == "" {
				continue
			}
			if string(bytes) != text {
				bytes = parquet.ByteArray(text)
			}
			w.levels[i], w.texts = 1, append(w.texts, bytes)
		}
		_, err = column.WriteBatch(w.texts, w.levels, nil)
	}
	return err
}

func dropNulls[T int64 | float64](values []T, numbers []float64, levels []int16) []T {
	for i, number := range numbers {
		if levels[i] = 0; !math.IsNaN(number) {
			levels[i], values = 1, append(values, T(number))
		}
	}
	return values
}

func (w *parquetWriter) Close(metadata map[string]string) (err error) {
	defer recoverArrow(&err)
	for _, key := range slices.Sorted(maps.Keys(metadata)) {
		if err := w.file.AppendKeyValueMetadata(key, metadata[key]); err != nil {
			return err
		}
	}
	return w.file.Close()
}

// recoverArrow turns the panics by which Arrow reports some failures into errors.
func recoverArrow(err *error) {
	switch cause := recover().(type) {
	case nil:
	case error:
		*err = cause
	default:
		*err = fmt.Errorf("%v", cause)
	}
}
