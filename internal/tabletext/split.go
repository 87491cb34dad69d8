package tabletext

import (
	"bufio"
	"encoding/csv"
	"slices"
	"strings"
	"sync"
)

// buffers spares encoding/csv a new buffer for each line.
var buffers = sync.Pool{New: func() any { return bufio.NewReader(nil) }}

// Split divides a line at a separator such as a comma, and takes the double quotes off each cell.
func Split(line string, separator rune) (cells []string) {
	switch {
	case strings.Contains(line, `"`):
		buffer := buffers.Get().(*bufio.Reader)
		defer buffers.Put(buffer)
		buffer.Reset(strings.NewReader(withoutOuterSpaces(line, byte(separator))))
		reader := csv.NewReader(buffer)
		reader.Comma = separator
		reader.LazyQuotes = true
		cells, _ = reader.Read() // With lazy quotes, this cannot fail.
	case line != "":
		cells = strings.Split(line, string(separator))
	}
	return cells
}

// withoutOuterSpaces drops the spaces around each cell, since encoding/csv would not see the quotes behind them.
// Spaces inside quotes stay.
func withoutOuterSpaces(line string, separator byte) string {
	pieces := strings.Split(line, string(separator))
	isQuoted := false
	for i, piece := range pieces {
		if !isQuoted {
			piece = strings.TrimLeft(piece, " ")
		}
		if (isQuoted || strings.HasPrefix(piece, `"`)) && strings.Count(piece, `"`)%2 == 1 {
			isQuoted = !isQuoted
		}
		if !isQuoted {
			piece = strings.TrimRight(piece, " ")
		}
		pieces[i] = piece
	}
	return strings.Join(pieces, string(separator))
}

// SplitBlanks divides a line at its runs of blanks. A word is added to the cell before it if continues says so.
func SplitBlanks(line string, continues func(cell, word string) bool) (cells []string) {
	for line = strings.TrimSpace(line); line != ""; line = strings.TrimLeft(line, " \t\f\v\n") {
		word := nextWord(line)
		line = line[len(word):]
		last := len(cells) - 1
		if last >= 0 && continues(cells[last], word) {
			cells[last] += " " + word
		} else {
			cells = append(cells, strings.Trim(word, `"`))
		}
	}
	return cells
}

// nextWord returns the start of a line: all that is in quotes or brackets, or else all up to the first blank.
func nextWord(line string) string {
	var closers string
	switch line[0] {
	case '"':
		closers = `"`
	case '(', '[':
		closers = ")]"
	}
	inside := line[1:min(len(line), 1000)]
	closed := false
	for _, closer := range []byte(closers) {
		if end := strings.IndexByte(inside, closer); end >= 0 {
			inside, closed = inside[:end], true
		}
	}
	if closed {
		return line[:len(inside)+2]
	}
	if end := strings.IndexAny(line, " \t\f\v\n"); end > 0 {
		return line[:end]
	}
	return line
}

// CellAt returns "" past the end of a row.
func CellAt(cells []string, i int) string {
	if i < len(cells) {
		return cells[i]
	}
	return ""
}

// WithoutBlankEnd drops the empty cells at the end of a row.
func WithoutBlankEnd(cells []string) []string {
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	return cells
}

var blankWords = []string{"-", "–", "—", "na", "n/a", "nan", "null", "none"}

// IsBlank reports whether a cell is empty, or says that it is.
func IsBlank(text string) bool {
	return text == "" || len(text) <= 4 && slices.Contains(blankWords, strings.ToLower(text))
}
