package spec

import (
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/sweep/internal/model"
	"github.com/rtsweep/rtsweep/sweep/internal/usererr"
)

// A comma separates the items of a list, but in much of the world it also marks decimals. Someone who writes [0,5,
// 1,5] means two numbers and gets four. This file gives a note for lists that look like that.

// noteDecimalCommas rebuilds a list as it was typed, with or without a space after each comma, and checks that
// text.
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
		r.Notes = append(r.Notes,
			at.Notef("in %s, %s,%s is read as two values; for one, write %[2]s.%[3]s", p.Name, whole, decimals))
	}
}

// findDecimalComma looks for two whole numbers with a comma and no space between them. A list such as 1,2,4 may
// simply be written without spaces, so another sign is needed: a space after some other comma, a repeated item, a
// leading zero as in 0,05, or a lone pair such as 0,5.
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
