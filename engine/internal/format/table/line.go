package table

import (
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/internal/tabletext"
)

// splitLine divides a line into cells, and takes the quotes and the spaces off each.
func (f *Format) splitLine(line string, separator rune) (cells []string) {
	switch separator {
	case tabletext.Blanks:
		return f.splitBlanks(line)
	case tabletext.TabRuns:
		return slices.DeleteFunc(f.splitLine(line, '\t'), func(cell string) bool { return cell == "" })
	}
	cells = tabletext.Split(withoutPadding(line, byte(separator)), separator)
	for i, cell := range cells {
		cells[i] = strings.Trim(strings.TrimSpace(cell), `'“”`)
	}
	return cells
}

// withoutPadding drops the spaces beside separators, even inside quotes. Stored results depend on that reading.
func withoutPadding(line string, separator byte) string {
	if !strings.Contains(line, `"`) {
		return line
	}
	pieces := strings.Split(line, string(separator))
	for i, piece := range pieces {
		pieces[i] = strings.Trim(piece, " ")
	}
	return strings.Join(pieces, string(separator))
}

func (f *Format) splitBlanks(line string) []string { return tabletext.SplitBlanks(line, f.continues) }

// continues reports whether a word belongs to the cell before it. "WCET (ms)" and "250 us" are one cell each.
func (f *Format) continues(cell, word string) bool {
	return len(cell) < maxHeadingBytes &&
		(word[0] == '(' || word[0] == '[' || word[0] > '9' && f.isUnit(word) && tabletext.Quantity.MatchString(cell))
}
