package claims

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/output/report"
)

// readings splits a summary into readings of the paper. Rows belong to the same reading if they differ only in the
// policy and in their figure's parameter. It returns nil unless every study is a figure with la-dvs as its baseline.
func readings(m *output.Manifest, summary *output.Batch) (all []*evidence) {
	var others []string
	for _, study := range m.Studies {
		i := slices.IndexFunc(figures, func(f figure) bool { return f.study == study.Name })
		if i < 0 || len(study.Baseline) != 1 || study.Baseline["policy"] != baselinePolicy {
			return nil
		}
		for _, name := range study.Varying() {
			if name != "policy" && name != figures[i].param && !slices.Contains(others, name) {
				others = append(others, name)
			}
		}
	}
	byName := map[string]*evidence{}
	for row := range summary.Rows() {
		var differences []string
		for _, name := range others {
			column := summary.Index(name)
			if text := summary.Format(row, column); text != "" && text != summary.Format(0, column) {
				if len(text) > 10 && summary.Columns[column].Type == output.Float {
					text = fmt.Sprintf("%.3g", summary.Cell(row, column).Number)
				}
				differences = append(differences, name+"="+text)
			}
		}
		name := cmp.Or(strings.Join(differences, " "), "base")
		if byName[name] == nil {
			byName[name] = &evidence{summary: summary, name: name, policy: paperPolicy}
			all = append(all, byName[name])
		}
		byName[name].rows = append(byName[name].rows, row)
	}
	// The printed algorithm is one more reading. It has the rows of the first reading, with another policy.
	if slices.Contains(summary.Texts[summary.Index("policy")], listingPolicy) {
		all = append(all, &evidence{summary: summary, rows: all[0].rows, name: listingPolicy, policy: listingPolicy})
	}
	return all
}

// Judge returns a table of the verdicts under the first reading. If the summary has several readings, a second table
// shows how the verdicts depend on the reading.
func Judge(m *output.Manifest, summary *output.Batch) []report.Finding {
	all := readings(m, summary)
	if len(all) == 0 {
		return nil
	}
	verdicts := report.Finding{
		Title: "Verdict", Prose: true, Header: []string{"No.", "Claim", "Criterion", "Measured", "Verdict"},
		Intro: `the claims of the paper's abstract and section 6.2. "Surely" means throughout the 95% interval; ` +
			"doubt counts in a claim's favour by at most one percentage point.",
	}
	verdicts.Lead = tally(numbersByVerdict(all[0]))
	for i, c := range claims {
		measured, v := c.evaluate(all[0])
		statement := c.statement + " (" + c.source + ")"
		verdicts.Rows = append(verdicts.Rows, []string{fmt.Sprint(i + 1), statement, c.criterion, measured, string(v)})
	}
	if len(all) == 1 {
		return []report.Finding{verdicts}
	}
	return []report.Finding{verdicts, compareReadings(all)}
}

func numbersByVerdict(e *evidence) map[verdict][]string {
	numbers := map[verdict][]string{}
	for i, c := range claims {
		_, v := c.evaluate(e)
		numbers[v] = append(numbers[v], fmt.Sprint(i+1))
	}
	return numbers
}

// tally sums up the verdicts in a sentence or two.
func tally(numbers map[verdict][]string) string {
	labels := map[verdict]string{holdsInPart: "In part", doesNotHold: "Not at all", notMeasured: "Not measured"}
	text := fmt.Sprintf("Of the paper's %d claims, %d hold.", len(claims), len(numbers[holds]))
	for _, v := range []verdict{holdsInPart, doesNotHold, notMeasured} {
		if numbers[v] != nil {
			text += fmt.Sprintf(" %s: no. %s.", labels[v], strings.Join(numbers[v], ", "))
		}
	}
	return text
}

func compareReadings(all []*evidence) report.Finding {
	f := report.Finding{
		Title:  "Sensitivity",
		Intro:  "the savings of reallocation, and the claims by number, under each reading of the paper.",
		Header: []string{"reading", "at utilization 0.1", "at 0.3", "on 16 cores", "hold in part", "do not hold"},
	}
	for _, e := range all {
		row := []string{e.name, e.savingText(fig3, 0.1), e.savingText(fig3, 0.3), e.savingText(fig6, 16)}
		numbers := numbersByVerdict(e)
		for _, v := range []verdict{holdsInPart, doesNotHold} {
			row = append(row, cmp.Or(strings.Join(numbers[v], " "), "none"))
		}
		if len(numbers[notMeasured]) > 0 {
			row[len(row)-1] += "; not measured: " + strings.Join(numbers[notMeasured], " ")
		}
		f.Rows = append(f.Rows, row)
	}
	return f
}

// savingText returns a saving for a cell of a table, or "-" if it was not measured.
func (e *evidence) savingText(f figure, x float64) string {
	e.lacking = false
	if saving := e.savingAt(f, x); !e.lacking {
		return saving.percent()
	}
	return "-"
}
