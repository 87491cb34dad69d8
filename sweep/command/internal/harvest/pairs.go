package harvest

import (
	"bytes"
	"regexp"
)

// maxLineBytes limits a name=value line. A longer line is passed over.
const maxLineBytes = 1 << 16

var (
	// firstName matches the start of a name=value line.
	firstName = regexp.MustCompile(`^[ \t]*([A-Za-z_][\w.-]*)[ \t]*=`)
	// nextName matches what ends a value in a line with several, as in "wait=1.5, served=3".
	nextName = regexp.MustCompile(`(?:[,;][ \t]*|[ \t]+)([A-Za-z_][\w.-]*)[ \t]*=`)
	// anyName matches a name anywhere in a line, and colour what a terminal takes for a change of colour.
	anyName = regexp.MustCompile(`([A-Za-z_][\w.-]*)[ \t]*=`)
	colour  = regexp.MustCompile("\x1b\\[[0-9;]*[mK]")
)

// A pairReader keeps the last value of each name in the name=value lines that are written to it.
type pairReader struct {
	line   []byte
	values []Value
	places map[string]int
}

func (r *pairReader) Write(text []byte) (int, error) {
	for line := range bytes.Lines(text) {
		if len(r.line) <= maxLineBytes {
			r.line = append(r.line, line...)
		}
		if line[len(line)-1] == '\n' {
			r.endLine()
		}
	}
	return len(text), nil
}

func (r *pairReader) finish() []Value {
	r.endLine()
	return r.values
}

func (r *pairReader) endLine() {
	rest := r.line
	r.line = r.line[:0]
	if len(rest) > maxLineBytes || bytes.IndexByte(rest, '=') < 0 {
		return
	}
	if bytes.IndexByte(rest, '\x1b') >= 0 {
		rest = colour.ReplaceAll(rest, nil)
	}
	match := firstName.FindSubmatchIndex(rest)
	if match == nil {
		r.spoil(rest)
	}
	for match != nil {
		name := rest[match[2]:match[3]]
		rest = rest[match[1]:]
		value := rest
		if match = nextName.FindSubmatchIndex(rest); match != nil {
			value = rest[:match[0]]
		}
		r.put(name, bytes.TrimSpace(value))
	}
}

// spoil takes a line such as "final: loss=0.1", which is no name=value line. If loss has a value already, nobody can
// tell which of the two is meant. So the whole line becomes its value, and that is no number.
func (r *pairReader) spoil(line []byte) {
	for _, match := range anyName.FindAllSubmatch(line, -1) {
		if _, isKnown := r.places[string(match[1])]; isKnown {
			r.put(match[1], bytes.TrimSpace(line))
		}
	}
}

func (r *pairReader) put(name, value []byte) {
	place, isKnown := r.places[string(name)]
	switch {
	case isKnown:
		r.values[place].Text = clipped(value)
	case len(r.values) <= MaxValues && len(name) <= maxTextBytes:
		if r.places == nil {
			r.places = map[string]int{}
		}
		r.places[string(name)] = len(r.values)
		r.values = append(r.values, Value{string(name), clipped(value)})
	}
}
