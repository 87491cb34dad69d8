package table

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/rtsweep/rtsweep/internal/source"
	"github.com/rtsweep/rtsweep/internal/tabletext"
)

// A StandIn is a kind of heading that is taken for a required column, with a note, if no heading names that column.
// Its patterns are matched against a heading's words without the unit, in lower case and with one space between
// them. So "Max Budgeted WCET (ms)" is matched as "max budgeted wcet".
type StandIn struct {
	// A heading must match Words, and must not match Unless, if that is not nil.
	Words, Unless *regexp.Regexp
	// IsRate says that the numbers are rates, and IsShare that they are shares.
	IsRate, IsShare bool
}

// otherUnits are words that surely name a unit. If a column does not accept one, its heading is refused.
var otherUnits = slices.Concat(foreignUnits, strings.Fields(
	"cycle tick clock cyc clk kcycles mcycles instructions instr slots quanta jiffies frames samples "+
		"ps fs cs ks mins minute h hr hrs hour hours day days hz khz mhz ghz rpm permille ppm"))

var (
	percentInHeading = regexp.MustCompile(`(?i)(\b|_)(percent(age)?|pct)\b|%`)
	ofPeriod         = regexp.MustCompile(`(?i)[ _]of([ _]the)?[ _](period|t)\b`)
	perCycle         = regexp.MustCompile(`(?i)[ _]per[ _](cycle|tick)`)
	prefixedHertz    = regexp.MustCompile(`(\b|_)[km]Hz`)
	perSecond        = regexp.MustCompile(`\b1/s\b`)
	// measuredAt matches what says where a time was measured, as in "WCET at 600 MHz" and "WCET (core 0)".
	measuredAt = regexp.MustCompile(`(?i)((\b|_)at[ _]|@ ?)?\d[\d.]*[ _]?[kmg]hz|(\b|_)(core|cpu|mode)[ _]?\d+`)
	// scaleWord matches the 10 of "WCET x10 us" and the like, which would change every number.
	scaleWord = regexp.MustCompile(`^x?\d`)
	// remarkWord matches what brackets may hold beside a unit. Any other word there is taken for an unknown unit.
	remarkWord = regexp.MustCompile(
		`^(in|max|nominal|worst|case|total|target|budget|static|actual|approx|est|\w{4,}ed)$`)
)

// takeStandIns looks for headings for each missing column. It tries the column's stand-ins in order, and stops at
// the first that matches a heading. If that one matches several, the check of the header refuses them as rivals.
func (h *header) takeStandIns() {
	headings := h.headings[:min(len(h.headings), source.MaxHeadings)]
	for column := range h.format.Columns {
		c := &h.format.Columns[column]
		// parseHeading takes all that is in brackets for the unit, so "WCET (measured)" needs a second look.
		for i, a := range headings {
			if a.column == column && a.unit != "" && !c.accepts(a.unit) && c.StandIns != nil {
				if unit, _ := h.format.unitAndWords(a.text, c); unit == "" || c.accepts(unit) {
					headings[i].unit = unit
					headings[i].rank = byStandIn
				}
			}
		}
		for _, standIn := range c.StandIns {
			if h.has(column) {
				break
			}
			for i, a := range headings {
				if unit, ok := h.format.matchStandIn(standIn, c, a); ok {
					headings[i] = heading{text: a.text, column: column, unit: unit, rank: byStandIn}
				}
			}
		}
	}
}

// matchStandIn reports whether an unread heading is of the stand-in's kind, and returns the heading's unit.
func (f *Format) matchStandIn(standIn StandIn, c *Column, a heading) (unit string, ok bool) {
	if a.column >= 0 || len(a.text) > maxHeadingBytes {
		return "", false
	}
	unit, words := f.unitAndWords(a.text, c)
	text := strings.Join(words, " ")
	if c.Rates.Has(unit) && standIn.IsRate {
		text = strings.TrimSpace(text + " hz")
	}
	switch {
	case !standIn.Words.MatchString(text) || standIn.Unless != nil && standIn.Unless.MatchString(text),
		slices.ContainsFunc(words, scaleWord.MatchString),
		slices.ContainsFunc(f.Unmodelled, func(t Topic) bool { return t.isDuration(a.text) }):
		return "", false
	case unit == "" && standIn.IsRate:
		return "Hz", true
	case unit == "" && standIn.IsShare:
		return fraction, true
	}
	return unit, true
}

// unitAndWords divides a heading into its unit and its other words: "WCET at 600 MHz [us]" gives "us" and "wcet".
// If the heading seems to have several units, they are returned together, so that no column accepts them.
func (f *Format) unitAndWords(text string, c *Column) (unit string, words []string) {
	var units []string
	if c.Rates == nil {
		text = measuredAt.ReplaceAllString(text, " ")
	} else {
		text = perSecond.ReplaceAllString(text, "hz")
	}
	if percentInHeading.MatchString(text) {
		units = append(units, percent)
		text = percentInHeading.ReplaceAllString(ofPeriod.ReplaceAllString(text, ""), " ")
	}
	units = append(units, unitSign.FindAllString(strings.ReplaceAll(text, "$", ""), -1)...)
	// Otherwise its capital would divide kHz into two words.
	text = prefixedHertz.ReplaceAllStringFunc(text, strings.ToLower)
	var inBrackets []string
	if open := strings.IndexAny(text, "([{"); open > 0 {
		inside := text[open:]
		inBrackets = WordsOf(inside[:strings.LastIndexAny(inside, ")]}")+1])
	}
	for _, word := range WordsOf(perCycle.ReplaceAllString(text, "")) {
		isRemark := remarkWord.MatchString(word) || slices.Contains(c.Names, word) || word == "u" || word == "f"
		isUnknown := slices.Contains(inBrackets, word) && !isRemark
		if f.isUnit(word) || c.Rates.Has(word) || isUnknown || slices.Contains(otherUnits, word) {
			units = append(units, word)
		} else {
			words = append(words, word)
		}
	}
	return strings.Join(units, " "), words
}

// takeLetters lets a column's symbol in textbooks be its heading, such as J for the jitter, if it has no other. A
// letter may mean something else, so it is taken only if there are numbers under it that do not just count the
// rows. The function cellsUnder returns the cells under a heading, given its index in the header.
func (r *reader) takeLetters(cellsUnder func(place int) []string) error {
	h := &r.header
	for place, a := range h.headings[:min(len(h.headings), source.MaxHeadings)] {
		taken, ok := h.asLetter(a)
		if !ok {
			continue
		}
		cells := cellsUnder(place)
		switch {
		case !slices.ContainsFunc(cells, tabletext.IsNumber):
		case place == 0 && countsRows(cells):
			r.Notef("WARNING: the column %q is taken to number the rows, and is NOT read; if it is the %s, call it so",
				a.text, h.format.Columns[taken.column].Label)
		default:
			h.headings[place] = taken
			r.meets(Letters)
			return h.check(r.path)
		}
	}
	return nil
}

// asLetter reads an unknown heading as the letter of a column that the header lacks.
func (h *header) asLetter(a heading) (heading, bool) {
	for column := range h.format.Columns {
		c := &h.format.Columns[column]
		if a.column >= 0 || c.Letters == nil {
			continue
		}
		unit, words := h.format.unitAndWords(a.text, c)
		isLetter := func(letter string) bool { return slices.Equal(WordsOf(letter), words) }
		if slices.ContainsFunc(c.Letters, isLetter) && !h.has(column) {
			return heading{text: a.text, column: column, unit: unit, rank: byGuess}, true
		}
	}
	return a, false
}

func (h *header) has(column int) bool {
	return slices.ContainsFunc(h.headings, func(a heading) bool { return a.column == column })
}

// countsRows reports whether cells are 0, 1, 2 and so on, or 1, 2, 3 and so on.
func countsRows(cells []string) bool {
	first, _ := strconv.Atoi(cells[0])
	for i, cell := range cells {
		if cell != strconv.Itoa(first+i) {
			return false
		}
	}
	return first == 0 || first == 1
}

// cellsUnder returns the cells at one place in the lines that seem to be rows.
func (h *header) cellsUnder(place int, lines []string) (cells []string) {
	for _, line := range lines {
		if tabletext.IsRuler(line) || tabletext.IsComment(line) {
			continue
		}
		if len(cells) > h.format.MaxRows || len(line) > maxLineBytes {
			break
		}
		if texts := h.withoutRemark(h.format.splitLine(line, h.separator)); place < len(texts) {
			cells = append(cells, tabletext.Remark.ReplaceAllString(texts[place], ""))
		}
	}
	return cells
}
