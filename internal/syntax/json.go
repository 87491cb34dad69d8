package syntax

import (
	"bytes"
	"encoding/json"
	"fmt"
)

// ParseJSON reads a document exactly as it stands.
func ParseJSON(source string, data []byte) (*Node, error) {
	// Checked first, which bounds the depth.
	if err := json.Unmarshal(data, new(json.RawMessage)); err != nil {
		return nil, placeOf(source, 1).Errorf("not valid JSON: %w", err)
	}
	r := jsonReader{Decoder: json.NewDecoder(bytes.NewReader(data)), source: source, data: data, line: 1}
	r.UseNumber()
	return r.node()
}

type jsonReader struct {
	*json.Decoder
	source string
	data   []byte
	// line is that of the byte at offset.
	offset int64
	line   int
}

func (r *jsonReader) node() (*Node, error) {
	token, err := r.Token()
	if err != nil {
		return nil, placeOf(r.source, r.line).Errorf("not valid JSON: %w", err)
	}
	r.line += bytes.Count(r.data[r.offset:r.InputOffset()], []byte("\n"))
	r.offset = r.InputOffset()
	n := &Node{Source: r.source, Line: r.line}
	switch token {
	case nil:
		n.Kind, n.Text = Null, "null"
		return n, nil
	case json.Delim('['):
		n.Kind = List
	case json.Delim('{'):
		n.Kind = Mapping
	default:
		n.Text = fmt.Sprint(token)
		return n, nil
	}
	for r.More() {
		child, err := r.node()
		if err != nil {
			return nil, err
		}
		n.Children = append(n.Children, child)
	}
	_, err = r.Token() // the closing bracket
	return n, err
}
