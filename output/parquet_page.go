package output

import (
	"encoding/binary"
	"math"
	"math/bits"
	"slices"

	"github.com/apache/arrow-go/v18/parquet/metadata"
)

// A page is one column of a row group, as a Parquet data page of version 1: the
// definition levels, then plain values or runs of dictionary indexes.
type page struct {
	data, compressed []byte
	// dictionary has entries plain values; none if the page is plain itself.
	dictionary []byte
	entries    int
	statistics metadata.EncodedStatistics

	// Scratch space: the values that are not null, and their runs.
	numbers []float64
	texts   []string
	runs    []run
}

// A run is equal values in a row, and their entry in the dictionary.
type run struct{ length, entry int }

// maxBoundBytes keeps long texts out of the footer.
const maxBoundBytes = 256

// minMeanRun is the length of runs from which a dictionary pays in any column.
const minMeanRun = 16

func (p *page) encode(c Column, numbers []float64, texts []string) {
	p.dictionary, p.entries, p.runs, p.statistics = p.dictionary[:0], 0, p.runs[:0], metadata.EncodedStatistics{}
	if c.Type == Text {
		p.encodeTexts(encodeLevels(p, texts, &p.texts, nextNullText), c.Repeats)
	} else if numbers = encodeLevels(p, numbers, &p.numbers, nextNullNumber); c.Type == Bool {
		p.encodeBools(numbers)
	} else if len(numbers) > 0 {
		p.encodeNumbers(numbers, c)
	}
}

// These return the first row that is null, or that is not.
func nextNullText(texts []string, null bool) int {
	return slices.IndexFunc(texts, func(text string) bool { return text == "" == null })
}

func nextNullNumber(numbers []float64, null bool) int {
	return slices.IndexFunc(numbers, func(number float64) bool { return math.IsNaN(number) == null })
}

// appendRun adds a run in Parquet's hybrid of run lengths and bit packing.
func appendRun(data []byte, length, value, bitWidth int) []byte {
	data = binary.AppendUvarint(data, uint64(length)<<1)
	for shift := 0; shift < bitWidth; shift += 8 {
		data = append(data, byte(value>>shift))
	}
	return data
}

// encodeLevels starts the page with which rows are null, and returns the other values.
func encodeLevels[T any](p *page, values []T, scratch *[]T, next func([]T, bool) int) []T {
	p.data, *scratch = append(p.data[:0], 0, 0, 0, 0), (*scratch)[:0]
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
			p.data, rest = appendRun(p.data, length, level, 1), rest[length:]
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

func (p *page) encodeNumbers(values []float64, c Column) {
	plain := math.Float64bits
	if c.Type == Int {
		plain = func(value float64) uint64 { return uint64(int64(value)) }
	}
	least, most, entries := values[0], values[0], map[uint64]int{}
	start := 0
	for start < len(values) && (c.Repeats || len(p.runs)*minMeanRun <= start+4*minMeanRun) {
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
		p.entries, p.data = 0, slices.Grow(p.data, 8*len(values))
		least, most = p.appendPlain(values, c.Type == Int)
	}
	// Readers take a bound of zero to cover both signs only if it has the outer one.
	if least == 0 {
		least = math.Copysign(0, -1)
	}
	if most == 0 {
		most = 0
	}
	p.statistics.Signed = true
	p.statistics.SetMin(binary.LittleEndian.AppendUint64(nil, plain(least))).SetMax(binary.LittleEndian.AppendUint64(nil, plain(most)))
}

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
	least, most, entries := values[0], values[0], map[string]int{}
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
	// Both or neither: given only one, some readers find no row at all.
	if max(len(least), len(most)) <= maxBoundBytes {
		p.statistics.SetMin([]byte(least)).SetMax([]byte(most))
	}
}

// addRun reports whether the value is new to the dictionary.
func addRun[T comparable](p *page, entries map[T]int, value T, length int) bool {
	entry, known := entries[value]
	if !known {
		entry, entries[value] = p.entries, p.entries
		p.entries++
	}
	p.runs = append(p.runs, run{length, entry})
	return !known
}

func (p *page) appendRuns() {
	bitWidth := max(1, bits.Len(uint(p.entries-1)))
	p.data = append(p.data, byte(bitWidth))
	for _, r := range p.runs {
		p.data = appendRun(p.data, r.length, r.entry, bitWidth)
	}
}
