package query

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/output"
)

// This file decides which points the indices may rest on, and says what is left out.

// studyKeys holds the keys of a study that cannot be told from its points.
type studyKeys struct {
	Where  string
	Sample struct{ Points int }
}

func studyKeysOf(m *output.Manifest, study string) studyKeys {
	var spec struct{ Studies map[string]studyKeys }
	_ = json.Unmarshal(m.Spec, &spec) // the planner wrote it
	return spec.Studies[study]
}

// An effectFinder finds the effects in one study, and gathers the notes.
type effectFinder struct {
	*StudyMeans
	keys studyKeys
	// failed counts the failed runs of each point.
	failed []float64
	notes  []string
}

func (f *effectFinder) note(format string, args ...any) {
	f.notes = append(f.notes, "study "+f.Study.Name+": "+fmt.Sprintf(format, args...))
}

func (d *StudyMeans) lacksMean(point int) bool { return math.IsNaN(d.Points[point].Mean) }

// noteMissingValues counts the points and the runs that have no value, apart from those that failed.
func (f *effectFinder) noteMissingValues() {
	var notRun, null, partial int
	for i, p := range f.Points {
		switch {
		case p.Runs == 0 && f.failed[i] > 0:
		case p.Runs == 0:
			notRun++
		case p.Values == 0:
			null++
		case p.Values < p.Runs:
			partial++
		}
	}
	if notRun > 0 {
		f.note("%d of %d points have not been run, and are left out", notRun, len(f.Points))
	}
	if null > 0 {
		advice := `; a derived metric such as "X ?? 0" gives those runs a value`
		if f.failedBaselineRuns() > 0 {
			advice = "" // No formula can stand in for a run that failed.
		}
		f.note("%d of %d points are left out, as %s is null or infinite in all their runs%s",
			null, len(f.Points), f.Measure, advice)
	}
	if partial > 0 {
		f.note("at %d of %d points %s is null or infinite in some runs, and the mean is that of the others",
			partial, len(f.Points), f.Measure)
	}
}

// usable returns the cells that the indices rest on, or nil if no index would be true.
func (f *effectFinder) usable() *layout {
	planned := layoutOf(f.StudyMeans)
	// With a filter, a missing cell may have been dropped on purpose, so no other point may stand for it.
	if !planned.isFull() && f.keys.Where == "" {
		planned = planned.spread()
	}
	withMeans := planned.without(f.lacksMean)
	withoutBaseline := withMeans.without(func(point int) bool { return f.Points[point].IsBaseline })
	f.noteLostLevels(planned, withMeans)
	switch {
	case f.losesPointsByChance():
		f.note("no index is given, as it is a matter of chance which points have a value")
		return nil
	case f.isSound(withoutBaseline):
		return withoutBaseline
	case f.isSound(withMeans):
		f.note("the baseline's own points count, with a ratio of 1, as leaving them out would make holes")
		return withMeans
	}
	cause := "some values depend on other parameters, so the points do not have every combination"
	if f.isSound(planned) {
		cause = "the points that are left out make holes in its design"
	} else if f.keys.Where != "" {
		cause = fmt.Sprintf("where %.100q leaves holes in its design", f.keys.Where)
	} else if f.Narrowing != nil {
		cause = fmt.Sprintf("the points that --where %.100q keeps have holes in their design", f.Narrowing.Expression)
	}
	f.note("no index is given, as %s; one parameter would get the credit for what another does", cause)
	return nil
}

// losesPointsByChance reports whether some points have no value while others have one in only some runs. Other
// seeds would then leave other points, so no index holds, even if the points that are left happen to form a grid.
// A failed run counts as one with no value.
func (f *effectFinder) losesPointsByChance() bool {
	var oneHasNone, oneHasSome bool
	for i, p := range f.Points {
		if tried := p.Runs + f.failed[i]; p.Values < tried {
			oneHasNone = oneHasNone || p.Values == 0
			oneHasSome = oneHasSome || p.Values > 0
		}
	}
	return oneHasNone && oneHasSome
}

// isSound reports whether the parameters are independent of each other over some cells.
func (f *effectFinder) isSound(l *layout) bool {
	if !l.isFull() || len(f.Study.Sampled) < 2 {
		return l.isFull()
	}
	// The draws that a filter leaves of a sample can have any shape, such as the triangle of x < y.
	sample := &l.dimensions[len(l.dimensions)-1]
	draws := l.usedLevels(len(l.dimensions) - 1)
	if len(draws) >= f.keys.Sample.Points {
		return true
	}
	if f.Narrowing.namesSeveralOf(f.Study.Sampled) {
		return false
	}
	// Equal draws become one point, which does no harm unless a null made them equal.
	hasNull := func(level int) bool { return countNulls(sample.levels[level]) > 0 }
	return f.keys.Where == "" && len(draws) == len(sample.levels) && !slices.ContainsFunc(draws, hasNull)
}

// mostLevelsNamed limits the levels that a note names.
const mostLevelsNamed = 5

// noteLostLevels names the values of parameters at which no point has a mean.
func (f *effectFinder) noteLostLevels(planned, withMeans *layout) {
	var lost []string
	for i := range f.Study.Varied {
		kept := withMeans.usedLevels(i)
		for _, level := range planned.usedLevels(i) {
			if _, isKept := slices.BinarySearch(kept, level); !isKept {
				lost = append(lost, planned.dimensions[i].settings(level))
			}
		}
	}
	if len(lost) > mostLevelsNamed {
		lost = append(lost[:mostLevelsNamed], fmt.Sprintf("%d more such values", len(lost)-mostLevelsNamed))
	}
	if lost != nil {
		f.note("all points with %s are left out", strings.Join(lost, ", or "))
	}
}

// settings gives a level as "name=value".
func (d *dimension) settings(level int) string {
	var settings []string
	for i, name := range d.params {
		settings = append(settings, name+"="+cmp.Or(d.levels[level][i], "null"))
	}
	return strings.Join(settings, " ")
}

// explainFixed adds a note for each parameter that has only one value in the cells, and so has no index. If that is
// because the measure is null at its other values, the parameter stays among the effects, and its value goes into
// their At.
func (f *effectFinder) explainFixed(l *layout, effects []Effect) []Effect {
	withMeans := layoutOf(f.StudyMeans).without(f.lacksMean)
	var at []string
	for i := range f.Study.Varied {
		used := l.usedLevels(i)
		name := strings.Join(f.Study.Varied[i], ", ")
		if len(used) > 1 {
			continue
		}
		settings := l.dimensions[i].settings(used[0])
		switch {
		case len(withMeans.usedLevels(i)) > 1:
			f.note("%s has no index, as only %s is left beside the baseline", name, settings)
			effects = slices.DeleteFunc(effects, func(e Effect) bool { return e.Param == name })
		case len(l.dimensions[i].levels) > 1:
			f.note("%s has no index, as only the points with %s have a value of %s", name, settings, f.Measure)
			at = append(at, settings)
		default:
			f.note("%s has no index, as all points have %s", name, settings)
		}
	}
	for i := range effects {
		effects[i].At = strings.Join(at, " ")
	}
	return effects
}
