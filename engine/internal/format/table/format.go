package table

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/internal/tabletext"
)

// A Format describes a kind of table: its columns, and the words by which people name them.
type Format struct {
	Columns []Column
	// Example is a valid header, for messages.
	Example string
	// NamesParam is the parameter by which a user gives [Options].Names, or "" if there is none.
	NamesParam string
	MaxRows    int
	// ListKeys are the keys under which a document usually has its list, in lower-case letters. They decide which
	// list is read if there are several.
	ListKeys []string

	// Synonyms maps each word that a heading may have to the word that the columns' phrases use for it. A word that
	// says nothing, such as "of", maps to "".
	Synonyms map[string]string
	// Quantity is what the table mostly measures, such as "time". An ignored column gets a warning that it looks
	// like one if its heading has one of the Telltales, or if it has one of the Units.
	Quantity  string
	Telltales []string
	Units     Units
	// ShareOf names, for notes, what a share such as 20% is a share of.
	ShareOf string
	// Unmodelled are the topics that get a warning of their own if an ignored column speaks of them.
	Unmodelled []Topic

	mode mode
}

// A Column is one that the reader knows. A heading is matched first against its Names, then against its Phrases,
// and last against its Guesses.
type Column struct {
	// Label is what messages call the column.
	Label string
	// Names are whole headings, in lower-case letters and digits.
	Names []string
	// A phrase matches a heading that has the same words, in any order. A guess is matched in the same way, but it
	// is taken only if the column has no better heading, and with a note. In each list, the earlier entry wins.
	Phrases, Guesses []string
	// Qualifiers are the phrases that count only beside one of the names: "WCET max" is a WCET, but "max" is not.
	Qualifiers []string
	// Letters are the column's symbols in textbooks. A letter is taken, with a note, if there are numbers under it.
	Letters []string
	// Mentions, if it is not nil, matches the headings that speak of this column. If such a heading is not read, it
	// gets a warning. That warning suggests a percentage, so the column must take Shares.
	Mentions *regexp.Regexp
	// StandIns are tried in order if the file has no header with all the required columns.
	StandIns []StandIn
	// A Required column must have a heading, and a cell in every row. If several columns have the same Either, one
	// of them is enough.
	Required bool
	Either   string
	// Units has those that the column's numbers may be in. It is nil for a column of text.
	Units Units
	// Rates lets a time in ms be given as a rate, such as 50 Hz for 20 ms. Its base unit is the hertz.
	Rates Units
	// Shares says that a number may be a share of something, such as 20%. See [Cell].IsShare.
	Shares bool
	// List says that a cell has several numbers, with spaces between them.
	List bool
	// SetsUnit says that this column's unit also applies to the columns that name none.
	SetsUnit bool

	// ratioNames is nil unless the column was made by [Ratio].
	ratioNames []string
}

// Units are those that the numbers of a column may be in.
type Units = tabletext.Units

// Options are what a user says of a table.
type Options struct {
	// Names, if it is not nil, says what each column is, in place of a header. A "-" skips a column.
	Names []string
	// Unit applies to the numbers that name no unit.
	Unit string
}

func (f *Format) isUnit(name string) bool {
	return slices.ContainsFunc(f.Columns, func(c Column) bool { return c.Units.Has(name) })
}

// missing returns the labels of the required columns that are not there. Of those with one Either, it names the first.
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

// Synonyms makes a [Format].Synonyms from a table that is easier to write: each word, with all its spellings.
func Synonyms(spellings map[string]string) map[string]string {
	words := map[string]string{}
	for word, all := range spellings {
		for spelling := range strings.FieldsSeq(all) {
			words[spelling] = word
		}
	}
	return words
}
