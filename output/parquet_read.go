package output

import (
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/apache/arrow-go/v18/parquet"
	"github.com/apache/arrow-go/v18/parquet/file"
)

// A parquetReader reads a file that a parquetWriter wrote.
type parquetReader struct {
	file *file.Reader
	// Scratch space.
	levels []int16
	floats []float64
	ints   []int64
	bools  []bool
	texts  []parquet.ByteArray
}

func newParquetReader(r *io.SectionReader, options ...file.ReadOption) (reader *parquetReader, err error) {
	defer recoverArrow(&err)
	in, err := file.NewParquetReader(r, options...)
	return &parquetReader{file: in}, err
}

func (r *parquetReader) metadata(key string) string {
	if value := r.file.MetaData().KeyValueMetadata().FindValue(key); value != nil {
		return *value
	}
	return ""
}

var columnTypes = map[parquet.Type]Type{
	parquet.Types.Double: Float, parquet.Types.Int64: Int, parquet.Types.Boolean: Bool, parquet.Types.ByteArray: Text,
}

func (r *parquetReader) columns() []Column {
	schema := r.file.MetaData().Schema
	columns := make([]Column, schema.NumColumns())
	for i := range columns {
		columns[i] = Column{Name: schema.Column(i).Name(), Type: columnTypes[schema.Column(i).PhysicalType()]}
	}
	return columns
}

// read replaces the rows of a batch by the rows of one row group. It finds the
// batch's columns in the file by name.
func (r *parquetReader) read(index int, into *Batch) (err error) {
	defer recoverArrow(&err)
	into.Reset()
	group := r.file.RowGroup(index)
	rows := int(group.NumRows())
	into.Grow(rows)
	r.levels = slices.Grow(r.levels[:0], rows)[:rows]
	for i, c := range into.Columns {
		place := r.file.MetaData().Schema.ColumnIndexByName(c.Name)
		if place < 0 {
			return fmt.Errorf("it has no column %s", c.Name)
		}
		column, err := group.Column(place)
		if err != nil {
			return err
		}
		null := math.NaN()
		switch column := column.(type) {
		case *file.Float64ColumnChunkReader:
			into.Numbers[i], err = readColumn(column, r.levels, &r.floats, into.Numbers[i], null, floatNumber)
		case *file.Int64ColumnChunkReader:
			into.Numbers[i], err = readColumn(column, r.levels, &r.ints, into.Numbers[i], null, intNumber)
		case *file.BooleanColumnChunkReader:
			into.Numbers[i], err = readColumn(column, r.levels, &r.bools, into.Numbers[i], null, boolNumber)
		case *file.ByteArrayColumnChunkReader:
			// Equal texts in consecutive rows share one string.
			last := ""
			sharedText := func(v parquet.ByteArray) string {
				if last != string(v) {
					last = string(v)
				}
				return last
			}
			into.Texts[i], err = readColumn(column, r.levels, &r.texts, into.Texts[i], "", sharedText)
		}
		if err != nil {
			return err
		}
		if len(into.Numbers[i])+len(into.Texts[i]) != rows || (c.Type == Text) != (len(into.Texts[i]) > 0) {
			return fmt.Errorf("its column %s is not of type %s", c.Name, c.Type)
		}
	}
	return nil
}

func floatNumber(value float64) float64 { return value }

func intNumber(value int64) float64 { return float64(value) }

func boolNumber(value bool) float64 {
	if value {
		return 1
	}
	return 0
}

type columnReader[T any] interface {
	ReadBatch(size int64, values []T, definitionLevels, repetitionLevels []int16) (int64, int, error)
	Err() error
	Close() error
}

// readColumn appends one cell for each row to cells. Parquet stores values only
// for the rows that are not null, so the definition levels say where the nulls
// go.
func readColumn[T, C any](
	column columnReader[T], levels []int16, scratch *[]T, cells []C, null C, convert func(T) C,
) ([]C, error) {
	values := slices.Grow((*scratch)[:0], len(levels))[:len(levels)]
	*scratch = values
	read, _, err := column.ReadBatch(int64(len(levels)), values, levels, nil)
	if err == nil {
		err = column.Err()
	}
	if err != nil {
		return nil, err
	}
	for _, level := range levels[:read] {
		if level == 0 {
			cells = append(cells, null)
			continue
		}
		cells = append(cells, convert(values[0]))
		values = values[1:]
	}
	return cells, column.Close()
}
