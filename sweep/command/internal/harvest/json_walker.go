package harvest

import (
	"bufio"
	"encoding/json"
	"slices"
	"strconv"
	"strings"
)

// maxDepth limits how deeply JSON may be nested.
const maxDepth = 200

// A walker goes through one JSON value, and keeps only the scalars that are wanted.
//
// Package json cannot do this job. It holds each text whole, however long, and refuses the NaN that Python and C
// print. It also reads ahead, so that what follows a broken object would be lost.
type walker struct {
	text *bufio.Reader
	want *Want
	// err is the error that ended the text, and previous the last byte that was taken from it.
	err      error
	previous byte

	// These describe the latest value. read is its start, for a message.
	byKey             map[string]string
	values            []Value
	hasKey, hasNumber bool
	read              []byte

	path, token []byte
	// listDepth counts the lists that the walker is inside.
	listDepth int
}

// peek returns the next byte, or 0 at the end of the text.
func (w *walker) peek() byte {
	if w.err != nil {
		return 0
	}
	next, err := w.text.Peek(1)
	if w.err = err; err != nil {
		return 0
	}
	return next[0]
}

// take returns the byte that peek has shown.
func (w *walker) take() byte {
	w.previous, _ = w.text.ReadByte() // It cannot fail on a byte that is waiting.
	if len(w.read) <= maxTextBytes {
		w.read = append(w.read, w.previous)
	}
	return w.previous
}

func (w *walker) skipBlanks() {
	for next := w.peek(); next == ' ' || next == '\n' || next == '\t'; next = w.peek() {
		w.take()
	}
}

// accept takes the next byte after any blanks, if it is the given one.
func (w *walker) accept(char byte) bool {
	if w.skipBlanks(); w.peek() != char {
		return false
	}
	w.take()
	return true
}

// walk reads a value, and reports whether it is valid. If not, it stops before the first byte that does not fit.
func (w *walker) walk() bool {
	clear(w.byKey)
	w.values, w.read, w.path = w.values[:0], w.read[:0], w.path[:0]
	w.hasKey, w.hasNumber, w.listDepth = false, false, 0
	return w.value(0)
}

func (w *walker) value(depth int) bool {
	switch {
	case depth > maxDepth:
		return false
	case w.accept('{'):
		w.keepForKey([]byte("{...}"))
		return w.members('}', depth, func(int) bool { return w.key() })
	case w.accept('['):
		w.keepForKey([]byte("[...]"))
		w.listDepth++
		defer func() { w.listDepth-- }()
		return w.members(']', depth, func(index int) bool {
			w.path = strconv.AppendInt(w.path, int64(index), 10)
			return true
		})
	}
	isText := w.peek() == '"'
	if isText && !w.quoted() || !isText && !w.word() {
		return false
	}
	w.keepForKey(w.token)
	if w.want.All && w.listDepth == 0 && len(w.values) <= MaxValues {
		w.values = append(w.values, Value{clipped(w.path), clipped(w.token)})
		w.hasNumber = w.hasNumber || !isText
	}
	return true
}

// members reads the rest of an object or a list. The function name adds each member's name to the path.
func (w *walker) members(closer byte, depth int, name func(index int) bool) bool {
	if w.accept(closer) {
		return true
	}
	own := len(w.path)
	for index := 0; ; index++ {
		if w.path = w.path[:own]; depth > 0 {
			w.path = append(w.path, '.')
		}
		if !name(index) || !w.value(depth+1) {
			return false
		}
		if !w.accept(',') {
			return w.accept(closer)
		}
	}
}

// key reads a key and its colon.
func (w *walker) key() bool {
	if w.skipBlanks(); w.peek() != '"' {
		return false
	}
	w.hasKey = true
	if !w.quoted() {
		return false
	}
	name := w.token[1 : len(w.token)-1]
	var unescaped string
	if slices.Contains(name, '\\') && json.Unmarshal(w.token, &unescaped) == nil {
		name = []byte(unescaped)
	}
	w.path = append(w.path, name...)
	return w.accept(':')
}

// quoted reads a text into token, with its quotes. It drops the middle of a very long one.
func (w *walker) quoted() bool {
	w.token = append(w.token[:0], w.take())
	for isEscaped := false; ; {
		if next := w.peek(); w.err != nil || next == '\n' {
			return false
		}
		char := w.take()
		if char == '"' && !isEscaped {
			w.token = append(w.token, char)
			return true
		}
		if len(w.token) <= maxTextBytes {
			w.token = append(w.token, char)
		}
		isEscaped = char == '\\' && !isEscaped
	}
}

// word reads a number, true, false or null into token.
func (w *walker) word() bool {
	w.token = w.token[:0]
	for len(w.token) <= maxTextBytes && isWordByte(w.peek()) {
		w.token = append(w.token, w.take())
	}
	switch strings.ToLower(strings.TrimLeft(string(w.token), "+-")) {
	case "true", "false", "null", "nan", "inf", "infinity":
		return true
	}
	return len(w.token) > 0 && strings.Trim(string(w.token), "0123456789+-.eE") == ""
}

func isWordByte(char byte) bool {
	isLetter := char >= 'a' && char <= 'z' || char >= 'A' && char <= 'Z'
	return isLetter || char >= '0' && char <= '9' || char == '+' || char == '-' || char == '.'
}

func (w *walker) keepForKey(text []byte) {
	for _, key := range w.want.Keys {
		if key != string(w.path) {
			continue
		}
		if w.byKey == nil {
			w.byKey = map[string]string{}
		}
		w.byKey[key] = clipped(text)
	}
}
