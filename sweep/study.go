package sweep

import (
	"cmp"
	"maps"
	"slices"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/rng"
)

// A study is one grid, with all the keys that apply to it.
type study struct {
	name       string
	at         place
	seed, reps int64
	seeding    string
	baseline   map[int]*value
	axes       map[int]*axis
	zips       []zip
	where      *filter
	sample     *sample

	// The grid: fixed holds what does not vary. The axes of a dimension move
	// together, and the last dimension moves fastest.
	fixed      []*value
	dimensions [][]*axis
	size       int
	// salt starts the ids of the points.
	salt [2]uint64
}

type zip struct {
	at     place
	params []int
}

func (s *study) samples(param int) bool {
	return s.sample != nil && slices.ContainsFunc(s.sample.params, func(p sampled) bool { return p.param == param })
}

func (s *study) stopSampling(param int) {
	if !s.samples(param) {
		return
	}
	rest := *s.sample // other studies may share it
	rest.params = slices.DeleteFunc(slices.Clone(rest.params), func(p sampled) bool { return p.param == param })
	if s.sample = &rest; len(rest.params) == 0 {
		s.sample = nil
	}
}

func (s *study) override(last *study) {
	if last.seed >= 0 {
		s.seed = last.seed
	}
	s.reps, s.seeding = cmp.Or(last.reps, s.reps), cmp.Or(last.seeding, s.seeding)
	var zips []zip
	for _, z := range s.zips {
		// A parameter that is set to one value no longer moves with the others.
		z.params = slices.DeleteFunc(slices.Clone(z.params), func(param int) bool { return last.axes[param] != nil && last.axes[param].size == 1 })
		if len(z.params) > 1 {
			zips = append(zips, z)
		}
	}
	s.zips = zips
	for param, a := range last.axes {
		s.stopSampling(param)
		s.axes[param] = a
	}
}

// arrange builds the grid. Treatments move fastest, so that points with one
// workload are neighbours. The order in the spec plays no part.
func (s *study) arrange(c *catalog) error {
	maps.DeleteFunc(s.axes, func(param int, _ *axis) bool { return s.samples(param) })
	loose := maps.Clone(s.axes)
	for _, z := range s.zips {
		var dimension []*axis
		for _, param := range z.params {
			a := s.axes[param]
			if a == nil {
				return z.at.errorf("zip names %s, which has no values under params in study %s", c.names[param], s.name)
			}
			if dimension = append(dimension, a); a.size != dimension[0].size {
				return z.at.errorf("zip needs equal lengths, but %s has %d values and %s has %d",
					c.names[dimension[0].param], dimension[0].size, c.names[param], a.size)
			}
			delete(loose, param)
		}
		s.dimensions = append(s.dimensions, dimension)
	}
	s.fixed = slices.Clone(c.defaults)
	for param, a := range loose {
		if s.fixed[param] = a.value(0); a.size > 1 {
			s.dimensions = append(s.dimensions, []*axis{a})
		}
	}
	for i, dimension := range s.dimensions {
		s.dimensions[i] = c.sorted(dimension)
	}
	if s.sample != nil {
		s.dimensions = append(s.dimensions, s.sample.axes(c, s.seed))
	}
	rank := func(dimension []*axis) int {
		if slices.ContainsFunc(dimension, func(a *axis) bool { return !c.params[a.param].Treatment }) {
			return dimension[0].param
		}
		return 2*len(c.params) - dimension[0].param
	}
	slices.SortFunc(s.dimensions, func(a, b []*axis) int { return rank(a) - rank(b) })

	s.size = 1
	for _, dimension := range s.dimensions {
		if dimension[0].size > maxPoints/s.size {
			return dimension[0].at.errorf("study %s is past the limit of 10^7 points", s.name)
		}
		s.size *= dimension[0].size
	}
	for lane := range s.salt {
		s.salt[lane] = rng.DeriveText(rng.DeriveText(rng.Derive(uint64(lane), uint64(s.seed)), s.seeding), s.name)
	}
	return nil
}

// sorted returns axes that move together, with their values in rising order.
func (c *catalog) sorted(dimension []*axis) []*axis {
	if dimension[0].rising {
		return dimension
	}
	order := make([]int, dimension[0].size)
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(i, k int) (difference int) {
		for _, a := range dimension {
			difference = cmp.Or(difference, c.compare(a.param, a.value(i), a.value(k)))
		}
		return difference
	})
	sorted := make([]*axis, len(dimension))
	for i, a := range dimension {
		sorted[i] = &axis{param: a.param, at: a.at, size: a.size, value: func(i int) *value { return a.value(order[i]) }}
	}
	return sorted
}

// compare puts a value that was left to default first, then words as declared, then the rest.
func (c *catalog) compare(param int, a, b *value) int {
	rank := func(v *value) int {
		switch words := c.params[param].Words; {
		case v.at == "":
			return -1
		case slices.Contains(words, v.Text):
			return slices.Index(words, v.Text)
		default:
			return len(words)
		}
	}
	return cmp.Or(rank(a)-rank(b), cmp.Compare(a.Number, b.Number), cmp.Compare(a.Text, b.Text))
}

// fill makes p the point with an index in the grid, not yet resolved.
func (s *study) fill(p *Point, index int) {
	p.study, p.values = s, append(p.values[:0], s.fixed...)
	for _, dimension := range slices.Backward(s.dimensions) {
		size := dimension[0].size
		for _, a := range dimension {
			p.values[a.param] = a.value(index % size)
		}
		index /= size
	}
}

// json returns the study as a spec that leaves nothing to inherit.
func (s *study) json(c *catalog) object {
	o := object{{"seed", s.seed}, {"reps", s.reps}, {"seeding", s.seeding}}
	baseline, params := object{}, object{}
	for param, name := range c.names {
		if v := s.baseline[param]; v != nil {
			baseline = append(baseline, member{name, c.jsonOf(param, v)})
		}
		if a := s.axes[param]; a != nil {
			params = append(params, member{name, a.json})
		}
	}
	if len(baseline) > 0 {
		o = append(o, member{"baseline", baseline})
	}
	o = append(o, member{"params", params})
	var zips [][]string
	for _, z := range s.zips {
		zips = append(zips, c.namesOf(z.params))
	}
	if zips != nil {
		o = append(o, member{"zip", zips})
	}
	if s.sample != nil {
		o = append(o, member{"sample", s.sample.json(c)})
	}
	if s.where != nil {
		o = append(o, member{"where", s.where.text})
	}
	return o
}

func (c *catalog) namesOf(params []int) (names []string) {
	for _, param := range params {
		names = append(names, c.names[param])
	}
	return names
}

// describe returns the study's entry in a manifest.
func (s *study) describe(c *catalog, points int) output.Study {
	d := output.Study{Name: s.name, Seed: s.seed, Seeding: s.seeding, Reps: s.reps, Points: int64(points), Baseline: map[string]string{}}
	for param, v := range s.baseline {
		d.Baseline[c.names[param]] = c.format(param, v)
	}
	for _, dimension := range s.dimensions {
		var names []string
		for _, a := range dimension {
			names = append(names, c.names[a.param])
		}
		if s.samples(dimension[0].param) {
			d.Sampled = names
		} else {
			d.Varied = append(d.Varied, names)
		}
	}
	return d
}
