// Package source holds a file as every format sees it: as plain text, or as the sheets of a workbook.
// So no format has to deal with encodings, line ends, or what copying from a web page leaves behind.
package source

import (
	"fmt"
	"strings"
	"sync"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/width"

	"github.com/rtsweep/rtsweep/internal/syntax"
)

// A Source is a decoded file.
type Source struct {
	Path string
	// Text is UTF-8 with plain line ends and spaces. It is empty for a workbook, which has Sheets instead.
	Text   string
	Sheets []Sheet
	// Notes say what was assumed in decoding the file.
	Notes []string

	// readJSON keeps its result, because several formats may look at one document.
	readJSON func() (syntax.Member, error)
}

// IsJSON reports whether the text starts as JSON does.
func (s *Source) IsJSON() bool { return syntax.IsJSON(s.Text) }

// IsXML reports whether the text starts as XML does.
func (s *Source) IsXML() bool { return strings.HasPrefix(strings.TrimSpace(s.Text), "<") }

// JSON returns the document of a source for which [Source.IsJSON] holds. The caller must not change it.
func (s *Source) JSON() (syntax.Member, error) { return s.readJSON() }

// plainText unifies line ends, drops the characters of no width, and replaces the other spaces and the minus sign.
var plainText = strings.NewReplacer(
	"\r\r\n", "\n", "\r\n", "\n", "\r", "\n", "\ufeff", "", "\u200b", "", "\x1a", "",
	"\u00a0", " ", "\u202f", " ", "\u2009", " ", "\u2212", "-",
)

// Plain replaces the characters that only look like ASCII, and drops the invisible ones.
func Plain(text string) string { return plainText.Replace(width.Fold.String(text)) }

// Decode returns the source of a text file, in whatever encoding it was saved.
func Decode(path string, data []byte) (*Source, error) {
	s := &Source{Path: path}
	s.readJSON = sync.OnceValues(func() (syntax.Member, error) { return syntax.ReadJSON(path, s.Text) })
	saved := syntax.EncodingOf(data)
	if saved == nil {
		// Numbers are ASCII in every code page, so a wrong one can only garble names.
		saved = charmap.Windows1252
		s.Notes = append(s.Notes,
			path+": it is not UTF-8, and is read as Windows-1252; if names look garbled, save it as UTF-8")
	}
	decoded, err := saved.NewDecoder().Bytes(data)
	s.Text = withoutFence(Plain(strings.TrimRight(string(decoded), "\x00")))
	switch {
	case err != nil || strings.ContainsRune(s.Text, 0):
		return nil, fmt.Errorf("%s is not a text file", path)
	case strings.TrimSpace(s.Text) == "":
		return nil, fmt.Errorf("%s is empty", path)
	}
	return s, nil
}

// withoutFence blanks the first and the last line of a text that was copied with its Markdown fence. The format of
// what is inside can then be told by its first character.
func withoutFence(text string) string {
	const fence = "```"
	trimmed := strings.TrimSpace(text)
	isFenced := strings.HasPrefix(trimmed, fence) && strings.HasSuffix(trimmed, "\n"+fence)
	if !isFenced || strings.Count(text, fence) != 2 {
		return text
	}
	above, rest, _ := strings.Cut(text, fence)
	return above + rest[strings.Index(rest, "\n"):strings.LastIndex(rest, fence)]
}
