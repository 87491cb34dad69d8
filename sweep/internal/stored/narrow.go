package stored

import (
	"context"
	"iter"

	"github.com/rtsweep/rtsweep/output"
)

// Bits is a set of small whole numbers. The zero value is empty.
type Bits []uint64

// Add puts a number into the set.
func (b *Bits) Add(number int) {
	for len(*b) <= number/64 {
		*b = append(*b, 0)
	}
	(*b)[number/64] |= 1 << (number % 64)
}

// Has reports whether a number is in the set.
func (b Bits) Has(number int) bool { return number/64 < len(b) && b[number/64]>>(number%64)&1 != 0 }

// A RunSet is some stored runs. It has the rows that they take in each row group, and so needs one bit for a run.
type RunSet map[groupPlace]Bits

type groupPlace struct{ part, group int32 }

// Add adds those runs of a span whose answer is 1, and returns how many they are.
func (s RunSet) Add(span Span, answers []float64) (added int64) {
	place := groupPlace{span.Part, span.Group}
	rows := s[place]
	for i, answer := range answers {
		if answer == 1 {
			rows.Add(int(span.Row) + i)
			added++
		}
	}
	s[place] = rows
	return added
}

// Whole returns the source before any narrowing, which may be the source itself.
func (s *Source) Whole() *Source {
	if s.whole != nil {
		return s.whole
	}
	return s
}

// OnlyPoints returns a source with some rows of the table of points, and with only the spans that belong to them.
// Those are given by their places in [Inventory.Spans]. The manifest must describe the points that are left.
func (s *Source) OnlyPoints(m *output.Manifest, rows, spans Bits) Source {
	inventory := s.Inventory.Only(spans.Has)
	inventory.Failures = s.Inventory.Failures
	return Source{
		Manifest: m, Inventory: inventory, Points: onlyRows(s.Points, rows), whole: s.Whole(), keptRuns: s.keptRuns,
	}
}

func onlyRows(all output.Table, rows Bits) output.Table {
	return output.Table{Columns: all.Columns, Batches: func(yield func(*output.Batch) error) error {
		kept := output.NewBatch(all.Columns)
		passed := 0
		return all.Batches(func(b *output.Batch) error {
			kept.Reset()
			for row := range b.Rows() {
				for column := 0; column < len(b.Columns) && rows.Has(passed+row); column++ {
					kept.Append(column, b.Cell(row, column), 1)
				}
			}
			passed += b.Rows()
			if kept.Rows() == 0 {
				return nil
			}
			return yield(kept)
		})
	}}
}

// KeepRuns narrows the source to some of its runs. Its inventory still lists all runs of its points, so a reader of
// single runs must go through [Source.KeptOf].
func (s *Source) KeepRuns(runs RunSet) { s.keptRuns = runs }

// KeptOf yields the stretches of some spans that the source keeps. Unless it is narrowed to single runs, those are
// the spans themselves.
func (s *Source) KeptOf(spans ...Span) iter.Seq[Span] {
	return func(yield func(Span) bool) {
		for _, span := range spans {
			if s.keptRuns == nil && !yield(span) || s.keptRuns != nil && !s.keptRuns.eachStretch(span, yield) {
				return
			}
		}
	}
}

// eachStretch yields each stretch of consecutive runs that a span has in the set. It returns false if yield does.
func (s RunSet) eachStretch(span Span, yield func(Span) bool) bool {
	rows := s[groupPlace{span.Part, span.Group}]
	end := int(span.Row) + int(span.Reps)
	for row := int(span.Row); row < end; row++ {
		first := row
		for row < end && rows.Has(row) {
			row++
		}
		stretch := span
		stretch.FirstRep += int64(first) - int64(span.Row)
		stretch.Reps = int64(row - first)
		stretch.Row = int32(first)
		if stretch.Reps > 0 && !yield(stretch) {
			return false
		}
	}
	return true
}

// EachKeptSpan calls visit for the stored runs that the source keeps, in the order of the points and then of the
// reps. It reads no run, and holds no list of them.
func (s *Source) EachKeptSpan(ctx context.Context, visit func(*ListedPoint, Span) error) error {
	return s.EachPoint(ctx, func(point *ListedPoint) error {
		for span := range s.KeptOf(s.Inventory.Of(point.ID)...) {
			if err := visit(point, span); err != nil {
				return err
			}
		}
		return nil
	})
}

// Renumber returns an entry for each point of a study in the whole source. That is its index among the study's points
// in this source, or -1.
func (s *Source) Renumber(ctx context.Context, study string) (indexes []int, err error) {
	var kept []output.PointID
	err = s.EachPoint(ctx, func(point *ListedPoint) error {
		if point.Study.Name == study {
			kept = append(kept, point.ID)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	next := 0
	err = s.Whole().EachPoint(ctx, func(point *ListedPoint) error {
		switch {
		case point.Study.Name != study:
		case next < len(kept) && kept[next] == point.ID:
			indexes = append(indexes, next)
			next++
		default:
			indexes = append(indexes, -1)
		}
		return nil
	})
	return indexes, err
}
