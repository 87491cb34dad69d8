package pointtable

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/rtsweep/rtsweep/internal/tabletext"
)

// A column of no known parameter may go to a command, which must get a text as it was written. So its cells are
// rewritten only if they are all numbers, or all truth values:
//
//	0,5  2     30%        0.5   2    0.3
//	TRUE no    yes        true  false  true
//	007  1,5   12         stay, as 007 is a name
//	auto 1,5   12         stay, with a note

// inferKind returns Number, Truth or Text.
func (c *cellReader) inferKind() Kind {
	var number, truth, word string
	hasPadded := false
	for _, row := range c.grid.rows {
		text := row.cells[c.index]
		w, isNumber := cutNumber(text)
		switch {
		case isNumber && isPadded(w.digits):
			hasPadded = true
		case isNumber && w.isBareNumber():
			number = text
		case isMissing(text) || text == defaultWord:
		case slices.Contains(sureTruths, strings.ToLower(text)):
			truth = text
		case word == "":
			word = text
		}
	}
	switch {
	case c.isMarkedText || hasPadded:
	case number != "" && word+truth != "":
		if word == "" {
			word = truth
		}
		c.noteOnce("it has numbers, and also %.60q, so all its cells are read as text", word)
	case number != "":
		return Number
	case truth != "" && word == "":
		return Truth
	}
	return Text
}

// isBareNumber reports whether the marks make sense in some style, and there is no unit but %. An address such as
// 192.168.100.200 is no number, and nor is a hash such as 12e345.
func (w written) isBareNumber() bool {
	if w.unit != "" && w.unit != "%" || strings.Count(w.digits, ".") > 2 {
		return false
	}
	hasComma := strings.Contains(w.digits, ",")
	_, err := w.plain(tabletext.Style{Comma: hasComma, Point: !hasComma}, 0)
	return err == nil
}

func (c *cellReader) unknownValue(text string, style tabletext.Style) (string, error) {
	switch {
	case c.kind == Text:
		return c.asText(text), nil
	case text == defaultWord:
		return text, nil
	case isMissing(text):
		return c.blank(text), nil
	case c.kind == Truth:
		truth, _ := truthOf(text)
		value := strconv.FormatBool(truth)
		if !strings.EqualFold(text, value) {
			c.noteOnce(rewrittenNote, text, value)
		}
		return value, nil
	}
	w, _ := cutNumber(text)
	shift := 0
	if w.unit == "%" {
		shift = -2
	}
	value, err := w.plain(style, shift)
	if err != nil {
		return "", fmt.Errorf("%w, or put ' before it if it is a text", err)
	}
	// Between semicolons a decimal comma is to be expected. Elsewhere it may be that of a list.
	if shift != 0 || tabletext.IsGrouped(w.digits) || strings.Contains(w.digits, ",") && !style.Semicolons {
		c.noteOnce(rewrittenNote, text, value)
	}
	return value, nil
}

const rewrittenNote = "%q is read as %s, and the other cells likewise; to keep them as text, put ' before one"
