package execute

import (
	"cmp"
	"maps"
	"slices"

	"github.com/rtsweep/rtsweep/sweep/internal/model"
	"github.com/rtsweep/rtsweep/sweep/internal/plan"
	"github.com/rtsweep/rtsweep/sweep/internal/stored"
)

// A subject is something whose behaviour can change while its name stays the same: a word such as policy=edf, or
// the reading of an input file. The zero value stands for the model as a whole.
type subject struct {
	setting string
	isFile  bool
	// given is true if the user chose the setting, and false for a default.
	given bool
}

// subjectsOf appends the subjects of a point to a list.
func subjectsOf(subjects []subject, p *plan.Point) []subject {
	for param, v := range p.Values {
		declared := &p.Catalog.Params[param]
		isWord := declared.Type == model.Text && v.Text != "" && (len(declared.Words) > 0 || hasFewWords(p, param))
		if v.File != nil || isWord {
			subjects = append(subjects, subject{declared.Name + "=" + v.Text, v.File != nil, v.Given()})
		}
	}
	return append(subjects, subject{})
}

// hasFewWords reports whether a text parameter of a command has so few values that each can be replayed. A command
// declares no words, but such values most likely choose between parts of its code.
func hasFewWords(p *plan.Point, param int) bool {
	const few = 8
	return p.Catalog.Command != nil && p.Study.Params[param] != nil && p.Study.Params[param].Size() <= few
}

// A witness is a stored run that is replayed to check the subjects of its point.
type witness struct {
	// Tag is the index of the point.
	stored.Request
	seconds float64
	// first is true for the first witness of a subject, and ofFile if that subject is a file.
	first, ofFile bool
}

// candidates are the three points from which a subject's witnesses are taken. Ids are hashes, so the first and the
// last point by id are as good as two drawn at random.
type candidates struct{ cheapest, first, last int }

// witnesses chooses the runs to replay. First comes the cheapest run of each subject, and one run may serve several
// subjects. Then come two more runs for each word, to catch an edit that affects only some points.
func witnesses(p *plan.Plan, inventory *stored.Inventory) (all []witness) {
	bySubject := findCandidates(p, inventory, subjectsOf)
	covered := map[subject]bool{}
	taken := map[stored.Request]bool{}
	var more []witness
	add := func(to *[]witness, w witness) {
		if !taken[w.Request] {
			taken[w.Request] = true
			*to = append(*to, w)
		}
	}
	for _, s := range slices.SortedFunc(maps.Keys(bySubject), wordsFirst) {
		if covered[s] {
			continue
		}
		c := bySubject[s]
		w := newWitness(p, inventory, c.cheapest, 0)
		w.first, w.ofFile = true, s.isFile
		add(&all, w)
		for _, also := range subjectsOf(nil, p.AsWritten(c.cheapest, new(plan.Point))) {
			covered[also] = true
		}
		if !s.isFile {
			add(&more, newWitness(p, inventory, c.first, 0.5))
			add(&more, newWitness(p, inventory, c.last, 1))
		}
	}
	return append(all, more...)
}

// wordsFirst puts the words that the user gave first, then the default words, and then the files.
func wordsFirst(a, b subject) int {
	rank := func(s subject) int {
		switch {
		case s.isFile:
			return 2
		case s.given:
			return 0
		}
		return 1
	}
	return cmp.Or(rank(a)-rank(b), cmp.Compare(a.setting, b.setting))
}

// findCandidates returns the candidates of each key, such as each subject. The function keysOf appends the keys of
// a point to a list.
func findCandidates[K comparable](p *plan.Plan, inventory *stored.Inventory,
	keysOf func([]K, *plan.Point) []K) map[K]*candidates {
	byKey := map[K]*candidates{}
	var point plan.Point
	var keys []K
	for spans := range inventory.Points() {
		index := p.IndexOf(spans[0].Point)
		keys = keysOf(keys[:0], p.AsWritten(index, &point))
		for _, key := range keys {
			c := byKey[key]
			if c == nil {
				c = &candidates{cheapest: index, first: index}
				byKey[key] = c
			}
			c.last = index
			if p.Entries[index].Seconds < p.Entries[c.cheapest].Seconds {
				c.cheapest = index
			}
		}
	}
	return byKey
}

// newWitness returns the run that lies a share of the way through the stored runs of a point.
func newWitness(p *plan.Plan, inventory *stored.Inventory, index int, share float64) witness {
	spans := inventory.Of(p.Entries[index].ID)
	span := spans[int(share*float64(len(spans)-1))]
	rep := span.FirstRep + int64(share*float64(span.Reps-1))
	run := stored.Request{Span: inventory.Clip(span.Point, rep, rep+1)[0], Tag: index}
	return witness{Request: run, seconds: float64(p.Entries[index].Seconds)}
}
