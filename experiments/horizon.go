package experiments

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/output"
)

// leastShift is the least change of a ratio that is worth a note. It is half of the last digit that tables show.
const leastShift = 0.0005

// These are the columns of the summary that show an effect of the horizon.
const (
	meanWork    = "work_ms" + output.MeanSuffix
	energyRatio = "energy_mj" + output.RatioSuffix
)

// Notes returns the warnings that can be given only once the results are known.
func Notes(m *output.Manifest, summary *output.Batch) (notes []string) {
	if m.Model != modelName || summary == nil {
		return nil
	}
	for i := range m.Studies {
		if note := horizonNote(&m.Studies[i], summary); note != "" {
			notes = append(notes, note)
		}
		if note := densityNote(&m.Studies[i], summary); note != "" {
			notes = append(notes, note)
		}
		notes = append(notes, heatNotes(&m.Studies[i], summary)...)
	}
	return notes
}

// horizonNote warns if work that is left undone at the horizon distorts an energy ratio of a study.
//
// For example, a policy that puts off work has done 1% less than its baseline by the horizon, and has a ratio of 0.8.
// The missing work would cost about its share of the energy, so the ratio could shift by 0.008. If that is more than
// the ratio's interval, the row deserves a note. Only the row with the largest shift is named.
func horizonNote(study *output.Study, summary *output.Batch) string {
	if study.Threshold != nil {
		return "" // Each row is that of another probe, so the work differs whatever the horizon is.
	}
	number := func(row int, column string) float64 { return summary.Cell(row, summary.Index(column)).Number }
	worst, worstShare, worstShift := -1, 0.0, 0.0
	baselines := baselineRows(study, summary)
	for row, baseline := range baselines {
		share := 1 - number(row, meanWork)/number(baseline, meanWork)
		shift := math.Abs(share) * number(row, energyRatio)
		isWorse := shift > worstShift || shift == worstShift && row < worst
		if shift > leastShift && !(shift <= number(row, energyRatio+output.CI95Suffix)) && isWorse {
			worst, worstShare, worstShift = row, share, shift
		}
	}
	if worst < 0 {
		return ""
	}
	amount := "less"
	if worstShare < 0 {
		amount = "more"
	}
	return fmt.Sprintf("study %s: by the horizon, %s has done %.2g%% %s work than its baseline. "+
		"That can move its energy ratio by about %.2g, which is more than its interval; %s",
		study.Name, settingsOf(summary, worst, study.Varying()), 100*math.Abs(worstShare), amount, worstShift,
		adviceOnUndoneWork(summary, worst, baselines[worst]))
}

// adviceOnUndoneWork advises a longer horizon only if the work is merely put off. A core that cannot keep up falls
// behind by the same share however long it runs.
func adviceOnUndoneWork(summary *output.Batch, rows ...int) string {
	const remedy = ", so a longer horizon may not help; compare energy_mj / work_ms as a derived metric"
	advice := "raise horizon_ms"
	for _, row := range rows {
		switch {
		case !(meanAt(summary, row, "deadline_misses") > 0):
		case meanAt(summary, row, "throttled_ms") > 0:
			return "throttled cores have fallen behind" + remedy
		case meanAt(summary, row, "jobs_aborted") > 0:
			advice = "jobs were dropped" + remedy
		case meanAt(summary, row, "feasible") < 1:
			advice = "some cores may be overloaded" + remedy
		}
	}
	return advice
}

// meanAt returns NaN for a metric that the folder lacks, as one of an earlier release may.
func meanAt(summary *output.Batch, row int, metric string) float64 {
	column := summary.Index(metric + output.MeanSuffix)
	if column < 0 {
		return math.NaN()
	}
	return summary.Cell(row, column).Number
}

// settingsOf writes the values that some parameters have in a row, as in "policy=la-dvs cores=2".
func settingsOf(summary *output.Batch, row int, params []string) string {
	var settings []string
	for _, name := range applyingAt(summary, row, params) {
		settings = append(settings, name+"="+summary.Format(row, summary.Index(name)))
	}
	return strings.Join(settings, " ")
}

// applyingAt returns those of some parameters that are not null in a row.
func applyingAt(summary *output.Batch, row int, params []string) []string {
	isNull := func(name string) bool { return summary.Format(row, summary.Index(name)) == "" }
	return slices.DeleteFunc(slices.Clone(params), isNull)
}

// baselineRows maps each row of a study to the row of its baseline. That is the baseline row which agrees with it in
// all parameters that the baseline does not set, but for those that do not apply to it, such as a script's.
func baselineRows(study *output.Study, summary *output.Batch) map[int]int {
	if len(study.Baseline) == 0 {
		return nil
	}
	others := slices.DeleteFunc(study.Varying(), func(name string) bool { return study.Baseline[name] != "" })
	baselines, rows := map[string]int{}, []int{}
	// shapes has each list of parameters that apply to some row of the baseline.
	var shapes [][]string
	for row, name := range summary.Texts[0] {
		if name != study.Name {
			continue
		}
		rows = append(rows, row)
		// A baseline's own ratio is exactly 1. That tells the baseline apart where its parameters are numbers.
		isBaseline := summary.Cell(row, summary.Index(energyRatio)).Number == 1
		for param, value := range study.Baseline {
			cell := summary.Cell(row, summary.Index(param))
			isBaseline = isBaseline && (cell.Text == "" || cell.Text == value)
		}
		if !isBaseline {
			continue
		}
		baselines[settingsOf(summary, row, others)] = row
		shape := applyingAt(summary, row, others)
		if !slices.ContainsFunc(shapes, func(known []string) bool { return slices.Equal(known, shape) }) {
			shapes = append(shapes, shape)
		}
	}
	slices.SortStableFunc(shapes, func(a, b []string) int { return len(b) - len(a) })
	pairs := map[int]int{}
	for _, row := range rows {
		for _, shape := range shapes {
			if baseline, found := baselines[settingsOf(summary, row, shape)]; found {
				pairs[row] = baseline
				break
			}
		}
	}
	return pairs
}
