package spec

import (
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/sweep/internal/model"
	"github.com/rtsweep/rtsweep/sweep/internal/usererr"
)

// A comma parts the items of a list, and in much of the world it also marks
// decimals: [0,5, 1,5] is four numbers. This file notes lists that look like that.

// noteDecimalCommas looks at a list as it was typed.
func (r *reader) noteDecimalCommas(p *model.Param, list *node) {
	if !list.IsList() {
		return
	}
	var typed strings.Builder
	for i, item := range list.children() {
		if i > 0 {
			before := list.Children[i-1]
			typed.WriteString(",")
			if item.Line != before.Line || item.Column != before.Column+len(before.Text)+1 {
				typed.WriteString(" ")
			}
		}
		typed.WriteString(item.Text)
	}
	r.noteDecimalCommasIn(p, typed.String(), list.At())
}

func (r *reader) noteDecimalCommasIn(p *model.Param, typed string, at usererr.Place) {
	if whole, decimals, found := findDecimalComma(typed); found {
		r.Notes = append(r.Notes, at.Notef("in %s, %s,%s is read as two values; for one, write %[2]s.%[3]s", p.Name, whole, decimals))
	}
}

// findDecimalComma returns two whole numbers with a bare comma between them, unless
// the list is just written without spaces.
func findDecimalComma(typed string) (whole, decimals string, found bool) {
	items := strings.Split(typed, ",")
	if strings.Contains(typed, ".") {
		return "", "", false
	}
	spaced := strings.Contains(typed, ", ")
	repeats := len(slices.Compact(slices.Sorted(slices.Values(items)))) < len(items)
	for i := 1; i < len(items); i++ {
		whole, decimals = strings.TrimSpace(items[i-1]), items[i]
		if !isDigits(whole) || !isDigits(decimals) {
			continue
		}
		leadingZero := len(decimals) > 1 && decimals[0] == '0'
		loneFraction := len(items) == 2 && whole == "0" && decimals != "1"
		if spaced || repeats || leadingZero || loneFraction {
			return whole, decimals, true
		}
	}
	return "", "", false
}

func isDigits(text string) bool { return text != "" && strings.Trim(text, "0123456789") == "" }
