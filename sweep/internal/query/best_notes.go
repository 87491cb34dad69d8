package query

import (
	"fmt"
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/stats"
	"github.com/rtsweep/rtsweep/sweep/internal/stored"
)

// bestNotes gathers what a reader of [FindBest] should know. A sweep may have thousands of combinations, so each
// caveat is said once, with a count and an example.
type bestNotes struct {
	over, measure string
	general       []string
	caveats       []caveat
	// leftOut counts the combinations to which the parameter does not apply.
	leftOut caveat
}

type caveat struct {
	text    string
	count   int
	example string
}

func newBestNotes(m *output.Manifest, fields []*field, q BestQuestion, measure *stored.Measure) *bestNotes {
	n := &bestNotes{over: q.Over, measure: measure.Name}
	if measure.IsShare() && m.TrueIsBetter(measure.Metric) && !q.Highest {
		n.sayf("the lowest share of %s counts as the best, though more is better; you may mean --highest", n.measure)
	}
	var leftOut []string
	for _, study := range m.Studies {
		if !slices.ContainsFunc(fields, func(f *field) bool { return f.study.Name == study.Name }) {
			leftOut = append(leftOut, study.Name)
		}
	}
	if leftOut != nil {
		n.sayf("the studies that do not vary %s are left out: %s", q.Over, strings.Join(leftOut, ", "))
	}
	return n
}

func (n *bestNotes) sayf(format string, args ...any) {
	n.general = append(n.general, fmt.Sprintf(format, args...))
}

// describe notes the parameters that move together with the competing one.
func (n *bestNotes) describe(f *field) {
	var movers []string
	for _, column := range f.movers {
		movers = append(movers, f.table.Columns[column].Name)
	}
	if movers != nil {
		n.sayf("study %s varies %s together with %s, so a difference may be due to any of them",
			f.study.Name, n.over, strings.Join(movers, ", "))
	}
}

func (n *bestNotes) leaveOut(c *contest) { n.leftOut.add(c) }

func (v *caveat) add(c *contest) {
	if v.count++; v.count == 1 {
		v.example = c.place()
	}
}

// caveatf counts a contest for the caveat with the given text.
func (n *bestNotes) caveatf(c *contest, format string, args ...any) {
	text := fmt.Sprintf(format, args...)
	place := slices.IndexFunc(n.caveats, func(v caveat) bool { return v.text == text })
	if place < 0 {
		place = len(n.caveats)
		n.caveats = append(n.caveats, caveat{text: text})
	}
	n.caveats[place].add(c)
}

// review notes the caveats of a contest that has its verdicts.
func (n *bestNotes) review(c *contest, judge *stats.Judge) {
	n.reviewPoints(c)
	if c.leader == nil {
		return
	}
	n.reviewDuels(c, judge)
	if c.isAtEdge() {
		n.caveatf(c, "the best %s is at an end of the range that was tried, so a better one may lie beyond", n.over)
	}
	n.reviewTroubles(c)
}

func (n *bestNotes) reviewTroubles(c *contest) {
	const advice = "to rule that out, add --subject-to '%s'"
	for i, trouble := range c.leader.troubles {
		// One ordinary trouble often brings the next, so only the first is named.
		if i == 0 || trouble.TroubleIfTrue != "" {
			n.caveatf(c, "the best %s has runs that %s; "+advice, n.over, trouble.TroublePhrase(), conditionAgainst(trouble))
		}
	}
	var named []*output.Metric
	for _, row := range c.rows {
		rival := &c.field.contenders[row]
		for _, trouble := range rival.troubles {
			isNew := !slices.Contains(c.leader.troubles, trouble) && !slices.Contains(named, trouble)
			if rival.competes() && trouble.TroubleIfTrue != "" && isNew {
				named = append(named, trouble)
				n.caveatf(c, "a rival of the best %s has runs that %s, so its mean says little",
					n.over, trouble.TroubleIfTrue)
			}
		}
	}
}

// conditionAgainst returns the condition that admits the points with no run in a metric's trouble.
func conditionAgainst(trouble *output.Metric) string {
	switch {
	case trouble.TroubleIfTrue != "":
		return "(" + trouble.Name + " ?? 0) == 0"
	case trouble.Type == output.Bool:
		return trouble.Name + " == 1"
	}
	return trouble.Name + output.MaxSuffix + " == 0"
}

func (n *bestNotes) reviewPoints(c *contest) {
	anyPoint := func(is func(*contender) bool) bool {
		return slices.ContainsFunc(c.rows, func(row int) bool { return is(&c.field.contenders[row]) })
	}
	if len(c.rows) == 1 {
		n.caveatf(c, "only one value of %s has these values of the other parameters, so it has no rival", n.over)
	}
	if !anyPoint(func(p *contender) bool { return p.standing == qualifies || p.runs == 0 }) {
		n.caveatf(c, "no value of %s meets --subject-to", n.over)
	}
	if anyPoint(func(p *contender) bool { return p.standing == undecided && p.values > 0 }) {
		n.caveatf(c, "--subject-to is null for some values of %s, which are excluded; ?? can replace a null", n.over)
	}
	if anyPoint(func(p *contender) bool { return p.standing != fails && p.values == 0 }) {
		n.caveatf(c, "some values of %s have no run with a value of %s, so they do not compete", n.over, n.measure)
	}
	if anyPoint(func(p *contender) bool { return p.competes() && p.failed > 0 }) {
		n.caveatf(c, "some runs have failed, and a mean over those that survived may be biased")
	}
	if anyPoint(func(p *contender) bool { return p.competes() && p.values < p.runs }) {
		n.caveatf(c, "%s is null in some runs, and a mean over the others may be biased", n.measure)
	}
}

func (n *bestNotes) reviewDuels(c *contest, judge *stats.Judge) {
	var hasOnePair, hasFewDifferences, isUneven, isUpset bool
	for i := range c.duels {
		d := &c.duels[i]
		pairs := d.differences.Pairs()
		hasOnePair = hasOnePair || pairs < 2
		hasFewDifferences = hasFewDifferences || pairs >= 2 && c.verdicts[i] == stats.TooFew
		if pairs < max(d.leader.values, d.rival.values) {
			isUneven = true
			isUpset = isUpset || judge.Compare(d.differences.Reversed(), len(c.duels)) == stats.Worse
		}
	}
	if hasOnePair {
		n.caveatf(c, "a value that shares fewer than two reps with the best counts as tied, "+
			"as one run cannot show how much of a difference is chance")
	}
	if hasFewDifferences {
		n.caveatf(c, "a value counts as tied though it never did better than the best, "+
			"as too few of their runs differ to rule out chance; more reps would tell")
	}
	if isUneven {
		n.caveatf(c, "the values of %s have unequal reps; a mean is over all of a value's runs, "+
			"and a tie is judged on the reps that it shares with the best", n.over)
	}
	if isUpset {
		n.caveatf(c, "a tied value clearly beats the best in the reps that they share; give both the same reps")
	}
}

// all returns the notes on a number of combinations.
func (n *bestNotes) all(combinations int) []string {
	notes := n.general
	switch v := n.leftOut; {
	case v.count == 1:
		notes = append(notes, fmt.Sprintf("%s does not apply to %s, which is left out", n.over, v.example))
	case v.count > 1:
		notes = append(notes, fmt.Sprintf("%s does not apply to %d combinations, such as %s, which are left out",
			n.over, v.count, v.example))
	}
	for _, v := range n.caveats {
		switch {
		case combinations == 1:
			notes = append(notes, v.text)
		case v.count == combinations:
			notes = append(notes, "in every combination, "+v.text)
		case v.count == 1:
			notes = append(notes, fmt.Sprintf("at %s, %s", v.example, v.text))
		default:
			notes = append(notes,
				fmt.Sprintf("in %d of %d combinations, such as %s, %s", v.count, combinations, v.example, v.text))
		}
	}
	return notes
}
