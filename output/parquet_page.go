package output

import (
	"encoding/binary"
	"math"
	"math/bits"
	"slices"

	"github.com/apache/arrow-go/v18/parquet/metadata"
)

// A page is one column of a row group, encoded as a Parquet data page of
// version 1. For example, a column with the rows 7, 7, null, 9 becomes:
//
//	levels       2 × present, 1 × null, 1 × present
//	dictionary   7, 9
//	values       2 × entry 0, 1 × entry 1
//
// The definition levels say which rows are null, and the values cover only the
// other rows. If a dictionary would not save space, the page is "plain": it has
// no dictionary, and the values are written out one by one.
type page struct {
	data, compressed []byte
	// dictionary holds each distinct value once, and entries counts those
	// values. entries is 0 if the page is plain.
	dictionary []byte
	entries    int
	statistics metadata.EncodedStatistics

	// Scratch space: the values that are not null, and their runs.
	numbers []float64
	texts   []string
	runs    []run
}

// A run is a stretch of equal values, with their entry in the dictionary.
type run struct{ length, entry int }

// maxBoundBytes is the longest text that is stored as a column's minimum or
// maximum. It keeps long texts out of the footer.
const maxBoundBytes = 256

// minMeanRun is the mean length of runs from which a dictionary saves space,
// even in a column that is not marked with Repeats.
const minMeanRun = 16

// maxUnrepeated is the number of rows after which a column that is marked with
// Repeats gives up its dictionary, if no value has come twice.
const maxUnrepeated = 256

// encode replaces the page's content by one column of a batch.
func (p *page) encode(c Column, numbers []float64, texts []string) {
	p.dictionary, p.entries = p.dictionary[:0], 0
	p.runs = p.runs[:0]
	p.statistics = metadata.EncodedStatistics{}
	switch c.Type {
	case Text:
		p.encodeTexts(encodeLevels(p, texts, &p.texts, nextNullText), c.Repeats)
	case Bool:
		p.encodeBools(encodeLevels(p, numbers, &p.numbers, nextNullNumber))
	default:
		p.encodeNumbers(encodeLevels(p, numbers, &p.numbers, nextNullNumber), c)
	}
}

// nextNullText returns the index of the first null row, or of the first row
// with a value if null is false. It returns -1 if there is no such row.
func nextNullText(texts []string, null bool) int {
	return slices.IndexFunc(texts, func(text string) bool { return (text == "") == null })
}

// nextNullNumber is like nextNullText, for numbers.
func nextNullNumber(numbers []float64, null bool) int {
	return slices.IndexFunc(numbers, func(number float64) bool { return math.IsNaN(number) == null })
}

// appendRun adds a run in the encoding that Parquet calls the RLE/bit-packing
// hybrid. The clear lowest bit of the header marks a repeated value.
func appendRun(data []byte, length, value, bitWidth int) []byte {
	data = binary.AppendUvarint(data, uint64(length)<<1)
	for shift := 0; shift < bitWidth; shift += 8 {
		data = append(data, byte(value>>shift))
	}
	return data
}

// encodeLevels starts the page with the definition levels: 1 for a row with a
// value, and 0 for a null. It returns the values that are not null.
func encodeLevels[T any](p *page, values []T, scratch *[]T, next func([]T, bool) int) []T {
	p.data = append(p.data[:0], 0, 0, 0, 0) // Room for the levels' length in bytes.
	*scratch = (*scratch)[:0]
	present := values
	for rest, level := values, 1; len(rest) > 0; level ^= 1 {
		length := next(rest, level == 1)
		if length < 0 {
			length = len(rest)
		}
		if level == 1 && length < len(values) {
			*scratch = append(*scratch, rest[:length]...)
			present = *scratch
		}
		if length > 0 {
			p.data = appendRun(p.data, length, level, 1)
			rest = rest[length:]
		}
	}
	binary.LittleEndian.PutUint32(p.data, uint32(len(p.data)-4))
	p.statistics.SetNullCount(int64(len(values) - len(present)))
	return present
}

func (p *page) encodeBools(values []float64) {
	for eight := range slices.Chunk(values, 8) {
		packed := byte(0)
		for i, value := range eight {
			if value != 0 {
				packed |= 1 << i
			}
		}
		p.data = append(p.data, packed)
	}
}

// encodeNumbers adds the values with a dictionary if they come in long runs,
// and otherwise as plain values.
func (p *page) encodeNumbers(values []float64, c Column) {
	if len(values) == 0 {
		return
	}
	plain := math.Float64bits
	if c.Type == Int {
		plain = func(value float64) uint64 { return uint64(int64(value)) }
	}
	least, most := values[0], values[0]
	entries := map[uint64]int{}
	start := 0
	// Give up on the dictionary as soon as the runs so far are too short on
	// average. The first four runs are free, so that a few short runs at the
	// start do not decide.
	for start < len(values) && (c.Repeats || len(p.runs)*minMeanRun <= start+4*minMeanRun) {
		if start == maxUnrepeated && p.entries == start {
			break
		}
		value, end := values[start], start+1
		for end < len(values) && math.Float64bits(values[end]) == math.Float64bits(value) {
			end++
		}
		if addRun(p, entries, plain(value), end-start) {
			p.dictionary = binary.LittleEndian.AppendUint64(p.dictionary, plain(value))
			least, most = min(least, value), max(most, value)
		}
		start = end
	}
	if start == len(values) {
		p.appendRuns()
	} else {
		p.entries = 0
		p.data = slices.Grow(p.data, 8*len(values))
		least, most = p.appendPlain(values, c.Type == Int)
	}
	// Readers take a bound of zero to cover both -0 and +0 only if the minimum
	// is written as -0 and the maximum as +0.
	if least == 0 {
		least = math.Copysign(0, -1)
	}
	if most == 0 {
		most = 0
	}
	p.statistics.Signed = true
	p.statistics.SetMin(binary.LittleEndian.AppendUint64(nil, plain(least)))
	p.statistics.SetMax(binary.LittleEndian.AppendUint64(nil, plain(most)))
}

// appendPlain adds the values one by one, as integers if whole is set. It
// returns the least and the greatest.
func (p *page) appendPlain(values []float64, whole bool) (least, most float64) {
	data := p.data
	least, most = values[0], values[0]
	for _, value := range values {
		raw := math.Float64bits(value)
		if whole {
			raw = uint64(int64(value))
		}
		data = binary.LittleEndian.AppendUint64(data, raw)
		if value < least {
			least = value
		} else if value > most {
			most = value
		}
	}
	p.data = data
	return least, most
}

func appendText(data []byte, text string) []byte {
	return append(binary.LittleEndian.AppendUint32(data, uint32(len(text))), text...)
}

func (p *page) encodeTexts(values []string, repeats bool) {
	if len(values) == 0 {
		return
	}
	least, most := values[0], values[0]
	entries := map[string]int{}
	for start := 0; start < len(values); {
		value, end := values[start], start+1
		for repeats && end < len(values) && values[end] == value {
			end++
		}
		if !repeats {
			p.data = appendText(p.data, value)
		} else if addRun(p, entries, value, end-start) {
			p.dictionary = appendText(p.dictionary, value)
		}
		least, most = min(least, value), max(most, value)
		start = end
	}
	if repeats {
		p.appendRuns()
	}
	// Write both bounds or neither. Given only one, some readers find no row at
	// all.
	if max(len(least), len(most)) <= maxBoundBytes {
		p.statistics.SetMin([]byte(least)).SetMax([]byte(most))
	}
}

// addRun adds a run of a value, and reports whether the value is new to the
// dictionary.
func addRun[T comparable](p *page, entries map[T]int, value T, length int) bool {
	entry, known := entries[value]
	if !known {
		entry, entries[value] = p.entries, p.entries
		p.entries++
	}
	p.runs = append(p.runs, run{length, entry})
	return !known
}

// appendRuns adds the collected runs to the page, as indexes into the
// dictionary.
func (p *page) appendRuns() {
	bitWidth := max(1, bits.Len(uint(p.entries-1)))
	p.data = append(p.data, byte(bitWidth))
	for _, r := range p.runs {
		p.data = appendRun(p.data, r.length, r.entry, bitWidth)
	}
}
