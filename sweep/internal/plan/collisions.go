package plan

import (
	"strings"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/usererr"
)

// A heading is the name of a column, together with where the column comes from.
type heading struct {
	name string
	// source names the parameter or the metric, or says that the sweep adds the column itself.
	source string
}

// collisionNotes warns of columns whose names differ only in case, which DuckDB, SQL and spreadsheets cannot tell
// apart. The columns of the summary count too. There a parameter N collides with the count n, and a parameter
// Wait_max with the greatest value of a metric wait.
func (p *Plan) collisionNotes() []usererr.Note {
	return findCollisions(p.Names, p.Measures(p.Spec.Derived).AllMetrics())
}

func findCollisions(params []string, metrics []output.Metric) (notes []usererr.Note) {
	// Two metrics that collide do so in many columns, but should get only one note.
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
			for _, suffix := range []string{"", output.CI95Suffix, output.MaxSuffix, output.CountSuffix} {
				suffixes = append(suffixes, output.RatioSuffix+suffix)
			}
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
