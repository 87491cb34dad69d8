package syntax

import (
	"bytes"
	"cmp"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

var (
	plainText      = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n", "\u00a0", " ")
	trailingBlanks = regexp.MustCompile(`(?m)[ \t]+$`)
)

// Decode returns a spec or a script as UTF-8, with plain line ends and no blanks at the ends of its lines.
func Decode(data []byte) []byte {
	// Broken UTF-8 after a byte-order mark is left as it is, for the parser to refuse.
	if saved := cmp.Or[encoding.Encoding](EncodingOf(data), charmap.Windows1252); saved != unicode.UTF8 {
		if decoded, err := saved.NewDecoder().Bytes(data); err == nil {
			data = decoded
		}
	}
	data = bytes.TrimLeft(data, "\ufeff")
	data = bytes.TrimRight(data, "\x1a\x00")
	data = []byte(plainText.Replace(string(data)))
	return trailingBlanks.ReplaceAll(data, nil)
}

// GuessesEncoding reports whether a spec is neither UTF-8 nor a wider Unicode. It is then read as Windows-1252,
// which is only a guess, so the user should be told.
func GuessesEncoding(data []byte) bool {
	start := string(data[:min(len(data), 2)])
	isWide := start == "\xff\xfe" || start == "\xfe\xff" || strings.Contains(start, "\x00")
	return !isWide && !utf8.Valid(data)
}

// EncodingOf tells a text's encoding from its byte-order mark, or from the zero byte beside its first letter. It
// returns nil if the text is not Unicode, and so must be in some code page.
func EncodingOf(data []byte) encoding.Encoding {
	starts := func(prefix string) bool { return bytes.HasPrefix(data, []byte(prefix)) }
	switch {
	case starts("\xff\xfe\x00\x00") || starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case starts("\xff\xfe") || starts("\xfe\xff") || len(data) >= 2 && data[0] != 0 && data[1] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case len(data) >= 2 && data[0] == 0 && data[1] != 0:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	case utf8.Valid(data) || starts("\ufeff"):
		return unicode.UTF8
	}
	return nil
}
