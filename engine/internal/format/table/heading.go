package table

import (
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/rtsweep/rtsweep/internal/tabletext"
)

// A heading is a cell of the header. People name one column in many ways, so a heading is matched by its words:
//
//	Worst-case Execution Time [µs]    the brackets have the unit
//	worst case execution time         split finds the words, even in "ExecTimeUs"
//	exec max                          meanings maps them by the Synonyms, and drops "case" and "time"
//
// The last line is one of the Phrases of the WCET.
type heading struct {
	text string
	// column is an index into the format's Columns, or -1 if the heading names none of them.
	column int
	unit   string
	// rank decides between several headings of one column. The lowest wins.
	rank int
}

// These are the ranks. A phrase or a guess adds its index in the column's list.
const (
	byName   = 0
	byPhrase = 100
	byGuess  = 200
	// A share gives way to any other heading of its column.
	byShare   = 300
	byStandIn = 301
)

// maxHeadingBytes is longer than any heading that names a column.
const maxHeadingBytes = 100

// foreignUnits are units that we cannot convert. A heading with one is an error. With any other strange word, it
// would only be ignored.
var foreignUnits = []string{"cycles", "ticks", "clocks", "minutes"}

func (f *Format) parseHeading(text string) heading {
	h := heading{text: text, column: -1}
	if len(text) > maxHeadingBytes {
		return h
	}
	// The whole text is tried first, unless its brackets have a unit: "Period (s)" must not be read as "periods".
	parts := tabletext.Bracketed.FindStringSubmatch(text)
	if parts == nil || parts[1] == "" || !f.isUnit(parts[2]) {
		h.column, h.rank, h.unit = f.match(text)
	}
	if h.column >= 0 || parts == nil {
		return h
	}
	h = f.parseHeading(parts[1])
	h.text = text
	// In "Period (T)" the brackets hold another name.
	if other, _, _ := f.match(parts[2]); other != h.column || f.isUnit(parts[2]) {
		h.unit = parts[2]
	}
	return h
}

// match returns the column that a text names, the rank of that match, and the unit among the text's words.
func (f *Format) match(text string) (column, rank int, unit string) {
	named := func(name string) int {
		return slices.IndexFunc(f.Columns, func(c Column) bool { return slices.Contains(c.Names, name) })
	}
	if column = named(tabletext.Squash(text)); column >= 0 {
		return column, byName, ""
	}
	var written []string
	for _, word := range f.split(text) {
		if f.isUnit(word) || slices.Contains(foreignUnits, word) {
			unit = word
		} else {
			written = append(written, word)
		}
	}
	if column = named(strings.Join(written, "")); column >= 0 && f.takes(column, unit) {
		return column, byName, unit
	}
	words := f.meanings(written)
	if len(words) == 0 && unit == "" {
		return -1, 0, ""
	}
	column, rank = -1, 2*byGuess
	for i := range f.Columns {
		if own := f.Columns[i].rankOf(words); own >= 0 && own < rank && f.takes(i, unit) {
			column, rank = i, own
		}
	}
	return column, rank, unit
}

// takes reports whether a heading with a unit can be that of a column. A foreign unit counts, so that it is refused
// later.
func (f *Format) takes(column int, unit string) bool {
	units := f.Columns[column].Units
	return units.Has(unit) || unit == "" || slices.Contains(foreignUnits, unit) && units != nil
}

// rankOf returns the rank with which some sorted words name the column, or -1 if they do not. One of the column's
// own names may stand beside a phrase, as in "Execution time C".
func (c *Column) rankOf(words []string) int {
	rest := slices.DeleteFunc(slices.Clone(words), func(word string) bool { return slices.Contains(c.Names, word) })
	// A guess with no words is for a heading that is only a unit, such as "MHz".
	if len(rest) == 0 && len(words) > 0 {
		return byPhrase
	}
	is := func(phrase string) bool {
		wanted := strings.Fields(phrase)
		slices.Sort(wanted)
		// A qualifier alone, such as "max", needs the column's name beside it.
		return slices.Equal(wanted, words) && !slices.Contains(c.Qualifiers, phrase) ||
			len(rest) < len(words) && slices.Equal(wanted, rest)
	}
	if i := slices.IndexFunc(c.Phrases, is); i >= 0 {
		return byPhrase + 1 + i
	}
	if i := slices.IndexFunc(c.Guesses, is); i >= 0 {
		return byGuess + i
	}
	return -1
}

// meanings maps words by the Synonyms, and drops those that say nothing. The result is sorted, and has each word once.
func (f *Format) meanings(written []string) (words []string) {
	for _, word := range written {
		meaning, known := f.Synonyms[word]
		if singular := strings.TrimSuffix(word, "s"); !known {
			meaning, known = f.Synonyms[singular]
		}
		if !known {
			meaning = word
		}
		if meaning != "" {
			words = append(words, meaning)
		}
	}
	slices.Sort(words)
	return slices.Compact(words)
}

// split returns a text's words in lower case. It also finds the words that are run together.
func (f *Format) split(text string) (words []string) {
	for field := range strings.FieldsFuncSeq(strings.ToLower(norm.NFKC.String(text)), tabletext.IsGap) {
		if parts := f.segment(field, 4); parts != nil {
			words = append(words, parts...)
		} else {
			words = append(words, field)
		}
	}
	return words
}

// segment divides a word such as "exectimeus" into at most so many known words, or returns nil. A single letter
// does not count as a word, so "periods" is not a period in seconds.
func (f *Format) segment(word string, most int) []string {
	if f.isWord(word) || f.isWord(strings.TrimSuffix(word, "s")) && !f.endsInUnit(word) {
		return []string{word}
	}
	for cut := len(word) - 2; cut >= 2 && most > 1; cut-- {
		if !f.isWord(word[:cut]) {
			continue
		}
		if rest := f.segment(word[cut:], most-1); rest != nil {
			return append([]string{word[:cut]}, rest...)
		}
	}
	return nil
}

func (f *Format) endsInUnit(word string) bool {
	cut := len(word) - 2
	return cut >= 2 && f.isUnit(word[cut:]) && f.isWord(word[:cut])
}

func (f *Format) isWord(word string) bool {
	_, known := f.Synonyms[word]
	return len(word) >= 2 && (known || f.isUnit(word))
}

// isTelltale reports whether a heading looks like that of the format's quantity.
func (f *Format) isTelltale(text string) bool {
	if len(text) > maxHeadingBytes {
		return false
	}
	written := f.split(text)
	return slices.ContainsFunc(slices.Concat(written, f.meanings(written)), func(word string) bool {
		return f.Units.Has(word) || slices.Contains(f.Telltales, word)
	})
}
