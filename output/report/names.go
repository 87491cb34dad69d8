package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/rtsweep/rtsweep/output"
)

// This file names the levels of a dimension, and puts them in order. Take a zip
// of two parameters, and the labels {rm: RM, global: Global}:
//
//	scheduler   placement     name                                  place
//	edf         global        scheduler=edf Global                  2
//	edf         partitioned   scheduler=edf placement=partitioned   3
//	rm          global        RM Global                             1
//
// A level with a label comes before the others. No two levels ever get the
// same name.

// maxNamedParams is the most parameters that a level's name always spells out.
const maxNamedParams = 3

const unranked = math.MaxInt

// A setting is a parameter and its value at some level. The value of a null is "".
type setting struct {
	param *output.Param
	value string
}

// shownValue returns the value as a figure prints it, unless it has a label.
func (s setting) shownValue() string {
	if number, err := strconv.ParseFloat(s.value, 64); err == nil && s.param.Type == output.Float && len(s.value) > 10 {
		return fmt.Sprintf("%.6g", number)
	}
	return printable(cmp.Or(s.value, "unset"))
}

// exactValue returns a text that no other value of the parameter has.
func (s setting) exactValue() string {
	if s.value == "unset" || s.value != asRead(s.value) {
		return strconv.Quote(s.value)
	}
	return cmp.Or(s.value, "unset")
}

// asRead returns a text as a reader sees it, who cannot count spaces.
func asRead(text string) string { return strings.Join(strings.Fields(printable(text)), " ") }

// shownName returns the dimension's name, with the spec's labels.
func (d *dimension) shownName() string {
	return strings.Join(convertAll(d.params, d.paramName), ", ")
}

func (d *dimension) paramName(p *output.Param) string {
	text, _ := d.labels.OfName(p.Name)
	return printable(cmp.Or(text, p.Name))
}

// title names a level together with its parameters, as in "cores=4". A label
// from the spec stands alone.
func (d *dimension) title(level int) string {
	if len(d.params) == 1 && !d.levels[level].isLabelled {
		return d.shownName() + "=" + d.levels[level].label
	}
	return d.levels[level].label
}

// curveName names a level in a legend. A word needs no parameter to be understood.
func (d *dimension) curveName(level int) string {
	if d.params[0].Type == output.Text {
		return d.levels[level].label
	}
	return d.title(level)
}

// nameLevels names the levels of a new dimension by their settings.
func (d *dimension) nameLevels() {
	base := d.baseLevel()
	for i := range d.levels {
		l := &d.levels[i]
		l.rank = unranked
		var parts []string
		for k, s := range l.settings {
			text, rank, isLabelled := d.labels.OfValue(s.param.Name, cmp.Or(s.value, "unset"))
			switch {
			case base != nil && s.value == base.settings[k].value:
			case isLabelled:
				parts = append(parts, printable(text))
				l.rank = min(l.rank, rank)
				l.isLabelled = true
			case len(d.params) == 1:
				parts = append(parts, s.shownValue())
			case s.value != "" || base != nil:
				parts = append(parts, d.paramName(s.param)+"="+s.shownValue())
			}
		}
		l.label = cmp.Or(strings.Join(parts, " "), onlyIf(base != nil, "base"), "unset")
	}
	if base != nil {
		d.base = exactName(base.settings)
	}
	d.settleNames()
}

// baseLevel returns the level that a zip of many parameters departs from, or
// nil if there is none. Each of its values is that of most levels. The other
// levels are then named only by what they change.
func (d *dimension) baseLevel() *level {
	if len(d.params) <= maxNamedParams {
		return nil
	}
	counts := map[setting]int{}
	for _, l := range d.levels {
		for _, s := range l.settings {
			counts[s]++
		}
	}
	isUnusual := func(s setting) bool { return 2*counts[s] <= len(d.levels) }
	i := slices.IndexFunc(d.levels, func(l level) bool { return !slices.ContainsFunc(l.settings, isUnusual) })
	if i < 0 {
		return nil
	}
	return &d.levels[i]
}

// settleNames applies the labels that name a whole level, sorts the levels by
// their ranks, and tells apart those that have the same name.
func (d *dimension) settleNames() {
	for i := range d.levels {
		l := &d.levels[i]
		if text, rank, found := d.wholeLabel(l, d.labels); found && len(l.settings) > 1 {
			l.label, l.rank, l.isLabelled = printable(text), rank, true
		}
	}
	d.sortByRank()
	d.renameTwins(func(l *level, _ int) string {
		exact := exactName(l.settings)
		if len(l.settings) == 1 {
			exact = l.settings[0].exactValue()
		}
		if l.isLabelled {
			return l.label + " (" + exact + ")"
		}
		return exact
	})
	d.renameTwins(func(l *level, i int) string { return fmt.Sprintf("%s #%d", l.label, i+1) })
}

// wholeLabel returns the label that names a level as a whole. That is the one with exactly its values. Failing that,
// it is the one with the most of them, and at least two, that fits no other level.
func (d *dimension) wholeLabel(l *level, labels *output.Labels) (text string, rank int, found bool) {
	if text, rank, found = l.labelIn(labels); found {
		return text, rank, true
	}
	most := 1
	for i, label := range labels.All() {
		if params, _ := label.Settings(); len(params) > most && l.fits(label) && len(d.levelsThatFit(label)) == 1 {
			text, rank, found, most = label.Text, i, true, len(params)
		}
	}
	return text, rank, found
}

func (d *dimension) levelsThatFit(label output.Label) []level {
	return slices.DeleteFunc(slices.Clone(d.levels), func(l level) bool { return !l.fits(label) })
}

// fits reports whether the level has all the values of a label such as "a=1, b=2".
func (l *level) fits(label output.Label) bool {
	params, values := label.Settings()
	for i, param := range params {
		isSame := func(s setting) bool {
			return s.param.Name == param && output.SameValue(cmp.Or(s.value, "unset"), values[i])
		}
		if !slices.ContainsFunc(l.settings, isSame) {
			return false
		}
	}
	return len(params) > 0
}

// labelIn returns the label that names all of the level's values together.
func (l *level) labelIn(labels *output.Labels) (text string, rank int, found bool) {
	var params, values []string
	for _, s := range l.settings {
		if s.value != "" {
			params = append(params, s.param.Name)
			values = append(values, s.value)
		}
	}
	return labels.OfValues(params, values)
}

func exactName(settings []setting) string {
	var parts []string
	for _, s := range settings {
		parts = append(parts, onlyIf(s.value != "", s.param.Name+"="+s.exactValue()))
	}
	return cmp.Or(asRead(strings.Join(parts, " ")), "unset")
}

// renameTwins gives a new name to each level that reads the same as another.
func (d *dimension) renameTwins(newName func(l *level, index int) string) {
	counts := map[string]int{}
	for _, l := range d.levels {
		counts[asRead(l.label)]++
	}
	for i := range d.levels {
		if l := &d.levels[i]; counts[asRead(l.label)] > 1 {
			l.label = newName(l, i)
		}
	}
}

func (d *dimension) sortByRank() {
	if !slices.ContainsFunc(d.levels, func(l level) bool { return l.rank != unranked }) {
		return
	}
	order := make([]int, len(d.levels))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(d.levels[a].rank, d.levels[b].rank) })
	placeOf := make([]int, len(order))
	for place, old := range order {
		placeOf[old] = place
	}
	d.levels = convertAll(order, func(old int) level { return d.levels[old] })
	for row, old := range d.levelOf {
		d.levelOf[row] = placeOf[old]
	}
	d.isRanked = true
}

// labelOf returns the spec's label for a metric, or else the given text.
func (v *view) labelOf(name, text string) string {
	label, _ := v.Manifest.Labels.OfName(name)
	return cmp.Or(printable(label), text)
}

// baseNotes says what the names of a zip's levels leave out.
func (v *view) baseNotes() []string { return baseNotesOf(v.dimensions()) }

func baseNotesOf(dimensions []*dimension) (notes []string) {
	for _, d := range dimensions {
		if d.base != "" {
			notes = append(notes, "Each name says what differs from the base, which is "+d.base+".")
		}
	}
	return notes
}
