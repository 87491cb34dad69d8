package report

import (
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/image/font/sfnt"
)

// undrawable returns the texts that have a character which the font lacks.
func undrawable(texts []string) (lacking []string) {
	style := textStyle(leastTextSize)
	face := style.Handler.Cache().Lookup(style.Font, style.Font.Size).Face
	var buffer sfnt.Buffer
	lacks := func(r rune) bool {
		glyph, _ := face.GlyphIndex(&buffer, r)
		return glyph == 0 && r > unicode.MaxASCII
	}
	for _, text := range slices.Compact(slices.Sorted(slices.Values(texts))) {
		if text = printable(text); strings.ContainsFunc(text, lacks) {
			lacking = append(lacking, text)
		}
	}
	return lacking
}

// glyphNote returns a note that names the texts which the font cannot draw. It
// returns "" if there are none.
func glyphNote(texts []string) string {
	lacking := undrawable(texts)
	if lacking == nil {
		return ""
	}
	if len(lacking) > 5 {
		lacking = append(lacking[:5], "...")
	}
	return "the font of PNG and PDF figures lacks characters of " + strings.Join(lacking, ", ") +
		", and draws boxes; an SVG has the text itself"
}

// Note warns of the labels that cannot be drawn if the timeline is saved under
// a path. It returns "" if all can be drawn.
func (t *Timeline) Note(path string) string {
	if strings.EqualFold(filepath.Ext(path), ".svg") {
		return ""
	}
	return glyphNote(slices.Concat(t.Owners, t.Lanes))
}
