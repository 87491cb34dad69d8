package stored

import (
	"cmp"
	"context"
	"errors"
	"io/fs"
	"slices"

	"github.com/rtsweep/rtsweep/output"
)

// Failures lists the runs that have failed, and that have no row.
//
// A sweep only ever adds files to failures/, so that a kill at any moment loses nothing. The records that no longer
// hold are left out here, when the files are read:
//
//	run    records in failures/      has a row   is listed
//	A 3    attempts 1                no          yes
//	A 7    attempts 1, attempts 2    no          once, with 2 attempts
//	B 0    attempts 1                yes         no
//
// [TidyFailures] then rewrites the files without them, for readers such as pandas.
type Failures struct {
	// Inventory has a span of one rep for each failed run. Its parts are the files of failures/.
	*Inventory
	// attempts is in the order of the spans.
	attempts []int64
	// stale counts the records that no longer hold.
	stale int
}

type failureRecord struct {
	Span
	attempts int64
}

// readFailureRecords returns the files of failures/, and all their records. It passes over a damaged file, whose
// runs then merely count as missing.
func readFailureRecords(folder output.Folder) (parts []*output.Part, records []failureRecord, err error) {
	if parts, _, err = folder.AnnexParts(output.Failures); err != nil {
		return nil, nil, err
	}
	for i, part := range parts {
		attempts := output.NewBatch(part.Columns[len(part.Columns)-1:])
		groups := make([]int, len(part.Groups))
		for group := range groups {
			groups[group] = group
		}
		err := folder.Read(part, groups, attempts, func(group int) error {
			for row, span := range part.Groups[group][:min(len(part.Groups[group]), len(attempts.Numbers[0]))] {
				place := Span{span, int32(i), int32(group), int32(row)}
				records = append(records, failureRecord{place, int64(attempts.Numbers[0][row])})
			}
			return nil
		})
		if err != nil {
			return nil, nil, err
		}
	}
	return parts, records, nil
}

// maxRaces limits how often we start again because another process has tidied the failures while we read them.
const maxRaces = 10

// takeFailures lists the failed runs among those that an inventory of rows lacks.
func takeFailures(rows *Inventory) (*Failures, error) {
	parts, records, err := readFailureRecords(rows.Folder)
	for race := 0; errors.Is(err, fs.ErrNotExist) && race < maxRaces; race++ {
		parts, records, err = readFailureRecords(rows.Folder)
	}
	if err != nil {
		return nil, err
	}
	// Attempts add up from one sweep to the next, so the latest record of a run has the most.
	slices.SortFunc(records, func(a, b failureRecord) int {
		return cmp.Or(byRun(a.Span, b.Span), cmp.Compare(b.attempts, a.attempts), ByLocation(a.Span, b.Span))
	})
	f := &Failures{Inventory: &Inventory{Folder: rows.Folder, Parts: parts}}
	for i, record := range records {
		isOlder := i > 0 && byRun(records[i-1].Span, record.Span) == 0
		if isOlder || rows.Has(record.Point, record.FirstRep) {
			f.stale++
			continue
		}
		f.Spans = append(f.Spans, record.Span)
		f.attempts = append(f.attempts, record.attempts)
	}
	return f, nil
}

// FailedOf returns the failed runs of a point, with a span for each. It leaves out the reps that the point's study
// does not have.
func (s *Inventory) FailedOf(point *ListedPoint) []Span {
	if s.Failures == nil || len(s.Failures.Spans) == 0 {
		return nil
	}
	return s.Failures.Clip(point.ID, 0, point.Study.MostReps())
}

// Attempts returns how often a run has been tried so far. That is 0 unless it is listed.
func (f *Failures) Attempts(id output.PointID, rep int64) int64 {
	if f == nil {
		return 0
	}
	place, isListed := slices.BinarySearchFunc(f.Spans, Span{Span: output.Span{Point: id, FirstRep: rep}}, byRun)
	if !isListed {
		return 0
	}
	return f.attempts[place]
}

// WithFailed returns an inventory in which some failed runs count as if they were stored. It tells which runs are
// left to try, and cannot be read from.
func (s *Inventory) WithFailed(counts func(output.Span) bool) *Inventory {
	if s.Failures == nil {
		return s
	}
	failed := s.Failures.Only(func(place int) bool { return counts(s.Failures.Spans[place].Span) })
	if len(failed.Spans) == 0 {
		return s
	}
	spans := slices.Concat(s.Spans, failed.Spans)
	slices.SortFunc(spans, byRun)
	return &Inventory{Spans: spans}
}

// EverySpan makes [Inventory.WithFailed] and [TidyFailures] take all failed runs.
func EverySpan(output.Span) bool { return true }

// TidyFailures rewrites failures/ without the records that no longer hold, and without the runs for which keep is
// false. It writes nothing if there are no such records.
//
// Any number of processes may do so at once. Each stores its new file before it removes the files that it has read,
// so the worst outcome is a record that stands twice until the next time.
func TidyFailures(ctx context.Context, rows *Inventory, keep func(output.Span) bool) error {
	f := rows.Failures
	kept := f.Only(func(place int) bool { return keep(f.Spans[place].Span) })
	if f.stale == 0 && len(kept.Spans) == len(f.Spans) {
		return nil
	}
	if len(kept.Spans) > 0 {
		columns := f.Parts[kept.Spans[0].Part].Columns
		err := rows.Folder.WriteAnnex(output.Failures, output.NewAnnexName(), columns,
			func(write output.GroupWriter) error { return kept.EachGroup(ctx, columns, write) })
		if errors.Is(err, fs.ErrNotExist) {
			return nil // another process was quicker
		}
		if err != nil {
			return err
		}
	}
	for _, part := range f.Parts {
		if err := rows.Folder.RemoveAnnexPart(output.Failures, part); err != nil {
			return err
		}
	}
	return nil
}
