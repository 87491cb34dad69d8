package plan

import (
	"strings"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/usererr"
)

// A heading is the name of a column, and what the user knows that column as.
type heading struct {
	name string
	// source is the parameter, the metric or the fixed column that it comes from.
	source string
}

// collisionNotes tells of columns that DuckDB, SQL and spreadsheets cannot tell apart, as they ignore case.
// Those of the summary count too: the parameter N meets its count n, and Wait_max meets that of the metric wait.
func (p *Plan) collisionNotes() []usererr.Note {
	return findCollisions(p.Names, p.Measures(p.Spec.Derived).AllMetrics())
}

func findCollisions(params []string, metrics []output.Metric) (notes []usererr.Note) {
	// Two metrics that collide do so in many columns, and get one note.
	told := map[[2]string]bool{}
	check := func(table string, headings []heading) {
		firstByName := map[string]heading{}
		for _, h := range headings {
			first, collides := firstByName[strings.ToLower(h.name)]
			if !collides {
				firstByName[strings.ToLower(h.name)] = h
				continue
			}
			if pair := [2]string{first.source, h.source}; !told[pair] {
				told[pair] = true
				notes = append(notes, collisionNote(table, first, h))
			}
		}
	}
	check("runs", runHeadings(params, metrics))
	check("summary", summaryHeadings(params, metrics))
	return notes
}

func collisionNote(table string, first, second heading) usererr.Note {
	harm := "differ only in case, so DuckDB and spreadsheets take one for the other"
	if first.name == second.name {
		harm = "have the same name, so a reader takes one for the other"
	}
	return usererr.Place("").Notef("in the %s, the columns %s (%s) and %s (%s) %s; choose another name",
		table, first.name, first.source, second.name, second.source, harm)
}

func runHeadings(params []string, metrics []output.Metric) []heading {
	headings := leadingHeadings([]string{"study", "rep", "seed", "seeding", "point"}, params)
	for _, m := range metrics {
		headings = append(headings, metricHeadings(m, "")...)
		if m.Ratio {
			headings = append(headings, metricHeadings(m, output.RatioSuffix)...)
		}
	}
	return headings
}

func summaryHeadings(params []string, metrics []output.Metric) []heading {
	headings := leadingHeadings([]string{"study", output.RunCountColumn}, params)
	for _, m := range metrics {
		suffixes := []string{output.MeanSuffix, output.CI95Suffix, output.MaxSuffix, output.CountSuffix}
		if m.Type == output.Bool {
			suffixes = append(suffixes, output.WilsonLowSuffix, output.WilsonHighSuffix)
		}
		if m.Ratio {
			const ratio = output.RatioSuffix
			suffixes = append(suffixes, ratio, ratio+output.CI95Suffix, ratio+output.MaxSuffix, ratio+output.CountSuffix)
		}
		headings = append(headings, metricHeadings(m, suffixes...)...)
	}
	return headings
}

func leadingHeadings(fixed, params []string) (headings []heading) {
	for _, name := range fixed {
		headings = append(headings, heading{name, "the sweep's own"})
	}
	for _, name := range params {
		headings = append(headings, heading{name, "the parameter " + name})
	}
	return headings
}

func metricHeadings(m output.Metric, suffixes ...string) (headings []heading) {
	for _, suffix := range suffixes {
		headings = append(headings, heading{m.Name + suffix, "the metric " + m.Name})
	}
	return headings
}
