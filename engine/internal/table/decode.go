// Package table reads small tables of numbers with units, however a person or a
// spreadsheet saved them. What is ambiguous is an error, never a guess.
package table

import (
	"bytes"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/width"
)

var plainText = strings.NewReplacer(
	"\r\r\n", "\n", "\r\n", "\n", "\r", "\n", "\ufeff", "", "\u200b", "", "\x1a", "",
	"\u00a0", " ", "\u202f", " ", "\u2009", " ", "\u2212", "-",
)

// Decode returns a file as UTF-8 with plain line ends and spaces.
func Decode(path string, data []byte) (string, error) {
	starts := func(prefix string) bool { return bytes.HasPrefix(data, []byte(prefix)) }
	var source encoding.Encoding
	switch {
	case starts("PK\x03\x04") || starts("\xd0\xcf\x11\xe0"):
		return "", fmt.Errorf("%s is a spreadsheet or an archive; save the table as CSV", path)
	case starts("\xff\xfe\x00\x00") || starts("\x00\x00\xfe\xff"):
		source = utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case starts("\xff\xfe") || starts("\xfe\xff") || len(data) >= 2 && data[0] != 0 && data[1] == 0:
		source = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case len(data) >= 2 && data[0] == 0 && data[1] != 0:
		source = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	case utf8.Valid(data) || starts("\ufeff"):
		source = unicode.UTF8
	default:
		// Numbers are ASCII in every code page, so a wrong one can only garble names.
		source = charmap.Windows1252
	}
	decoded, err := source.NewDecoder().Bytes(data)
	text := plainText.Replace(width.Fold.String(strings.TrimRight(string(decoded), "\x00")))
	switch {
	case err != nil || strings.ContainsRune(text, 0):
		return "", fmt.Errorf("%s is not a text file", path)
	case strings.TrimSpace(text) == "":
		return "", fmt.Errorf("%s is empty", path)
	}
	return text, nil
}

// Errorf returns an error placed at a line of a file.
func Errorf(path string, line int, format string, args ...any) error {
	return fmt.Errorf("%s:%d: %w", path, line, fmt.Errorf(format, args...))
}
