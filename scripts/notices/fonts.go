package main

import (
	"bytes"
	"slices"
	"strings"

	"golang.org/x/image/font/sfnt"
)

// fontNotices finds the TrueType and OpenType fonts in a binary, and returns the name and the legal lines of each.
func fontNotices(binary []byte) (notices []string) {
	// A font starts with four bytes for its kind. Then comes the number of its
	// tables, whose high byte is 0.
	for _, start := range []string{"\x00\x01\x00\x00\x00", "OTTO\x00"} {
		for rest := binary; ; rest = rest[1:] {
			place := bytes.Index(rest, []byte(start))
			if place < 0 {
				break
			}
			rest = rest[place:]
			// Most places with these bytes are not fonts, and fail to parse.
			if font, err := sfnt.Parse(rest); err == nil {
				notices = append(notices, fontNotice(font))
			}
		}
	}
	slices.Sort(notices)
	return slices.Compact(notices)
}

func fontNotice(font *sfnt.Font) string {
	var lines []string
	for _, id := range []sfnt.NameID{sfnt.NameIDFull, sfnt.NameIDCopyright, sfnt.NameIDTrademark, sfnt.NameIDLicense} {
		if text, err := font.Name(nil, id); err == nil {
			lines = append(lines, strings.Join(strings.Fields(text), " "))
		}
	}
	return strings.Join(lines, "\n    ") + "\n"
}
