package table

import (
	"cmp"
	"maps"
	"regexp"
	"slices"
	"strings"
)

// A Format says what a kind of table has.
type Format struct {
	Columns []Column
	// Example is a valid header, for messages.
	Example string
	// NamesParam is the parameter that gives [Options].Names, if there is one.
	NamesParam string
	MaxRows    int
	// ListKeys, in lower-case letters, decide which list is read if a document has several.
	ListKeys []string

	// Synonyms maps the words of headings to those of the columns' phrases, or to
	// "" for a word that says nothing.
	Synonyms map[string]string
	// An ignored column is warned of as a likely Quantity if its heading has one of the
	// Telltales, or if it has one of the Units.
	Quantity  string
	Telltales []string
	Units     Units
	// ShareOf says what the shares in a table are shares of, for notes.
	ShareOf string
	// Unmodelled are the topics that get a warning of their own if an ignored column speaks of them.
	Unmodelled []Topic

	mode mode
}

// A Column is one that the reader knows.
type Column struct {
	// Label is for messages.
	Label string
	// Names are whole headings, in lower-case letters and digits. They come first.
	Names []string
	// Phrases are the words of a heading, in any order. Guesses are taken only if
	// nothing else is there, and with a note. In each list the earlier one wins.
	Phrases, Guesses []string
	// Qualifiers are those of the phrases that count only beside one of the names.
	Qualifiers []string
	// Letters are the column's symbols in textbooks. One is taken, with a note, if there are numbers under it.
	Letters []string
	// Mentions, if it is not nil, matches headings that speak of the column. One that is not read gets a warning,
	// which suggests a percentage, so the column must take Shares.
	Mentions *regexp.Regexp
	// StandIns are tried in order if the file has no header with all the required columns.
	StandIns []StandIn
	// Required columns must have a heading, and a cell in every row. Of several with
	// the same Either, one is enough.
	Required bool
	Either   string
	// Units is nil for a column of text.
	Units Units
	// Rates has the units, over Hz, of a rate that may be given in place of a time in ms.
	Rates Units
	// Shares says that a number may be a share of something, such as 20%. See [Cell].IsShare.
	Shares bool
	// List marks cells of several numbers, between spaces.
	List bool
	// SetsUnit marks the column whose unit goes for those that name none.
	SetsUnit bool
}

// Options are what a user says of a table.
type Options struct {
	// Names, if not nil, says what each column is, in place of a header. "-" skips one.
	Names []string
	// Unit goes for the numbers that name none.
	Unit string
}

// Units maps the lower-case name of a unit to its power of ten over the base unit.
type Units map[string]int

// String lists the short names.
func (u Units) String() string {
	isLong := func(name string) bool { return len(name) > 3 }
	return strings.Join(slices.DeleteFunc(slices.Sorted(maps.Keys(u)), isLong), ", ")
}

var micro = strings.NewReplacer("µ", "u", "μ", "u")

// find takes the micro sign and the Greek mu for u.
func (u Units) Find(name string) (power int, ok bool) {
	if len(u) == 0 || len(name) > 20 {
		return 0, false
	}
	power, ok = u[micro.Replace(strings.ToLower(strings.Trim(name, " .")))]
	return power, ok
}

// Has reports whether a name is that of one of the units.
func (u Units) Has(name string) bool {
	_, ok := u.Find(name)
	return ok
}

func (f *Format) isUnit(name string) bool {
	return slices.ContainsFunc(f.Columns, func(c Column) bool { return c.Units.Has(name) })
}

// missing names the required columns that are not there.
func (f *Format) missing(has func(column int) bool) (labels []string) {
	met := map[string]bool{}
	for i, c := range f.Columns {
		met[c.Either] = met[c.Either] || c.Either != "" && has(i)
	}
	for i, c := range f.Columns {
		if c.Required && !has(i) && !met[c.Either] {
			labels = append(labels, c.Label)
			met[c.Either] = c.Either != ""
		}
	}
	return labels
}

// missingIn names a required column for which a row has no cell, or returns "".
func (f *Format) missingIn(row *Row) string {
	return cmp.Or(f.missing(func(column int) bool { return row.Cells[column].Text != "" })...)
}

// Synonyms turns the spellings of each word into the word of each spelling.
func Synonyms(spellings map[string]string) map[string]string {
	words := map[string]string{}
	for word, all := range spellings {
		for spelling := range strings.FieldsSeq(all) {
			words[spelling] = word
		}
	}
	return words
}
