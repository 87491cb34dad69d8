package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/output"
)

// At most this many notes are shown. manifest.json has all of them.
const (
	maxTerminalNotes = 20
	maxPageNotes     = 200
)

// notes returns the notes of the Sweep and of its manifest, with the warnings
// first.
func (s *Sweep) notes(most int) []string {
	all := slices.Concat(s.Notes, s.Manifest.Notes)
	shown := slices.DeleteFunc(slices.Clone(all), func(note string) bool { return !output.IsWarning(note) })
	shown = append(shown, slices.DeleteFunc(all, output.IsWarning)...)
	if len(shown) > most {
		shown = append(shown[:most], fmt.Sprintf("and %d more, in manifest.json", len(shown)-most))
	}
	return convertAll(shown, printable)
}

// outdatedNotice returns the paragraphs that name the outdated runs, if there are any.
func (s *Sweep) outdatedNotice() []string {
	return convertAll(s.Manifest.Outdated.Notice(), printable)
}

// Remarks returns what a reader of the tables must know: whether runs are outdated or missing, the notes,
// and the runs in trouble.
func (s *Sweep) Remarks() []string {
	var remarks []string
	for _, paragraph := range s.outdatedNotice() {
		remarks = append(remarks, "warning: "+paragraph)
	}
	remarks = append(remarks, s.narrowedLine(), s.incompleteLine())
	for _, note := range s.notes(maxTerminalNotes) {
		remarks = append(remarks, "note: "+note)
	}
	saysNothing := func(remark string) bool { return remark == "" || strings.HasPrefix(remark, "0 of ") }
	return slices.DeleteFunc(append(remarks, s.troubleLines()...), saysNothing)
}

// pageNotes returns the notes for the page, including those that concern only
// the figures.
func (s *Sweep) pageNotes(sections []section) []string {
	notes := s.notes(maxPageNotes)
	var refused []string
	for _, own := range sections {
		notes = append(notes, own.notes...)
		refused = append(refused, own.refused...)
	}
	textOf := func(label output.Label) string { return label.Text }
	texts := append(slices.Concat(s.Summary.Texts...), convertAll(s.Manifest.Labels.All(), textOf)...)
	for _, named := range s.Manifest.Figures {
		texts = append(texts, named.XLabel, named.YLabel)
		texts = append(texts, convertAll(named.Labels.All(), textOf)...)
		name := named.Name + s.narrowedSuffix()
		isDrawn := func(s section) bool {
			return slices.ContainsFunc(s.Figures, func(f *shownFigure) bool { return f.Name == name })
		}
		if s.hasStudy(named.Study) && !slices.ContainsFunc(sections, isDrawn) && !slices.Contains(refused, named.Name) {
			notes = append(notes, fmt.Sprintf("the figure %s is not drawn, as no run has a value %s", named.Name,
				cmp.Or(onlyIf(named.Y != "" && named.Kind != output.ParetoKind, "of "+named.Y), "for it")))
		}
	}
	if note := glyphNote(texts); note != "" {
		notes = append(notes, note)
	}
	return notes
}

// ratioNotes tells of each ratio that lacks runs which have neither failed nor are missing. For a count such as
// deadline_misses, those are often the very runs that matter, and the mark n= does not say so.
func (t *studyTable) ratioNotes() (notes []string) {
	for i := range t.measures {
		m := &t.measures[i]
		lacksRuns := func(row int) bool { return valueAt(m.count, row) < valueAt(m.runs, row) && m.lossAt(row).isNone() }
		note := fmt.Sprintf("study %s: the ratio of %s leaves out the runs in which the baseline's value is 0 or null, "+
			"and those may be the worst; compare the means of %[2]s itself too", t.study.Name, m.metric.Name)
		if m.relative && t.Done == t.Total && slices.ContainsFunc(t.rows, lacksRuns) && !slices.Contains(notes, note) {
			notes = append(notes, note)
		}
	}
	return notes
}
