package report

import (
	"fmt"
	"slices"
	"strings"
)

// Notes shown at most; manifest.json has all.
const (
	maxTerminalNotes = 20
	maxPageNotes     = 200
)

// isWarning tells the notes about what may well make the results wrong.
func isWarning(note string) bool { return strings.Contains(note, "WARNING: ") }

// notes returns the folder's and the sweep's own, warnings first.
func (s *Sweep) notes(most int) []string {
	all := slices.Concat(s.Notes, s.Manifest.Notes)
	shown := slices.DeleteFunc(slices.Clone(all), func(note string) bool { return !isWarning(note) })
	shown = append(shown, slices.DeleteFunc(all, isWarning)...)
	if len(shown) > most {
		shown = append(shown[:most], fmt.Sprintf("and %d more, in manifest.json", len(shown)-most))
	}
	for i, note := range shown {
		shown[i] = printable(note)
	}
	return shown
}

// pageNotes adds what only concerns figures.
func (s *Sweep) pageNotes() []string {
	notes := s.notes(maxPageNotes)
	if note := glyphNote(slices.Concat(s.Summary.Texts...)); note != "" {
		notes = append(notes, note)
	}
	return notes
}
