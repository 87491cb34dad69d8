package harvest

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"maps"
	"slices"
	"strings"
)

// findObjects looks for JSON among any other text, and fills in what it gives.
//
//	starting up {fast mode}         passed over, as no key follows the brace
//	{"step": 1, "wait": 2.5}        an object
//	result: {"wait": 3.25}          an object, which now counts
//	{"step": 2, "wai                broken, so the caller should trust neither
func findObjects(text *bufio.Reader, want *Want, found *Found) error {
	s := &scanner{walker: walker{text: text, want: want}, openers: "{"}
	// Many logs have lines that start with [, so a list counts only if a key asks for one.
	if slices.ContainsFunc(want.Keys, func(key string) bool { return key[0] >= '0' && key[0] <= '9' }) {
		s.openers = "{["
	}
	found.ByKey = map[string]string{}
	for s.skipToOpener() {
		s.tryValue(found)
	}
	if errors.Is(s.err, io.EOF) {
		return nil
	}
	return s.err
}

// A scanner finds the places at which JSON may start.
type scanner struct {
	walker
	openers string
	// lineStart is the first byte of the current line, or 0 at its very start. hasText is true once the line has
	// had more than blanks.
	lineStart byte
	hasText   bool
	// isInBroken is true from a broken object up to the next line that cannot be a part of it. The objects inside
	// it are passed over.
	isInBroken bool
}

// skipToOpener returns false at the end of the text.
func (s *scanner) skipToOpener() bool {
	for s.peek(); s.err == nil; s.peek() {
		waiting, _ := s.text.Peek(s.text.Buffered())
		count := bytes.IndexAny(waiting, s.openers)
		if count < 0 {
			s.pass(waiting)
			continue
		}
		s.pass(waiting[:count])
		isNewLine := s.lineStart == 0 || strings.IndexByte(" \t\",]}", s.lineStart) < 0
		if !s.isInBroken || isNewLine {
			return true
		}
		s.pass(waiting[count : count+1])
	}
	return false
}

// pass drops some text that is waiting, and keeps track of the line.
func (s *scanner) pass(waiting []byte) {
	line := waiting
	if end := bytes.LastIndexByte(waiting, '\n'); end >= 0 {
		line = waiting[end+1:]
		s.lineStart, s.hasText = 0, false
	}
	if s.lineStart == 0 && len(line) > 0 {
		s.lineStart = max(line[0], 1)
	}
	s.hasText = s.hasText || len(bytes.TrimSpace(line)) > 0
	_, _ = s.text.Discard(len(waiting)) // It cannot fail on bytes that are waiting.
}

// tryValue reads the object or the list that may start here.
func (s *scanner) tryValue(found *Found) {
	startsLine := !s.hasText
	isValid := s.walk()
	switch {
	case isValid:
		s.isInBroken = false
		if len(s.byKey) > 0 || s.hasNumber {
			found.Broken = ""
			maps.Copy(found.ByKey, s.byKey)
		}
		if s.hasNumber {
			found.Object = slices.Clone(s.values)
		}
	case s.hasKey:
		s.isInBroken = true
		if startsLine || s.hasWantedKey(found) {
			found.Broken = clipped(s.read)
		}
	}
	switch {
	case s.previous == '\n':
		s.lineStart, s.hasText = 0, false
	case s.isInBroken:
		s.lineStart, s.hasText = ' ', true // The rest of this line belongs to the broken object.
	default:
		s.lineStart, s.hasText = '{', true
	}
}

// hasWantedKey reports whether a broken object has got as far as a key that would have given a metric. In the middle
// of a line, any other may be a message that only looks like JSON.
func (s *scanner) hasWantedKey(found *Found) bool {
	reached := append(slices.Clip(s.values), Value{Name: string(s.path)})
	wasReached := func(earlier Value) bool {
		return slices.ContainsFunc(reached, func(v Value) bool { return v.Name == earlier.Name })
	}
	return len(s.byKey) > 0 || slices.Contains(s.want.Keys, string(s.path)) ||
		slices.ContainsFunc(found.Object, wasReached)
}
