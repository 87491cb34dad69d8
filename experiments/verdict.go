package experiments

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/output/report"
)

// A figure is a study of the paper, and the parameter that it varies.
type figure struct{ study, param string }

var (
	fig3, fig4 = figure{"fig3", "utilization"}, figure{"fig4", "switch_energy_mj"}
	fig5, fig6 = figure{"fig5", "exec_ratio"}, figure{"fig6", "cores"}
	figures    = []figure{fig3, fig4, fig5, fig6}
)

const (
	baselinePolicy = "la-dvs"
	paperPolicy    = "la-realloc"
	listingPolicy  = "la-realloc-listing"
)

// A curve is estimates along a figure's parameter.
type curve []estimate

func byMean(a, b estimate) int { return cmp.Compare(a.mean, b.mean) }

func (c curve) highest() estimate { return slices.MaxFunc(c.orZero(), byMean) }
func (c curve) lowest() estimate  { return slices.MinFunc(c.orZero(), byMean) }

func (c curve) orZero() curve {
	if len(c) == 0 {
		return curve{{}}
	}
	return c
}

// evidence is the rows of a summary under one reading of the paper.
type evidence struct {
	summary *output.Batch
	rows    []int
	// name says how the reading differs from the first.
	name string
	// policy stands for the paper's reallocation.
	policy string
	// lacking records that a claim asked for something that is not there.
	lacking bool
}

// rounding widens each interval. Two policies with the same schedule may differ by
// less than this in every run, and that is no evidence.
const rounding = 1e-12

func (e *evidence) curve(f figure, policy, mean, halfWidth string) (c curve) {
	s := e.summary
	for _, row := range e.rows {
		number := func(column string) float64 { return s.Cell(row, s.Index(column)).Number }
		if s.Format(row, 0) == f.study && s.Format(row, s.Index("policy")) == policy && !math.IsNaN(number(halfWidth)) {
			c = append(c, estimate{f.param, number(f.param), number(mean), number(halfWidth) + float64(rounding*math.Abs(number(mean)))})
		}
	}
	e.lacking = e.lacking || len(c) < 2
	return c
}

func (e *evidence) means(f figure, policy, metric string) curve {
	return e.curve(f, policy, metric+"_mean", metric+"_ci95")
}

func (e *evidence) ratios(f figure, policy string) curve {
	return e.curve(f, policy, "energy_mj_ratio", "energy_mj_ratio_ci95")
}

func (e *evidence) savings(f figure) curve {
	c := e.ratios(f, e.policy)
	for i := range c {
		c[i].mean = 1 - c[i].mean
	}
	return c
}

// sleepShares returns the share of its time without a job that la-dvs sleeps.
// The interval is the widest that those of the two times allow.
func (e *evidence) sleepShares(f figure) curve {
	c, idle := e.means(f, baselinePolicy, "sleep_ms"), e.means(f, baselinePolicy, "idle_ms")
	for i, asleep := range c {
		share := asleep.mean / (asleep.mean + idle[i].mean)
		most, least := asleep.high()/(asleep.high()+idle[i].low()), asleep.low()/(asleep.low()+idle[i].high())
		c[i].mean, c[i].halfWidth = share, max(most-share, share-least)
	}
	return c
}

func (e *evidence) at(c curve, x float64) estimate {
	i := slices.IndexFunc(c, func(point estimate) bool { return point.x == x })
	if i < 0 {
		e.lacking = true
		return estimate{}
	}
	return c[i]
}

// readings splits a summary by whatever varies besides the policy and each figure's parameter.
func readings(m *output.Manifest, summary *output.Batch) (all []*evidence) {
	var others []string
	for _, study := range m.Studies {
		i := slices.IndexFunc(figures, func(f figure) bool { return f.study == study.Name })
		if i < 0 || len(study.Baseline) != 1 || study.Baseline["policy"] != baselinePolicy {
			return nil
		}
		for _, name := range slices.Concat(slices.Concat(study.Varied...), study.Sampled) {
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
	if slices.Contains(summary.Texts[summary.Index("policy")], listingPolicy) {
		all = append(all, &evidence{summary: summary, rows: all[0].rows, name: listingPolicy, policy: listingPolicy})
	}
	return all
}

// Findings judges the paper's claims from the summary of a complete sweep of the
// spec paper or sensitivity. For any other sweep it returns nothing.
func Findings(m *output.Manifest, summary *output.Batch) []report.Finding {
	if m.Model != modelName || m.Name != "paper" && m.Name != "sensitivity" || summary == nil {
		return nil
	}
	all := readings(m, summary)
	if len(all) == 0 {
		return nil
	}
	verdicts := report.Finding{
		Title: "Verdict", Prose: true, Header: []string{"No.", "Claim", "Criterion", "Measured", "Verdict"},
		Intro: `the claims of the paper's abstract and section 6.2. "Surely" means throughout the 95% interval; ` +
			"doubt counts in a claim's favour by at most one percentage point.",
	}
	for i, c := range claims {
		measured, v := c.evaluate(all[0])
		verdicts.Rows = append(verdicts.Rows, []string{fmt.Sprint(i + 1), c.statement + " (" + c.source + ")", c.criterion, measured, string(v)})
	}
	if len(all) == 1 {
		return []report.Finding{verdicts}
	}
	return []report.Finding{verdicts, compareReadings(all)}
}

func compareReadings(all []*evidence) report.Finding {
	f := report.Finding{
		Title: "Sensitivity", Intro: "the savings of reallocation, and the claims by number, under each reading of the paper.",
		Header: []string{"reading", "at utilization 0.1", "at 0.3", "on 16 cores", "hold in part", "do not hold"},
	}
	for _, e := range all {
		row := []string{e.name}
		for _, where := range []struct {
			figure
			x float64
		}{{fig3, 0.1}, {fig3, 0.3}, {fig6, 16}} {
			e.lacking = false
			if row = append(row, e.at(e.savings(where.figure), where.x).percent()); e.lacking {
				row[len(row)-1] = "-"
			}
		}
		numbers := map[verdict][]string{}
		for i, c := range claims {
			_, v := c.evaluate(e)
			numbers[v] = append(numbers[v], fmt.Sprint(i+1))
		}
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
