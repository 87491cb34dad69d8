package query

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/plan"
	"github.com/rtsweep/rtsweep/sweep/internal/stored"
)

// A FailureGroup is the failed runs that have one cause.
type FailureGroup struct {
	Cause string
	// Runs is sorted by point and rep.
	Runs []Failure
	// Points counts the points of those runs.
	Points int
	// Shared says what sets the runs apart from the rest of the sweep, such as "load=0.9", "queue=fifo or lifo",
	// "study big" or "rep 3".
	Shared []string
}

// A group names the values of a parameter only if it has at most this many.
const maxSharedValues = 3

// GroupFailures returns the failed runs by cause, the largest group first.
func (r *Results) GroupFailures(ctx context.Context) ([]FailureGroup, error) {
	failures, err := r.Failures(ctx)
	if err != nil || len(failures) == 0 {
		return nil, err
	}
	swept, err := r.sweptValues(ctx)
	if err != nil {
		return nil, err
	}
	byCause := map[string][]Failure{}
	for _, f := range failures {
		byCause[f.Cause] = append(byCause[f.Cause], f)
	}
	var groups []FailureGroup
	for cause, runs := range byCause {
		points := distinctValues(runs, len(runs), func(f *Failure) string { return f.Study + "\x00" + f.Point })
		groups = append(groups, FailureGroup{cause, runs, len(points), r.sharedBy(runs, swept)})
	}
	slices.SortFunc(groups, func(a, b FailureGroup) int {
		return cmp.Or(len(b.Runs)-len(a.Runs), cmp.Compare(a.Cause, b.Cause))
	})
	return groups, nil
}

// sweptValues returns the values that each parameter has in each study. It stops at one more than maxSharedValues.
func (r *Results) sweptValues(ctx context.Context) (byStudy map[string][]map[string]bool, err error) {
	byStudy = map[string][]map[string]bool{}
	for _, study := range r.Manifest.Studies {
		for range r.Manifest.Params {
			byStudy[study.Name] = append(byStudy[study.Name], map[string]bool{})
		}
	}
	return byStudy, r.EachPoint(ctx, func(point *stored.ListedPoint) error {
		for param, values := range byStudy[point.Study.Name] {
			if len(values) <= maxSharedValues {
				values[point.Table.Format(point.Row, plan.TableFirstParam+param)] = true
			}
		}
		return nil
	})
}

// sharedBy names the study, the values and the rep to which some runs are confined. A value counts only if the
// studies of those runs have others too.
func (r *Results) sharedBy(runs []Failure, swept map[string][]map[string]bool) (shared []string) {
	studies := distinctValues(runs, len(runs), func(f *Failure) string { return f.Study })
	if len(studies) == 1 && len(r.Manifest.Studies) > 1 {
		shared = append(shared, "study "+studies[0])
	}
	for param, p := range r.Manifest.Params {
		all := map[string]bool{}
		for _, study := range studies {
			maps.Copy(all, swept[study][param])
		}
		own := distinctValues(runs, maxSharedValues+1, func(f *Failure) string { return output.FormatValue(f.Params[p.Name]) })
		// A few runs have only a few values by chance, so a list of values must be backed by several runs each.
		isTelling := len(own) == 1 || len(own) <= maxSharedValues && len(runs) >= 4*len(own)
		if isTelling && len(own) < len(all) {
			shared = append(shared, p.Name+"="+strings.Join(own, " or "))
		}
	}
	hasReps := slices.ContainsFunc(r.Manifest.Studies, func(s output.Study) bool { return s.MostReps() > 1 })
	reps := distinctValues(runs, 2, func(f *Failure) string { return fmt.Sprint(f.Rep) })
	if len(reps) == 1 && hasReps {
		shared = append(shared, "rep "+reps[0])
	}
	return shared
}

// distinctValues returns the first distinct values of some runs, at most the given number.
func distinctValues(runs []Failure, most int, valueOf func(*Failure) string) (values []string) {
	seen := map[string]bool{}
	for i := 0; i < len(runs) && len(values) < most; i++ {
		if value := valueOf(&runs[i]); !seen[value] {
			seen[value] = true
			values = append(values, value)
		}
	}
	return values
}
