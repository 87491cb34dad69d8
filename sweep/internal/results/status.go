package results

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/stock"
)

// Status says how far a sweep is.
type Status struct {
	Done int64
	// DoneByStudy is in the order of the manifest.
	DoneByStudy []int64
	// Gaps lists the first points that lack runs.
	Gaps []Gap
	// Problems names the parts that must not be read as data. Their runs count as missing.
	Problems []string
	Complete bool
}

// A Gap is the missing runs of one point.
type Gap struct {
	Study, Point string
	Missing      int64
	Reps         string
}

const (
	maxGaps      = 20
	maxRepRanges = 8
)

func (r *Results) count(ctx context.Context) error {
	s, parts := &r.Status, r.Stock.Parts
	s.DoneByStudy = make([]int64, len(r.Manifest.Studies))
	for _, part := range r.Stock.Unsound {
		s.Problems = append(s.Problems, part.Problem)
	}
	misfits, columns := make([]string, len(parts)), r.Manifest.RunColumns()
	for i, part := range parts {
		misfits[i] = stock.Misfit(part, r.Manifest, columns)
	}
	// What is left of these at the end belongs to no point.
	strays := make([]int64, len(parts))
	for _, span := range r.Stock.Spans {
		strays[span.Part] += span.Reps
	}
	err := r.EachBatch(ctx, func(b *output.Batch, points []Listed) error {
		for row, point := range points {
			study := &r.Manifest.Studies[point.Study]
			spans := r.Stock.Clip(point.ID, 0, study.Reps)
			spans = slices.DeleteFunc(spans, func(span stock.Span) bool { return misfits[span.Part] != "" })
			done := int64(0)
			for _, span := range spans {
				done += span.Reps
				strays[span.Part] -= span.Reps
			}
			s.Done += done
			s.DoneByStudy[point.Study] += done
			if done < study.Reps && len(s.Gaps) < maxGaps {
				s.Gaps = append(s.Gaps, Gap{study.Name, label(study, b, row), study.Reps - done, missingReps(spans, study.Reps)})
			}
		}
		return nil
	})
	for i, runs := range strays {
		if misfits[i] != "" {
			s.Problems = append(s.Problems, parts[i].Path+": "+misfits[i])
		} else if runs > 0 {
			s.Problems = append(s.Problems, fmt.Sprintf("%s holds %d runs of another spec, seed, input file or plug-in version than manifest.json's", parts[i].Path, runs))
		}
	}
	s.Complete = s.Done == r.Manifest.Runs() && len(s.Problems) == 0
	return err
}

// label lists the values that vary in a study.
func label(study *output.Study, b *output.Batch, row int) string {
	var settings []string
	for _, name := range slices.Concat(slices.Concat(study.Varied...), study.Sampled) {
		if column := b.Index(name); column >= 0 && b.Format(row, column) != "" {
			settings = append(settings, name+"="+b.Format(row, column))
		}
	}
	return strings.Join(settings, " ")
}

func missingReps(spans []stock.Span, reps int64) string {
	var ranges []string
	next := int64(0)
	for _, span := range append(spans, stock.Span{Span: output.Span{FirstRep: reps}}) {
		switch last := span.FirstRep - 1; {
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
