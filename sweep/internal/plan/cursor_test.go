package plan

import (
	"slices"
	"testing"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/model"
)

// plainEntries plans a spec with no filter in the plainest way: each point is filled, resolved and identified anew.
func plainEntries(t *testing.T, p *Plan) (entries []Entry, studies []*Study) {
	t.Helper()
	seen := map[output.PointID]bool{}
	for _, s := range p.Studies {
		for place := range s.size {
			point := &model.Point{Catalog: p.Catalog}
			s.fill(point, place)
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
		// So many draws are computed as they are needed.
		"sample: {points: 66000, params: {size: [14, 900], method: [a, b, c], gain: [0, 1]}}",
	} {
		p := parse(t, spec)
		entries, studies := plainEntries(t, p)
		if !slices.Equal(p.Entries, entries) {
			t.Fatalf("the entries differ for %s", spec)
		}
		for i, e := range entries {
			if p.IndexOf(e.ID) != i || p.StudyOf(i) != studies[i] {
				t.Fatalf("point %d is not found where it is, for %s", i, spec)
			}
		}
	}
}
