package query

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/expression"
	"github.com/rtsweep/rtsweep/sweep/internal/model"
	"github.com/rtsweep/rtsweep/sweep/internal/stored"
)

// A searchTally counts how the searches of one study have ended.
type searchTally struct {
	all, failedAtOnce, capped, notMonotone int64
	// heldOnlyLater counts those that failed at once and held at a later step.
	heldOnlyLater int64
	// hasValue says of each measure that is read whether any run has a value of it.
	hasValue []bool
}

// DescribeSearches says, for each study with a threshold, how many searches have no plain answer. A mean of
// thresholds alone would hide those.
func (r *Results) DescribeSearches(ctx context.Context) (lines []string, err error) {
	return r.describeStudies(ctx, func(t *searchTally) bool { return t.all > 0 })
}

// SearchCaveats is DescribeSearches for only the studies in which some search has no plain answer.
func (r *Results) SearchCaveats(ctx context.Context) (lines []string, err error) {
	return r.describeStudies(ctx, func(t *searchTally) bool { return t.failedAtOnce+t.capped+t.notMonotone > 0 })
}

func (r *Results) describeStudies(ctx context.Context, isWanted func(*searchTally) bool) (lines []string, err error) {
	tallies, names, err := r.tallySearches(ctx)
	for i := range tallies {
		if study := &r.Manifest.Studies[i]; study.Threshold != nil && isWanted(&tallies[i]) {
			lines = append(lines, r.describeSearches(study, &tallies[i], names))
		}
	}
	return lines, err
}

// tallySearches returns a tally for each study, and the measures that it has read. Both are nil if no study searches.
func (r *Results) tallySearches(ctx context.Context) (tallies []searchTally, names []string, err error) {
	if !r.Manifest.HasThreshold() {
		return nil, nil, nil
	}
	names = []string{output.ThresholdMetric, output.CappedMetric, output.MonotoneMetric}
	for _, study := range r.Manifest.Studies {
		names = appendNew(names, r.metricsOfHolds(study.Threshold)...)
	}
	reader, err := stored.NewReader(ctx, &r.Source, names...)
	if err != nil {
		return nil, nil, err
	}
	tallies = make([]searchTally, len(r.Manifest.Studies))
	err = r.EachBatch(ctx, func(_ *output.Batch, points []stored.ListedPoint) error {
		return reader.Read(ctx, r.Requests(points), points, func(w *stored.Request, values [][]float64) {
			tallies[points[w.Tag].StudyIndex].add(values)
		})
	})
	return tallies, names, err
}

// metricsOfHolds returns the metrics that the formula of a search names. The search may be nil.
func (r *Results) metricsOfHolds(search *output.Threshold) (names []string) {
	if search == nil {
		return nil
	}
	for _, name := range expression.NamesIn(search.Holds) {
		if _, _, isMetric := r.Manifest.FindMeasure(name); isMetric {
			names = append(names, name)
		}
	}
	return names
}

func (t *searchTally) add(values [][]float64) {
	thresholds, capped, monotone := values[0], values[1], values[2]
	for i := range thresholds {
		t.all++
		if math.IsNaN(thresholds[i]) {
			t.failedAtOnce++
		}
		if capped[i] == 1 {
			t.capped++
		}
		if monotone[i] == 0 {
			t.notMonotone++
		}
		if monotone[i] == 0 && math.IsNaN(thresholds[i]) {
			t.heldOnlyLater++
		}
	}
	if t.hasValue == nil {
		t.hasValue = make([]bool, len(values))
	}
	for k, column := range values {
		t.hasValue[k] = t.hasValue[k] || slices.ContainsFunc(column, func(v float64) bool { return !math.IsNaN(v) })
	}
}

func (r *Results) describeSearches(study *output.Study, t *searchTally, names []string) string {
	s := study.Threshold
	from, to := model.FormatNumber(s.From), model.FormatNumber(s.To)
	lines := []string{fmt.Sprintf("%s: of %d searches of %s, %d failed at %s already, %d were capped at %s, "+
		"and %d were not monotone.", study.Name, t.all, s.Param, t.failedAtOnce, from, t.capped, to, t.notMonotone)}
	if t.failedAtOnce > 0 {
		lines = append(lines, fmt.Sprintf("Those that failed at %s have no threshold, and the means leave them out.", from))
	}
	if t.capped > 0 {
		lines = append(lines, fmt.Sprintf("A capped one counts as %s, though its threshold may lie beyond that.", to))
	}
	if t.notMonotone > t.heldOnlyLater {
		lines = append(lines, "Where one is not monotone, its threshold is the last value that held before the first "+
			"step that failed.")
	}
	if 2*t.heldOnlyLater > t.all {
		lines = append(lines, fmt.Sprintf("Most fail at %s and hold later, but a search must start where the formula "+
			"holds; you may mean from: %s, to: %[1]s.", from, to))
	}
	for _, name := range r.metricsOfHolds(s) {
		if t.failedAtOnce == t.all && !t.hasValue[slices.Index(names, name)] {
			lines = append(lines, fmt.Sprintf("The formula needs %s, which is null in every run, "+
				"and a null does not hold.", name))
		}
	}
	return strings.Join(lines, " ")
}

// DirectionNotes tells of each study in which an answer has taken the wrong end of the thresholds. A search goes from
// easy to hard, so the greatest threshold is the most tolerant one if the search goes up. isFlipped says that the user
// has asked best for the highest mean, or worst for the lowest values; the flag is the one that does so.
func DirectionNotes(m *output.Manifest, measure string, isFlipped bool, flag string) (notes []string) {
	metric, _, _ := m.FindMeasure(measure)
	if !m.FollowsThreshold(metric.Name) || metric.Type == output.Bool {
		return nil
	}
	for _, study := range m.Studies {
		s := study.Threshold
		if s == nil || isFlipped == (s.To > s.From) {
			continue
		}
		way, advice := "upward, so the greatest", "you may mean "+flag
		if isFlipped {
			way, advice = "downward, so the lowest", "you may mean to leave out "+flag
		}
		note := fmt.Sprintf("study %s searches %s %s threshold is the most tolerant; ", study.Name, s.Param, way)
		if metric.Name != output.ThresholdMetric {
			note += "if " + metric.Name + " grows with it, "
		}
		notes = append(notes, note+advice)
	}
	return notes
}
