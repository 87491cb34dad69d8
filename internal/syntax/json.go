package syntax

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"strings"
)

// MaxValues bounds a file of data. It allows a hundred values for each of the most tasks that a file may have.
const MaxValues = 1_000_000

// ParseJSON reads strict JSON, and keeps each number as it was written.
func ParseJSON(source string, data []byte) (*Node, error) {
	r := newJSONReader(source, data, math.MaxInt)
	r.UseNumber()
	return r.document()
}

// ReadJSON reads a file of data in JSON. It may have C comments and trailing commas, as rt-app's files do.
func ReadJSON(source, text string) (Member, error) {
	root, err := newJSONReader(source, withoutComments(text), MaxValues).document()
	if err != nil {
		return Member{}, err
	}
	// JSON has no aliases, so the reader's own limits are enough.
	return (&Expander{ValuesLeft: MaxValues, MaxDepth: math.MaxInt}).Expand(root), nil
}

// A jsonReader builds nodes from the decoder's tokens, and counts the lines as it goes.
type jsonReader struct {
	*json.Decoder
	source string
	data   []byte
	// line is the line of the byte at offset.
	offset     int64
	line       int
	valuesLeft int
}

func newJSONReader(source string, data []byte, maxValues int) *jsonReader {
	decoder := json.NewDecoder(bytes.NewReader(data))
	return &jsonReader{Decoder: decoder, source: source, data: data, line: 1, valuesLeft: maxValues}
}

func (r *jsonReader) document() (root *Node, err error) {
	// Unmarshal checks the text first, because its errors are clearer than those of Token, and it bounds the depth.
	err = json.Unmarshal(r.data, new(json.RawMessage))
	if invalid, ok := errors.AsType[*json.SyntaxError](err); ok {
		r.advanceTo(invalid.Offset)
	} else {
		root, err = r.node()
	}
	if err != nil {
		return nil, Errorf(r.source, r.line, "not valid JSON: %w", err)
	}
	return root, nil
}

func (r *jsonReader) advanceTo(offset int64) {
	r.line += bytes.Count(r.data[r.offset:offset], []byte("\n"))
	r.offset = offset
}

func (r *jsonReader) node() (*Node, error) {
	token, err := r.Token()
	r.advanceTo(r.InputOffset())
	n := &Node{Source: r.source, Line: r.line}
	switch token {
	case nil:
		n.Kind, n.Text = Null, "null"
		return n, err
	case json.Delim('['):
		n.Kind = List
	case json.Delim('{'):
		n.Kind = Mapping
	default:
		n.Text, n.value = fmt.Sprint(token), token
		return n, err
	}
	for r.More() {
		// A key and its value count as one.
		if n.Kind == List || len(n.Children)%2 == 0 {
			r.valuesLeft--
		}
		if r.valuesLeft <= 0 {
			return nil, errors.New("it is past the limit of a million values")
		}
		child, err := r.node()
		if err != nil {
			return nil, err
		}
		n.Children = append(n.Children, child)
	}
	_, err = r.Token() // This is the closing bracket.
	return n, err
}

// IsJSON reports whether a text starts with an object or an array of them, after any comments.
func IsJSON(text string) bool {
	for text != "" {
		text = strings.TrimLeft(text, " \t\n")
		length := commentLength(text)
		if length == 0 {
			return strings.HasPrefix(strings.TrimLeft(text, "[ \t\n"), "{")
		}
		text = text[length:]
	}
	return false
}

// commentLength returns the length of the comment that a text starts with, or 0 if there is none.
func commentLength(text string) int {
	var end int
	var closer string
	switch {
	case strings.HasPrefix(text, "//"):
		end = strings.IndexByte(text[2:], '\n')
	case strings.HasPrefix(text, "/*"):
		end, closer = strings.Index(text[2:], "*/"), "*/"
	default:
		return 0
	}
	if end < 0 {
		return len(text)
	}
	return 2 + end + len(closer)
}

// withoutComments makes strict JSON of a text. It overwrites comments and trailing commas with spaces, so that
// every value stays on its line.
func withoutComments(text string) []byte {
	out := []byte(text)
	// comma is the offset of the last comma, as long as only blanks and comments have followed it.
	comma := -1
	for i := 0; i < len(text); i++ {
		if length := commentLength(text[i:]); length > 0 {
			for end := i + length; i < end; i++ {
				if out[i] != '\n' {
					out[i] = ' '
				}
			}
			i--
			continue
		}
		switch text[i] {
		case ' ', '\t', '\n':
			continue
		case '}', ']':
			if comma >= 0 {
				out[comma] = ' '
			}
		case '"':
			for i++; i < len(text) && text[i] != '"'; i++ {
				if text[i] == '\\' {
					i++
				}
			}
		}
		comma = -1
		if i < len(text) && text[i] == ',' {
			comma = i
		}
	}
	return out
}
