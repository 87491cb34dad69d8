package pointtable

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/rtsweep/rtsweep/internal/source"
	"github.com/rtsweep/rtsweep/internal/tabletext"
)

// A cellReader rewrites the cells of one column in their grid.
type cellReader struct {
	*reader
	*column
	grid *grid
	// kind is the parameter's, or else the one that the cells show.
	kind Kind
	// isMarkedText says that some cell has a spreadsheet's mark of a text, as '007 has.
	isMarkedText bool
	// noted has the formats of the notes on this column, each of which is written once.
	noted []string
}

// readCells needs two passes, because any number of the file may show what the comma in 1,500 means.
func (r *reader) readCells(g *grid, columns []*column) error {
	style := tabletext.Style{Semicolons: g.hasSemicolons}
	var readers []*cellReader
	for _, c := range columns {
		cells := &cellReader{reader: r, column: c, grid: g}
		if err := cells.rewrite(cells.clean); err != nil {
			return err
		}
		if c.param != nil {
			cells.kind = c.param.Kind
		} else {
			cells.kind = cells.inferKind()
		}
		if cells.kind == Number {
			cells.observe(&style)
		}
		readers = append(readers, cells)
	}
	for _, cells := range readers {
		valueOf := cells.knownValue
		if cells.param == nil {
			valueOf = cells.unknownValue
		}
		if err := cells.rewrite(func(text string) (string, error) { return valueOf(text, style) }); err != nil {
			return err
		}
	}
	return nil
}

// maxRemembered bounds the texts of a column whose replacements are kept. Most long columns repeat a few values.
const maxRemembered = 256

// rewrite replaces each cell that is not blank. An error of the function continues a sentence about the cell.
func (c *cellReader) rewrite(replace func(text string) (string, error)) (err error) {
	remembered := map[string]string{"": ""}
	for _, row := range c.grid.rows {
		text := row.cells[c.index]
		value, isRemembered := remembered[text]
		if !isRemembered {
			if value, err = replace(text); err != nil {
				return c.errorf(c.grid.placeOf(row, c.index).Line, "%.60s: %.60q %w", c.name, text, err)
			}
			if len(remembered) < maxRemembered {
				remembered[text] = value
			}
		}
		row.cells[c.index] = value
	}
	return nil
}

func (c *cellReader) observe(style *tabletext.Style) {
	for _, row := range c.grid.rows {
		// The point of a stored number is ours, and says nothing of how the numbers that are text were typed.
		text := row.cells[c.index]
		if w, ok := cutNumber(text); ok && !c.isStoredNumber(text) {
			style.Observe(w.digits)
		}
	}
}

// noteOnce adds a note on the column, unless it has had one of that format.
func (c *cellReader) noteOnce(format string, args ...any) {
	if !slices.Contains(c.noted, format) {
		c.noted = append(c.noted, format)
		c.notef("%.60s: %s", c.name, fmt.Sprintf(format, args...))
	}
}

// clean takes the quotes off a cell, and refuses what can be the value of no parameter.
func (c *cellReader) clean(text string) (string, error) {
	text, isMarked := unquoted(text)
	c.isMarkedText = c.isMarkedText || isMarked
	switch {
	case isMarked || text == "" || text[0] >= '0' && text[0] <= '9' && !strings.Contains(text, "\n"):
	case c.param != nil && slices.Contains(c.param.Words, text):
	case strings.Contains(text, "\n"):
		return "", errors.New("has a line break; is a quote missing?")
	case tabletext.SpreadsheetError.MatchString(text):
		return "", errors.New("is a spreadsheet's error; mend it there, or delete the row")
	case strings.EqualFold(strings.TrimLeft(text, "+-"), "nan"):
		return "", errors.New("is not a number; fill the cell in, or leave it blank")
	}
	return text, nil
}

// unquoted takes off the quotes that CSV does not know. It reports whether they mark the cell as a text: spreadsheets
// do that with '007 and ="007", and the CSV that we export with '-O2, which would otherwise be run as a formula.
func unquoted(cell string) (text string, isMarked bool) {
	if inner, ok := cutAround(cell, `="`, `"`); ok {
		return strings.TrimSpace(inner), true
	}
	if inner, ok := cutAround(cell, "“", "”"); ok {
		return strings.TrimSpace(inner), false
	}
	rest, startsWithQuote := strings.CutPrefix(cell, "'")
	if !startsWithQuote {
		return cell, false
	}
	if inner, ok := cutAround(cell, "'", "'"); ok {
		return strings.TrimSpace(inner), false
	}
	rest = strings.TrimSpace(rest)
	if strings.IndexAny(rest, "=+-@") == 0 || !strings.Contains(rest, "'") {
		return rest, true
	}
	return cell, false
}

// defaultWord stands in a spec for the default of any parameter.
const defaultWord = "default"

func (c *cellReader) knownValue(text string, style tabletext.Style) (string, error) {
	if word := wordOf(c.param, text); word != "" {
		return word, nil
	}
	isFreeText := c.kind == Text && len(c.param.Words) == 0
	switch {
	case isFreeText:
		return c.asText(text), nil
	case strings.EqualFold(text, defaultWord):
		return defaultWord, nil
	case isMissing(text) || c.kind != Text && tabletext.IsBlank(text):
		return c.blank(text), nil
	case c.kind == Text:
		return c.wordForTruth(text), nil
	case c.kind == Truth:
		if truth, ok := truthOf(text); ok {
			return strconv.FormatBool(truth), nil
		}
		return "", errors.New("is neither true nor false")
	}
	if c.lacksUnit && tabletext.OwnUnit(text) == "" {
		c.noteOnce("the column %q names no unit, and is read in %s", c.heading, c.param.Unit)
	}
	if c.kind == NumberList {
		if w, ok := cutNumber(text); ok && strings.Count(w.digits, ",") == 1 && !strings.ContainsAny(w.digits, ". ") &&
			(style.Semicolons || source.ThreeDecimals.MatchString(w.digits)) {
			c.noteOnce("%q is read as a list of two numbers", text)
		}
		return c.listOf(text, style)
	}
	value, err := c.numberOf(text, style)
	if errors.Is(err, errNoNumber) && c.param.Words != nil {
		err = fmt.Errorf("%w, nor %s", err, strings.Join(c.param.Words, " or "))
	}
	return value, err
}

// wordOf returns the one word of a parameter that a text is, in any case, or else "".
func wordOf(p *Param, text string) (found string) {
	if slices.Contains(p.Words, text) {
		return text
	}
	for _, word := range p.Words {
		if strings.EqualFold(word, text) {
			if found != "" {
				return ""
			}
			found = word
		}
	}
	return found
}

// wordForTruth returns "on" for TRUE, if the parameter has such a word. Any other text may be the name of a file.
func (c *cellReader) wordForTruth(text string) string {
	if truth, ok := truthOf(text); ok {
		for _, word := range c.param.Words {
			if own, ok := truthOf(word); ok && own == truth && len(word) > 1 {
				return word
			}
		}
	}
	return c.asText(text)
}

// asText undoes the way in which a stored number was written for the reader of numbers, as 1e+06 or 1.1250.
func (c *cellReader) asText(text string) string {
	if !c.isStoredNumber(text) {
		return text
	}
	number, _ := source.ParseDecimal(text)
	return strconv.FormatFloat(number, 'f', -1, 64)
}

func (c *cellReader) isStoredNumber(text string) bool {
	if !c.grid.hasStoredNumbers {
		return false
	}
	number, ok := source.ParseDecimal(text)
	return ok && source.FormatNumber(number) == text
}

// isMissing reports whether a cell is blank, or says that it is. The words none and null may also be values.
func isMissing(text string) bool {
	return tabletext.IsBlank(text) && !strings.EqualFold(text, "none") && !strings.EqualFold(text, "null")
}

// blank returns the value of a cell that says that it is blank. A dash needs no note, but a word may have meant more.
func (c *cellReader) blank(text string) string {
	if tabletext.Squash(text) != "" {
		c.noteOnce("%q is read as a blank cell", text)
	}
	return ""
}

// Each pair has the word for true, and then that for false.
var (
	// sureTruths are what spreadsheets write in various languages, and yes and no.
	sureTruths = strings.Fields(
		"true false  yes no  wahr falsch  vrai faux  verdadero falso  verdadeiro falso  vero falso  waar onwaar")
	// otherTruths count only for a parameter that is known to be true or false.
	otherTruths = strings.Fields("on off  1 0  1.0 0.0  1,0 0,0  y n  t f  ja nein  oui non  ✓ ✗  ✔ ✘")
)

func truthOf(text string) (truth, ok bool) {
	text = strings.ToLower(text)
	i := max(slices.Index(sureTruths, text), slices.Index(otherTruths, text))
	return i%2 == 0, i >= 0
}
