package list

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/engine/internal/format/table"
	"github.com/rtsweep/rtsweep/internal/source"
	"github.com/rtsweep/rtsweep/internal/syntax"
	"github.com/rtsweep/rtsweep/internal/tabletext"
)

// This file deals with the keys of a document that are outside its list.

var (
	// unitKey matches the words of keys that may give the unit of the numbers, such as "units.time".
	unitKey = regexp.MustCompile(`(^| )(units?|timeunits?|time ?(base|scale|resolution))( time)?$`)
	// sureUnitKey matches those of them that can mean nothing else.
	sureUnitKey = regexp.MustCompile(`^units?$|(^| )time ?(units?|base|scale)$|(^| )units? time$`)
)

// readOthers writes notes on the keys that are not read. It returns the unit for the numbers that name none: the
// document's own if it has a key for that, and otherwise the user's.
func (r *reader) readOthers(others []syntax.Member, userUnit string) (string, error) {
	var ignored []string
	var unit syntax.Member
	topics := map[string][]string{}
	for _, m := range others {
		hadUnit := unit.Line > 0
		if err := r.findUnit(m, &unit, 0); err != nil {
			return "", err
		}
		name := m.Key[strings.LastIndex(m.Key, ".")+1:]
		switch topic := r.format.TopicOf(name, []string{textOf(m)}); {
		case !m.Nested && !hadUnit && unit.Line > 0:
		case topic != "":
			topics[topic] = append(topics[topic], m.Key)
		case len(ignored) < source.MaxHeadings && m.Key != "":
			ignored = append(ignored, m.Key)
		}
	}
	r.NoteTopics(topics)
	if ignored != nil {
		r.Notef("ignored keys outside the list: %s", tabletext.Join(slices.Compact(ignored)))
	}
	own := textOf(unit)
	if own != "" {
		r.Notef("numbers with no unit are read in %s, as the key %.60q says", own, unit.Key)
	}
	if own != "" && userUnit != "" && own != userUnit {
		r.Notef("the unit %s that you set does not apply, as the file names its own", userUnit)
	}
	return cmp.Or(own, userUnit), nil
}

// findUnit looks for the key of the unit in a value, and in the maps right inside it.
func (r *reader) findUnit(m syntax.Member, found *syntax.Member, depth int) error {
	if m.IsObject() && depth < 2 {
		for _, inner := range m.Members {
			inner.Key = joinKeys(m.Key, inner.Key)
			if err := r.findUnit(inner, found, depth+1); err != nil {
				return err
			}
		}
	}
	words := strings.Join(table.WordsOf(m.Key), " ")
	if m.Nested || tabletext.IsBlank(textOf(m)) || !unitKey.MatchString(words) {
		return nil
	}
	units := r.format.Units
	power, isKnown := units.Find(textOf(m))
	earlier, _ := units.Find(textOf(*found))
	switch {
	case !isKnown && sureUnitKey.MatchString(words):
		return r.Errorf(m.Line, "the key %.60q has the unknown unit %.60q; use one of %s", m.Key, textOf(m), units)
	case !isKnown:
	case found.Line > 0 && power != earlier:
		return r.Errorf(m.Line, "the keys %.60q and %.60q give different units; put the unit in each entry's keys",
			found.Key, m.Key)
	default:
		*found = m
	}
	return nil
}
