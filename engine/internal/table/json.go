package table

import (
	"encoding/json"
	"errors"
	"io"
	"strings"
)

// A Member is a value in a JSON document.
type Member struct {
	Key  string
	Line int
	// Value is a float64, a string, a bool or nil, unless there are Members.
	Value any
	// Members are those of an object, repeated keys included, or of an array.
	Members []Member
	// Nested marks an object or an array, which may be empty.
	Nested bool
}

// maxMembers is a hundred for each of the most tasks that a file may have.
const maxMembers = 1_000_000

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

// commentLength returns that of the comment that a text starts with, or 0.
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

// strict blanks out comments and trailing commas, and keeps the lines where they are.
func strict(text string) string {
	out, comma := []byte(text), -1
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
	return string(out)
}

// ReadJSON parses decoded JSON that may have C comments and trailing commas.
func ReadJSON(path, text string) (Member, error) {
	text = strict(text)
	r := jsonReader{Decoder: json.NewDecoder(strings.NewReader(text)), text: text, line: 1}
	// Checked first: the errors are better, and the depth is bounded.
	if syntax, ok := errors.AsType[*json.SyntaxError](json.Unmarshal([]byte(text), new(json.RawMessage))); ok {
		return Member{}, Errorf(path, r.lineAt(syntax.Offset), "not valid JSON: %w", syntax)
	}
	root, err := r.value()
	if err != nil && !errors.Is(err, io.EOF) {
		return root, Errorf(path, r.line, "not valid JSON: %w", err)
	}
	return root, nil
}

type jsonReader struct {
	*json.Decoder
	text    string
	offset  int64
	line    int
	members int
}

func (r *jsonReader) lineAt(offset int64) int {
	r.line += strings.Count(r.text[r.offset:offset], "\n")
	r.offset = offset
	return r.line
}

func (r *jsonReader) value() (Member, error) {
	r.members++
	if r.members > maxMembers {
		return Member{}, errors.New("it is past the limit of a million values")
	}
	token, err := r.Token()
	m := Member{Line: r.lineAt(r.InputOffset())}
	bracket, nested := token.(json.Delim)
	if !nested {
		m.Value = token
		return m, err
	}
	m.Nested = true
	for r.More() {
		var key json.Token
		if bracket == '{' {
			if key, err = r.Token(); err != nil {
				return m, err
			}
		}
		inner, err := r.value()
		if err != nil {
			return m, err
		}
		inner.Key, _ = key.(string)
		m.Members = append(m.Members, inner)
	}
	_, err = r.Token()
	return m, err
}

// Get returns the last member with a key, in any case; its Line is 0 if there is none.
func (m Member) Get(key string) (found Member) {
	for _, member := range m.Members {
		if strings.EqualFold(member.Key, key) {
			found = member
		}
	}
	return found
}
