package query

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/stored"
)

// A WorstRun is one of the runs that [FindWorst] returns.
type WorstRun struct {
	Value float64
	Study string
	// Settings are the values that tell its point from the others in the study.
	Settings []string
	Rep      int64

	// badness is the value, or its negative if the lowest is the worst. Ties are broken by the index of the point.
	badness float64
	point   int
}

func worseFirst(a, b WorstRun) int {
	return cmp.Or(cmp.Compare(b.badness, a.badness), a.point-b.point, cmp.Compare(a.Rep, b.Rep))
}

// FindWorst returns the top runs with the greatest values of a measure, or with the lowest. For a Bool whose true
// is known to be better, false is the worst. The notes count the runs that are passed over. It reads the folder once,
// and keeps only the runs that it may return.
func FindWorst(ctx context.Context, source *stored.Source, name string, top int,
	lowest bool) ([]WorstRun, []string, error) {
	reader, err := stored.NewReader(ctx, source, name)
	if err != nil {
		return nil, nil, err
	}
	reader.KeepsInfinite = true
	m := &reader.Measures[0]
	s := &worstSearch{top: top, sign: 1}
	isLowestFirst, notes := worstEnd(source.Manifest, m, lowest)
	if isLowestFirst {
		s.sign = -1
	}
	passed := 0
	err = source.EachBatch(ctx, func(_ *output.Batch, points []stored.ListedPoint) error {
		err := reader.Read(ctx, source.Requests(points), points, func(w *stored.Request, values [][]float64) {
			label := func(run *WorstRun) {
				run.Study = points[w.Tag].Study.Name
				run.Settings = points[w.Tag].Settings("null")
			}
			for kept := range source.KeptOf(w.Span) {
				s.add(values[0][kept.FirstRep-w.FirstRep:][:kept.Reps], passed+w.Tag, kept.FirstRep, label)
			}
		})
		passed += len(points)
		return err
	})
	return s.runs, append(notes, s.notes(m)...), err
}

// worstEnd says which end of a measure is listed, with a note if a reader could expect the other.
func worstEnd(manifest *output.Manifest, m *stored.Measure, lowest bool) (isLowestFirst bool, notes []string) {
	switch {
	case !m.IsShare():
		return lowest, nil
	case m.Metric.FalseIsTrouble() && lowest:
		return false, []string{fmt.Sprintf("the runs in which %s is true come first, though its false is trouble; "+
			"you may mean to leave out --lowest", m.Name)}
	case lowest || manifest.TrueIsBetter(m.Metric):
		return true, nil
	case m.Metric.TroubleIfTrue != "":
		return false, nil
	}
	return false, []string{fmt.Sprintf("the runs in which %s is true come first; "+
		"if false is the worse value, you may mean --lowest", m.Name)}
}

// A worstSearch keeps the worst runs so far. It also counts the null and the infinite values, which it cannot rank.
type worstSearch struct {
	top  int
	sign float64
	runs []WorstRun

	all, null, infinite int64
	// firstInfinite is an example for the user.
	firstInfinite WorstRun
}

// add takes the values of consecutive reps of a point. Labelling a run is slow, so label is called only for one
// that is kept.
func (s *worstSearch) add(values []float64, point int, firstRep int64, label func(*WorstRun)) {
	s.all += int64(len(values))
	for i, value := range values {
		badness := s.sign * value
		runOf := func() WorstRun {
			return WorstRun{Value: value, Rep: firstRep + int64(i), badness: badness, point: point}
		}
		switch {
		case math.IsNaN(value):
			s.null++
		case math.IsInf(value, 0):
			s.infinite++
			if s.infinite == 1 || worseFirst(runOf(), s.firstInfinite) < 0 {
				s.firstInfinite = runOf()
				label(&s.firstInfinite)
			}
		case len(s.runs) < s.top || badness >= s.runs[s.top-1].badness:
			if place, _ := slices.BinarySearchFunc(s.runs, runOf(), worseFirst); place < s.top {
				s.runs = slices.Insert(s.runs[:min(len(s.runs), s.top-1)], place, runOf())
				label(&s.runs[place])
			}
		}
	}
}

func (s *worstSearch) notes(m *stored.Measure) (notes []string) {
	if s.null > 0 {
		notes = append(notes, fmt.Sprintf("%d of %d runs are passed over, as their %s is null; "+
			"so is an infinite metric or formula, and a ratio whose baseline run is missing or has failed", s.null, s.all, m.Name))
	}
	if s.infinite > 0 {
		example := &s.firstInfinite
		place := strings.Join(append([]string{"study " + example.Study}, example.Settings...), " ")
		notes = append(notes, fmt.Sprintf("%d of %d runs are passed over, as their %s is infinite: "+
			"the baseline's run has 0, and theirs does not. One is %s rep %d",
			s.infinite, s.all, m.Name, place, example.Rep))
	}
	return notes
}
