package table

import (
	"encoding/json"
	"errors"
	"io"
	"regexp"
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
}

var (
	stringOrComment = regexp.MustCompile(`"(?:[^"\\]|\\.)*"|//.*|/\*(?s:.*?)\*/`)
	stringOrComma   = regexp.MustCompile(`"(?:[^"\\]|\\.)*"|,\s*[}\]]`)
)

// ReadJSON parses decoded JSON that may have C comments and trailing commas.
func ReadJSON(path, text string) (Member, error) {
	text = stringOrComment.ReplaceAllStringFunc(text, func(match string) string {
		if match[0] == '"' {
			return match
		}
		return " " + strings.Repeat("\n", strings.Count(match, "\n"))
	})
	text = stringOrComma.ReplaceAllStringFunc(text, func(match string) string { return strings.TrimPrefix(match, ",") })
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
	text   string
	offset int64
	line   int
}

func (r *jsonReader) lineAt(offset int64) int {
	r.line, r.offset = r.line+strings.Count(r.text[r.offset:offset], "\n"), offset
	return r.line
}

func (r *jsonReader) value() (Member, error) {
	token, err := r.Token()
	m := Member{Line: r.lineAt(r.InputOffset())}
	bracket, nested := token.(json.Delim)
	if !nested {
		m.Value = token
		return m, err
	}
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

// Get returns the last member with a key; its Line is 0 if there is none.
func (m Member) Get(key string) (found Member) {
	for _, member := range m.Members {
		if member.Key == key {
			found = member
		}
	}
	return found
}
