package plan

import (
	"cmp"
	"maps"
	"slices"

	"github.com/rtsweep/rtsweep/rng"
	"github.com/rtsweep/rtsweep/sweep/internal/model"
	"github.com/rtsweep/rtsweep/sweep/internal/spec"
)

// A Study is a spec's study, laid out as a grid.
type Study struct {
	*spec.Study
	// Its points have the indexes from First up to End.
	First, End int

	// fixed has, by parameter, the values that a point starts from. The dimensions overwrite those that vary, and
	// the last dimension moves fastest.
	fixed      []*model.Value
	dimensions []dimension
	size       int
	// salt is added to the id of each point. It depends on the study's name, seed and seeding.
	salt [2]uint64
}

// A dimension is one axis, or several that move together.
type dimension []*axis

// newStudy builds the grid of a study. Treatments move fastest, so that points with the same workload are
// neighbours. The order of keys and values in the spec does not matter.
func newStudy(c *model.Catalog, written *spec.Study) *Study {
	s := &Study{Study: written, fixed: slices.Clone(c.Defaults), size: 1}
	loose := maps.Clone(s.Params)
	for _, z := range s.Zips {
		var together dimension
		for _, param := range z.Params {
			together = append(together, newAxis(c, s.Params[param]))
			delete(loose, param)
		}
		s.dimensions = append(s.dimensions, together.sorted(c))
	}
	for param, a := range loose {
		s.fixed[param] = a.First(c)
		if a.Size() > 1 {
			s.dimensions = append(s.dimensions, dimension{newAxis(c, a)}.sorted(c))
		}
	}
	if s.Sample != nil {
		s.dimensions = append(s.dimensions, sampleAxes(c, s.Sample, s.Seed))
	}
	slices.SortFunc(s.dimensions, func(a, b dimension) int { return a.rank(c) - b.rank(c) })
	for _, d := range s.dimensions {
		s.size *= d[0].size
	}
	for lane := range s.salt {
		salt := rng.Derive(uint64(lane), uint64(s.Seed))
		salt = rng.DeriveText(salt, s.Seeding)
		s.salt[lane] = rng.DeriveText(salt, s.Name)
	}
	return s
}

// rank orders the dimensions. Those that shape the workload come first, in the order of their declaration. The
// treatments follow in reverse order.
func (d dimension) rank(c *model.Catalog) int {
	if slices.ContainsFunc(d, func(a *axis) bool { return !c.Params[a.param].Treatment }) {
		return d[0].param
	}
	return 2*len(c.Params) - d[0].param
}

// sorted returns the dimension with its values in rising order.
func (d dimension) sorted(c *model.Catalog) dimension {
	if d[0].number != nil {
		return d // a range rises already
	}
	order := make([]int, d[0].size)
	for i := range order {
		order[i] = i
	}
	for _, a := range d {
		a.remember(c)
	}
	slices.SortStableFunc(order, func(i, k int) (difference int) {
		for _, a := range d {
			difference = cmp.Or(difference, c.Compare(a.param, a.values[i], a.values[k]))
		}
		return difference
	})
	sorted := make(dimension, len(d))
	for k, a := range d {
		sorted[k] = &axis{param: a.param, size: a.size, values: make([]*model.Value, a.size)}
		for i, from := range order {
			sorted[k].values[i] = a.values[from]
		}
	}
	return sorted
}

// followersOf returns the derived parameters that move with one dimension and no other, as if they were zipped
// with it.
func (s *Study) followersOf(d dimension) (followers []int) {
	isOutside := func(param int) bool {
		return !slices.ContainsFunc(d, func(a *axis) bool { return a.param == param })
	}
	for _, derived := range s.Derived {
		varied := slices.DeleteFunc(s.Derived.Roots(derived.Param), func(root int) bool { return !s.varies(root) })
		if len(varied) > 0 && !slices.ContainsFunc(varied, isOutside) {
			followers = append(followers, derived.Param)
		}
	}
	slices.Sort(followers)
	return followers
}

// fill gives a point the values at a place in the grid. It does not resolve the point.
func (s *Study) fill(p *model.Point, index int) {
	p.At = s.At
	p.StudyName = s.Name
	p.Values = append(p.Values[:0], s.fixed...)
	for _, d := range slices.Backward(s.dimensions) {
		size := d[0].size
		for _, a := range d {
			a.set(p, index%size)
		}
		index /= size
	}
	s.Derived.Apply(p)
}

// seedFor returns the seed of one run.
func (s *Study) seedFor(workload uint64, rep int64) uint64 {
	seed := rng.Derive(uint64(s.Seed), uint64(rep))
	if s.Seeding == spec.Independent {
		seed = rng.Derive(seed, workload)
	}
	return seed
}
