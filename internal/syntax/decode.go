package syntax

import (
	"bytes"
	"encoding/json"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"
)

// Parse reads a document however it was saved: as JSON if it is that, and otherwise as YAML.
// The source is for messages.
func Parse(source string, data []byte) (*Node, error) {
	data = decode(data)
	if json.Valid(data) {
		return ParseJSON(source, data)
	}
	return parseYAML(source, data)
}

var (
	plainText      = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n", "\u00a0", " ")
	trailingBlanks = regexp.MustCompile(`(?m)[ \t]+$`)
)

// decode returns UTF-8 with plain line ends.
func decode(data []byte) []byte {
	if decoded, _, err := transform.Bytes(decoderOf(data), data); err == nil {
		data = decoded
	}
	data = bytes.TrimLeft(data, "\ufeff")
	data = bytes.TrimRight(data, "\x1a\x00")
	data = []byte(plainText.Replace(string(data)))
	return trailingBlanks.ReplaceAll(data, nil)
}

// GuessesEncoding reports whether a document is read as Windows-1252, for want of a better idea.
func GuessesEncoding(data []byte) bool {
	isWide := bytes.HasPrefix(data, []byte("\xff\xfe")) || bytes.HasPrefix(data, []byte("\xfe\xff")) || bytes.Contains(data[:min(len(data), 2)], []byte{0})
	return !isWide && !utf8.Valid(data)
}

func decoderOf(data []byte) transform.Transformer {
	fallback := transform.Transformer(transform.Nop)
	switch {
	case bytes.HasPrefix(data, []byte("\xff\xfe\x00\x00")) || bytes.HasPrefix(data, []byte("\x00\x00\xfe\xff")):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM).NewDecoder()
	case len(data) >= 2 && data[0] != 0 && data[1] == 0:
		fallback = unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM).NewDecoder()
	case len(data) >= 2 && data[0] == 0 && data[1] != 0:
		fallback = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM).NewDecoder()
	case !utf8.Valid(data):
		fallback = charmap.Windows1252.NewDecoder()
	}
	return unicode.BOMOverride(fallback)
}
