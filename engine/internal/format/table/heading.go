package table

import (
	"regexp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// A heading is a cell of the header. "Worst-case Execution Time [µs]" has the words
// max and exec, since case and time say nothing, and the unit µs.
type heading struct {
	text string
	// column is -1 if the reader does not know it.
	column int
	unit   string
	// rank decides between headings of one column; the least wins.
	rank int
}

// Ranks, to which the place of a phrase or a guess in its list is added.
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

// foreignUnits make a heading an error, where another word makes it unknown.
var foreignUnits = []string{"cycles", "ticks", "clocks", "minutes"}

var bracketed = regexp.MustCompile(`^(.*?)\s*[(\[{]\s*(?:in )?([^()\[\]{}]*)[)\]}]$`)

func (f *Format) parseHeading(text string) heading {
	h := heading{text: text, column: -1}
	if len(text) > maxHeadingBytes {
		return h
	}
	// The name alone: "Period (s)" is not "periods".
	parts := bracketed.FindStringSubmatch(text)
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

// match returns the column that a text names, and the unit among its words.
func (f *Format) match(text string) (column, rank int, unit string) {
	named := func(name string) int {
		return slices.IndexFunc(f.Columns, func(c Column) bool { return slices.Contains(c.Names, name) })
	}
	if column = named(Squash(text)); column >= 0 {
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

func (f *Format) takes(column int, unit string) bool {
	units := f.Columns[column].Units
	return units.Has(unit) || unit == "" || slices.Contains(foreignUnits, unit) && units != nil
}

// rankOf returns -1 unless sorted words name the column. Its own names may stand
// beside a phrase, as in "Execution time C".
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

// meanings returns the distinct words that say something, sorted.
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

// Squash returns a text's letters and digits, in lower case.
func Squash(text string) string {
	return strings.Map(func(r rune) rune {
		if isGap(r) {
			return -1
		}
		return unicode.ToLower(r)
	}, norm.NFKC.String(text))
}

func isGap(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) }

// split returns a text's words in lower case, also those that are run together.
func (f *Format) split(text string) (words []string) {
	for field := range strings.FieldsFuncSeq(strings.ToLower(norm.NFKC.String(text)), isGap) {
		if parts := f.segment(field, 4); parts != nil {
			words = append(words, parts...)
		} else {
			words = append(words, field)
		}
	}
	return words
}

// segment divides a word such as "exectimeus" into at most so many known ones, or returns nil.
// A single letter is none of them: "periods" is not in seconds.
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
