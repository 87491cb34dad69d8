// Package harvest finds values in the output of a program, in one pass and in bounded memory.
//
// A [Want] says what to look for in one stream or file, and [Read] returns what was [Found]:
//
//	text ─► decoded, with plain line ends ─┬─► the last match of each pattern    pattern.go
//	                                       ├─► the last value of each name=value  pairs.go
//	                                       └─► the values in JSON objects         json.go
//
// Values are returned as text. It is for the caller to say whether they are numbers.
package harvest

import (
	"bufio"
	"bytes"
	"io"
	"regexp"
	"sync"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// A Want says what to look for.
type Want struct {
	// Patterns have at most one group. The value is that group, or else the whole match.
	Patterns []*regexp.Regexp
	// Keys are paths into JSON, such as "totals.served" or "runs.0.wait".
	Keys []string
	// All asks for every value of the last JSON object, and of the name=value lines.
	All bool
}

// A Value is a piece of the output, with its path or its name.
type Value struct{ Name, Text string }

// Found is what a [Want] has found.
type Found struct {
	// Matches has the last match of each pattern, or nil.
	Matches []*string
	// CutFrom has the number of which each match has taken only a part, or "".
	CutFrom []string
	// ByKey has the value of each key in the last JSON object that has it. An object or a list is given as {...} or
	// [...], and a text keeps its quotes.
	ByKey map[string]string
	// Object has the values of the last JSON object that has a number. It leaves out what is inside lists.
	Object []Value
	// Broken is the start of an object that is not valid JSON. It is empty unless that came after all the objects
	// that gave values. Those may then be only reports of progress.
	Broken string
	// Pairs has the last value of each name in the name=value lines, in the order in which the names first came.
	Pairs []Value
}

// These limit what is kept of the output. A longer text is cut off, and further values are dropped.
const (
	maxTextBytes = 400
	MaxValues    = 1000
)

var buffers = sync.Pool{New: func() any { return bufio.NewReaderSize(nil, 1<<16) }}

// Read reads some output to its end.
func Read(output io.Reader, want *Want) (*Found, error) {
	raw, text := buffers.Get().(*bufio.Reader), buffers.Get().(*bufio.Reader)
	defer buffers.Put(raw)
	defer buffers.Put(text)
	raw.Reset(output)
	found := &Found{}
	var plain io.Reader = &lineEnds{Reader: decoded(raw)}
	patterns := newMatcher(want.Patterns)
	if len(want.Patterns) > 0 {
		plain = io.TeeReader(plain, patterns)
	}
	pairs := new(pairReader)
	if want.All {
		plain = io.TeeReader(plain, pairs)
	}
	var err error
	if want.All || len(want.Keys) > 0 {
		text.Reset(plain)
		err = findObjects(text, want, found)
	} else {
		_, err = io.Copy(io.Discard, plain)
	}
	found.Matches, found.CutFrom = patterns.finish(), patterns.cutFrom
	found.Pairs = pairs.finish()
	return found, err
}

// decoded returns a text as UTF-8 with no byte-order mark. Programs on Windows often write UTF-16.
func decoded(raw *bufio.Reader) io.Reader {
	start, err := raw.Peek(1)
	if err != nil {
		return failingReader{err}
	}
	if start[0] < 0xEF {
		return raw // No mark starts so.
	}
	return transform.NewReader(raw, unicode.BOMOverride(transform.Nop))
}

type failingReader struct{ err error }

func (r failingReader) Read([]byte) (int, error) { return 0, r.err }

// lineEnds turns each \r\n into \n. It does the same for a lone \r, with which a progress bar starts over.
type lineEnds struct {
	io.Reader
	afterReturn bool
}

func (l *lineEnds) Read(buffer []byte) (int, error) {
	count, err := l.Reader.Read(buffer)
	if !l.afterReturn && bytes.IndexByte(buffer[:count], '\r') < 0 {
		return count, err
	}
	kept := 0
	for _, char := range buffer[:count] {
		isSecondHalf := char == '\n' && l.afterReturn
		if l.afterReturn = char == '\r'; l.afterReturn {
			char = '\n'
		}
		if !isSecondHalf {
			buffer[kept] = char
			kept++
		}
	}
	return kept, err
}

// clipped returns a text that is at most a little over maxTextBytes long. A text that was cut is never a number.
func clipped(text []byte) string {
	if len(text) > maxTextBytes {
		return string(text[:maxTextBytes]) + "..."
	}
	return string(text)
}
