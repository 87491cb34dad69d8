package typeset

import (
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
)

// IEEEtran sets a table in Times of this size, with this distance from line to line.
const (
	fontSizePt = 8
	linePt     = 9
)

// A ruler measures text as IEEEtran sets it in a table. It uses Liberation Serif, which has the widths of Times.
type ruler struct {
	face font.Face
	// knownPt keeps the width of each shape, since a large table has few of them.
	knownPt map[string]float64
}

func newRuler() *ruler {
	serif := font.Font{Typeface: "Liberation", Variant: "Serif"}
	return &ruler{face: plot.DefaultTextHandler.Cache().Lookup(serif, fontSizePt), knownPt: map[string]float64{}}
}

func (r *ruler) widthPt(text string) float64 {
	shape := shapeOf(text)
	widthPt, isKnown := r.knownPt[shape]
	if isKnown {
		return widthPt
	}
	for _, character := range shape {
		widthPt += r.characterPt(character)
	}
	r.knownPt[shape] = widthPt
	return widthPt
}

// characterPt ignores kerning, which nearly always narrows a text. So the estimate errs on the safe side.
func (r *ruler) characterPt(character rune) float64 {
	// IEEEtran has wider spaces than Times itself. All Greek letters count as a wide one.
	const spaceEm, greekEm, raisedMinusEm, raisedDigitEm = 0.35, 0.77, 0.79, 0.44
	widthEm := symbols[character].widthEm
	switch {
	case character == ' ':
		widthEm = spaceEm
	case greekNames[string(character)] != "":
		widthEm = greekEm
	case character == '⁻':
		widthEm = raisedMinusEm
	case strings.ContainsRune(superscriptDigits, character):
		widthEm = raisedDigitEm
	case widthEm == 0:
		return float64(r.face.Width(string(character)))
	}
	return float64(widthEm * fontSizePt)
}

// wrapped breaks a text at its spaces into lines that fit a room, as far as its words do.
func (r *ruler) wrapped(text string, roomPt float64) (lines []string) {
	for word := range strings.FieldsSeq(text) {
		if last := len(lines) - 1; last >= 0 && r.widthPt(lines[last]+" "+word) <= roomPt {
			lines[last] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	return lines
}
