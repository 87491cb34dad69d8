package table

import (
	"regexp"
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/internal/source"
	"github.com/rtsweep/rtsweep/internal/tabletext"
)

// This file writes the notes on what a table has and the reader has assumed or left out.

var unitInWords = regexp.MustCompile(
	`(?i)(\b(in|units?:?) +|[(\[])([nuµμ]s|s|(nano|micro)?sec(ond)?s?|[mµμu]w|(milli|micro)watts)\b[)\]]?`)

// review writes all the notes. It is given the lines above the header.
func (r *reader) review(above []string) {
	r.noteIgnored()
	for _, a := range r.header.headings {
		r.noteGuess(a)
	}
	if r.commented != nil {
		r.Notef("taken as comments, though they look like rows: line %s", tabletext.Join(r.commented))
	}
	if r.prose != nil {
		r.Notef("taken as text under the table, and not as rows: line %s", tabletext.Join(r.prose))
	}
	r.noteBlocks()
	// A unit in a title may be about anything, so it is not applied.
	title := strings.Join(above, " ")
	mention := unitInWords.FindString(title[:min(len(title), SearchBytes)])
	if mention != "" && !slices.ContainsFunc(r.Rows[0].Cells, func(c Cell) bool { return c.Unit != "" }) {
		r.Notef("the words %q above the header are not read; units belong in the header, as in %q",
			mention, r.header.format.Example)
	}
}

func (r *reader) noteGuess(a heading) {
	if a.column < 0 {
		return
	}
	c := &r.header.format.Columns[a.column]
	switch {
	case slices.ContainsFunc(r.Rows, func(row Row) bool { return row.Cells[a.column].IsShare }):
		r.Notef("the column %q is taken for the %s as a share of the %s", a.text, c.Label, r.header.format.ShareOf)
	case c.Rates.Has(a.unit):
		r.Notef("the column %q is taken for a rate in %s, which gives the %s",
			a.text, rateNames.Replace(a.unit), c.Label)
	case a.rank >= byGuess:
		r.Notef("the column %q is taken for the %s", a.text, c.Label)
	}
}

var rateNames = strings.NewReplacer("hz", "Hz")

// maxWarnings bounds the ignored columns that get a warning of their own. The rest share one note.
const maxWarnings = 10

// noteIgnored names every column that is not read. One that seems to matter gets a warning.
func (r *reader) noteIgnored() {
	format := r.header.format
	var ignored []string
	warnings := 0
	topics, mentions := map[string][]string{}, map[string][]string{}
	for i, text := range r.Others {
		topic, mentioned := "", ""
		if i < source.MaxHeadings {
			cells := r.Values(i)
			topic = format.TopicOf(text, cells)
			mentioned = format.mentionedBy(text, cells)
		}
		switch {
		case topic != "":
			topics[topic] = append(topics[topic], text)
		case mentioned != "":
			mentions[mentioned] = append(mentions[mentioned], text)
		case text == "-" || text == "" && !r.hasUnits(i):
		case warnings < maxWarnings && i < source.MaxHeadings && r.holdsAmounts(i) &&
			(format.isTelltale(text) || r.hasUnits(i)):
			warnings++
			advice := "rename it"
			if format.NamesParam != "" && !r.isList {
				advice += ", or name the columns with --set " + format.NamesParam
			}
			r.Notef("WARNING: the column %.60q looks like a %s, and is NOT read; if it should be, %s",
				text, format.Quantity, advice)
		default:
			ignored = append(ignored, text)
		}
		if name := tabletext.Squash(text); slices.Contains(setNames, name) && len(r.Values(i)) > 1 {
			r.Notef("WARNING: the column %q has %d values, but all rows are read as one set; "+
				"give each set a file of its own", text, len(r.Values(i)))
		}
	}
	r.noteMentions(mentions)
	r.NoteTopics(topics)
	if ignored != nil {
		r.Notef("ignored columns: %s", tabletext.Join(ignored))
	}
}

// setNames are the headings of a column that says which of several task sets a row belongs to.
var setNames = []string{"set", "setid", "taskset", "tasksetid"}

// holdsAmounts reports whether an unread column has a number that is not 0.
func (r *reader) holdsAmounts(other int) bool {
	return slices.ContainsFunc(r.Rows, func(row Row) bool {
		return strings.ContainsAny(row.Others[other], "123456789") && tabletext.IsNumber(row.Others[other])
	})
}

func (r *reader) hasUnits(other int) bool {
	text := r.Rows[0].Others[other]
	return tabletext.IsQuantity(text) && r.header.format.Units.Has(tabletext.OwnUnit(text))
}

// Values returns the distinct texts of an unread column, in the order of the rows. It takes an index into Others.
func (t *Table) Values(other int) (values []string) {
	seen := map[string]bool{}
	for _, row := range t.Rows {
		if text := row.Others[other]; !seen[text] {
			seen[text] = true
			values = append(values, text)
		}
	}
	return values
}

// noteBlocks tells the user if the rows look like several tables, one under the other.
func (r *reader) noteBlocks() {
	blocks := slices.DeleteFunc(r.blocks, func(rows int) bool { return rows == 0 })
	if len(blocks) < 2 {
		return
	}
	const advice = "all are read as one table; if they are separate, give each a file of its own"
	least, most := slices.Min(blocks), slices.Max(blocks)
	switch {
	case r.repeats:
		r.Notef("the header is repeated, and splits the rows into %d blocks; %s", len(blocks), advice)
	case least > 1 && least == most:
		r.Notef("blank lines split the rows into %d equal blocks of %d; %s", len(blocks), least, advice)
	case least > 1 && len(blocks) > 2:
		r.Notef("blank lines split the rows into %d blocks; %s", len(blocks), advice)
	}
}
