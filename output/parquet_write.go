package output

import (
	"encoding/binary"
	"fmt"
	"io"
	"maps"
	"runtime"
	"slices"
	"sync"

	"github.com/apache/arrow-go/v18/arrow/memory"
	"github.com/apache/arrow-go/v18/parquet"
	"github.com/apache/arrow-go/v18/parquet/compress"
	"github.com/apache/arrow-go/v18/parquet/file"
	"github.com/apache/arrow-go/v18/parquet/metadata"
	"github.com/apache/arrow-go/v18/parquet/schema"
	"github.com/klauspost/compress/zstd"
	"golang.org/x/sync/errgroup"
)

const (
	parquetMagic = "PAR1"
	// Snappy would be as quick as zstd at this level, but it lets flipped bits
	// go unnoticed.
	zstdLevel = 1
)

// pageEncoders returns how many pages are encoded at the same time.
func pageEncoders() int { return min(runtime.GOMAXPROCS(0), 8) }

// pageCodec compresses pages. Its window is only the size of a page, whereas
// Arrow's own codec takes 16 MB for each encoder.
var pageCodec = sync.OnceValues(func() (*zstd.Encoder, error) {
	return zstd.NewWriter(nil, zstd.WithEncoderLevel(zstd.EncoderLevelFromZstd(zstdLevel)), zstd.WithWindowSize(1<<17),
		zstd.WithLowerEncoderMem(true), zstd.WithEncoderConcurrency(pageEncoders()))
})

// A parquetWriter writes one row group for each batch, with one page for each column.
//
// Arrow frames the pages and writes the footer, but this package encodes the
// pages. Arrow's column writers would hash and compare every value of a
// constant column. That is slow for a sweep, where most columns are constant
// over thousands of rows.
type parquetWriter struct {
	out    positioned
	footer *metadata.FileMetaDataBuilder
	groups int
	pages  []page
}

// positioned is a writer that knows its offset in the file, which Arrow asks
// for.
type positioned struct {
	io.Writer
	offset int64
}

func (p *positioned) Write(data []byte) (int, error) {
	n, err := p.Writer.Write(data)
	p.offset += int64(n)
	return n, err
}

func (p *positioned) Tell() int64 { return p.offset }

func newParquetWriter(w io.Writer, columns []Column) (*parquetWriter, error) {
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
		field, err := schema.NewPrimitiveNodeLogical(c.Name, parquet.Repetitions.Optional, logical, physical, -1, -1)
		if err != nil {
			return nil, err
		}
		fields[i] = field
	}
	root, err := schema.NewGroupNode("schema", parquet.Repetitions.Required, fields, -1)
	if err != nil {
		return nil, err
	}
	properties := parquet.NewWriterProperties(parquet.WithCompression(compress.Codecs.Zstd))
	writer := &parquetWriter{out: positioned{Writer: w}, pages: make([]page, len(columns))}
	writer.footer = metadata.NewFileMetadataBuilder(schema.NewSchema(root), properties, metadata.NewKeyValueMetadata())
	_, err = io.WriteString(&writer.out, parquetMagic)
	return writer, err
}

// Write adds a batch as one row group. It encodes the columns in parallel, and
// then writes them in order.
func (w *parquetWriter) Write(b *Batch) (err error) {
	if b.Rows() == 0 {
		return nil
	}
	defer recoverArrow(&err)
	codec, err := pageCodec()
	if err != nil {
		return err
	}
	var encoders errgroup.Group
	encoders.SetLimit(pageEncoders())
	for i := range w.pages {
		encoders.Go(func() error {
			p := &w.pages[i]
			p.encode(b.Columns[i], b.Numbers[i], b.Texts[i])
			p.compressed = codec.EncodeAll(p.data, p.compressed[:0])
			return nil
		})
	}
	_ = encoders.Wait() // No encoder returns an error.
	group := w.footer.AppendRowGroup()
	group.SetNumRows(b.Rows())
	for i := range w.pages {
		if err := w.writeChunk(group.NextColumnChunk(), i, b.Rows()); err != nil {
			return err
		}
	}
	w.groups++
	return group.Finish(0, int16(w.groups-1))
}

// writeChunk writes the encoded page of one column, after its dictionary if it
// has one.
func (w *parquetWriter) writeChunk(chunk *metadata.ColumnChunkMetaDataBuilder, column, rows int) error {
	p := &w.pages[column]
	pager, err := file.NewPageWriter(&w.out, compress.Codecs.Zstd, zstdLevel, chunk,
		int16(w.groups), int16(column), memory.DefaultAllocator, false, nil, nil)
	if err != nil {
		return err
	}
	encoding := parquet.Encodings.Plain
	if p.entries > 0 {
		encoding = parquet.Encodings.RLEDict
		values := memory.NewBufferBytes(p.dictionary)
		dictionary := file.NewDictionaryPage(values, int32(p.entries), parquet.Encodings.Plain)
		if _, err := pager.WriteDictionaryPage(dictionary); err != nil {
			return err
		}
	}
	levels := parquet.Encodings.RLE
	data := file.NewDataPageV1(memory.NewBufferBytes(p.compressed), int32(rows), encoding, levels, levels,
		int32(len(p.data)))
	if _, err := pager.WriteDataPage(data); err != nil {
		return err
	}
	chunk.SetStats(p.statistics)
	return pager.Close(p.entries > 0, false)
}

// Close writes the footer, with the pairs as its metadata.
func (w *parquetWriter) Close(pairs map[string]string) (err error) {
	defer recoverArrow(&err)
	for _, key := range slices.Sorted(maps.Keys(pairs)) {
		if err := w.footer.AppendKeyValueMetadata(key, pairs[key]); err != nil {
			return err
		}
	}
	footer, err := w.footer.Finish()
	if err != nil {
		return err
	}
	size, err := footer.WriteTo(&w.out, nil)
	if err == nil {
		_, err = w.out.Write(append(binary.LittleEndian.AppendUint32(nil, uint32(size)), parquetMagic...))
	}
	return err
}

// recoverArrow turns a panic into an error, because Arrow reports some failures
// by panicking. It must be deferred.
func recoverArrow(err *error) {
	switch cause := recover().(type) {
	case nil:
	case error:
		*err = cause
	default:
		*err = fmt.Errorf("%v", cause)
	}
}
