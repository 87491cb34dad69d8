package query

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/stored"
	"github.com/rtsweep/rtsweep/sweep/internal/usererr"
)

// Status says how far a sweep is.
type Status struct {
	// With a precision, Total counts the rounds that the stored rows call for.
	Done, Total int64
	// Failed counts those of the missing runs that were tried.
	Failed int64
	// Studies is in the order of the manifest.
	Studies []StudyStatus
	// Capped names the points that have reached max_reps before their precision.
	Capped []string
	// Gaps lists the first points that lack runs.
	Gaps []Gap
	// Problems names the parts that must not be read as data. Their runs count as missing.
	Problems []string
	Complete bool
}

// A StudyStatus counts the runs of one study.
type StudyStatus struct {
	Name  string `json:"name"`
	Done  int64  `json:"done"`
	Total int64  `json:"total"`
	// Failed counts those of the missing runs that were tried.
	Failed int64 `json:"failed"`
}

// A Gap is the missing runs of one point.
type Gap struct {
	Study string `json:"study"`
	// Point lists the values that vary in the study, as "name=value".
	Point string `json:"point"`
	// Missing counts the runs, and Reps lists the first of them, such as "3, 10-19".
	Missing int64  `json:"missing"`
	Reps    string `json:"reps"`
}

const (
	maxGaps      = 20
	maxRepRanges = 8
)

// count fills in the status.
func (r *Results) count(ctx context.Context) error {
	s := &r.Status
	parts := r.Inventory.Parts
	for _, study := range r.Manifest.Studies {
		s.Studies = append(s.Studies, StudyStatus{Name: study.Name})
	}
	for _, part := range r.Inventory.Unsound {
		s.Problems = append(s.Problems, part.Problem)
	}
	misfits := make([]string, len(parts))
	columns := r.Manifest.RunColumns()
	for i, part := range parts {
		misfits[i] = stored.Misfit(part, r.Manifest, columns)
	}
	// strays starts with all runs of each part. Those that no point claims are left at the end.
	strays := make([]int64, len(parts))
	for _, span := range r.Inventory.Spans {
		strays[span.Part] += span.Reps
	}
	r.targets = new(stored.Targets)
	var err error
	if !slices.ContainsFunc(misfits, func(misfit string) bool { return misfit != "" }) {
		if r.targets, err = stored.FindTargets(ctx, &r.Source); err != nil {
			return err
		}
	}
	s.Capped = r.targets.Capped
	err = r.EachPoint(ctx, func(point *stored.ListedPoint) error {
		spans := r.Inventory.Clip(point.ID, 0, point.Study.MostReps())
		spans = slices.DeleteFunc(spans, func(span stored.Span) bool { return misfits[span.Part] != "" })
		for _, span := range spans {
			strays[span.Part] -= span.Reps
		}
		r.countPoint(point, spans)
		return nil
	})
	for i, runs := range strays {
		if misfits[i] != "" {
			s.Problems = append(s.Problems, parts[i].Path+": "+misfits[i])
		} else if runs > 0 {
			s.Problems = append(s.Problems, fmt.Sprintf("%s holds %s of another spec, seed, "+
				"input file or plug-in version than manifest.json's", parts[i].Path, usererr.Counted(runs, "run")))
		}
	}
	s.Complete = s.Done == s.Total && len(s.Problems) == 0
	return err
}

// countPoint adds a point with some stored runs to the status.
func (r *Results) countPoint(point *stored.ListedPoint, spans []stored.Span) {
	s := &r.Status
	reps := max(point.Study.Reps, r.targets.Reps[point.ID])
	done, total := int64(0), reps
	for _, span := range spans {
		done += span.Reps
		// Reps beyond the target count too. An earlier, narrower precision asked for them.
		total += max(0, span.EndRep()-max(reps, span.FirstRep))
	}
	s.Done += done
	s.Studies[point.StudyIndex].Done += done
	s.Total += total
	s.Studies[point.StudyIndex].Total += total
	failed := int64(len(r.Inventory.FailedOf(point)))
	s.Failed += failed
	s.Studies[point.StudyIndex].Failed += failed
	if done < total && len(s.Gaps) < maxGaps {
		label := strings.Join(point.Settings(""), " ")
		s.Gaps = append(s.Gaps, Gap{point.Study.Name, label, total - done, missingReps(spans, reps)})
	}
}

// missingReps lists the first ranges of reps that a point's spans lack, such as "3, 10-19".
func missingReps(spans []stored.Span, reps int64) string {
	var ranges []string
	next := int64(0)
	for _, span := range append(spans, stored.Span{Span: output.Span{FirstRep: reps}}) {
		switch last := min(span.FirstRep, reps) - 1; {
		case last < next:
		case len(ranges) == maxRepRanges:
			return strings.Join(append(ranges, "..."), ", ")
		case last == next:
			ranges = append(ranges, fmt.Sprint(next))
		default:
			ranges = append(ranges, fmt.Sprintf("%d-%d", next, last))
		}
		next = span.EndRep()
	}
	return strings.Join(ranges, ", ")
}
