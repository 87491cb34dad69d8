package plan

import (
	"slices"
	"testing"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/model"
)

// plainEntries plans a spec in the plainest way: each point is filled, filtered, resolved and identified anew.
func plainEntries(t *testing.T, p *Plan) (entries []Entry, studies []*Study) {
	t.Helper()
	seen := map[output.PointID]bool{}
	for _, s := range p.Studies {
		for place := range s.size {
			point := &model.Point{Catalog: p.Catalog}
			s.fill(point, place)
			if s.Where != nil {
				keep, err := s.Where.NewEvaluator(1).Keeps(point)
				if must(t, err); !keep {
					continue
				}
			}
			seconds, err := s.Derived.Resolve(point)
			must(t, err)
			if id, workload := point.Identify(s.salt); !seen[id] {
				seen[id] = true
				entries = append(entries, Entry{id, workload, float32(seconds), int32(place)})
				studies = append(studies, s)
			}
		}
	}
	return entries, studies
}

func TestCursorsAndLanesGiveThePlainEntries(t *testing.T) {
	for _, spec := range []string{
		"params: {method: [a, b, c], gain: [1, 2], rate: [auto, 0.5, 2], size: {from: 14, to: 600, step: 1}}",
		"params: {method: [a, b], size: {from: 14, to: 200, step: 1}, menu: [[1], [2, 3]]}\n" +
			"derive: {gain: floor(size / 7), rate: gain / 3}",
		"params: {size: [2, 3, 4], rate: [1, 1, 2], gain: [1, 2, 3]}\nzip: [[size, rate]]\n" +
			"studies: {x: {params: {method: [a, b]}}, y: null, z: {params: {method: c}}}",
		"params: {method: [a, b, c], gain: [1, 2], size: {from: 11, to: 90, step: 1}}\n" +
			"where: size != 13 and (size % 3 > 0 or method == 'c')\nbaseline: {method: b}",
		"params: {method: [a, b], size: {from: 14, to: 90, step: 1}, gain: [1, 2]}\nzip: [[method, gain]]\n" +
			"derive: {rate: size / 8}\nbaseline: {size: 20, gain: 2}",
		// So many draws are computed as they are needed.
		"sample: {points: 66000, params: {size: [14, 900], method: [a, b, c], gain: [0, 1]}}",
	} {
		p := parse(t, spec)
		entries, studies := plainEntries(t, p)
		if !slices.Equal(p.Entries, entries) {
			t.Fatalf("the entries differ for %s", spec)
		}
		w := &walker{plan: p}
		for i, e := range entries {
			checkWalker(t, w, i)
			if p.IndexOf(e.ID) != i || p.StudyOf(i) != studies[i] {
				t.Fatalf("point %d is not found where it is, for %s", i, spec)
			}
		}
	}
}

func checkWalker(t *testing.T, w *walker, index int) {
	same := func(a, b *model.Value) bool { return model.SameCell(a.Cell, b.Cell) && a.At == b.At }
	written, resolved := w.moveTo(index)
	want := w.plan.Point(index)
	if !slices.EqualFunc(resolved.Values, want.Values, same) ||
		!slices.EqualFunc(written.Values, w.plan.AsWritten(index, new(Point)).Values, same) {
		t.Fatalf("point %d is {%s}, resolved to {%s}; want {%s}", index, written, resolved, want)
	}
	id, hasOne := w.baselineOf(resolved)
	if wantID, lack := w.plan.BaselineOf(want); hasOne != (lack == "") || hasOne && id != wantID {
		t.Fatalf("the baseline of {%s} is %s, %t; want %s, %q", want, id, hasOne, wantID, lack)
	}
}
