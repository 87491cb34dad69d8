package query

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/rng"
	"github.com/rtsweep/rtsweep/sweep/internal/stored"
)

// grid returns the indices of a full grid, in which all values of a parameter count as equally likely. For the
// intervals it adds noise to each mean, as much as its own interval allows.
func (f *effectFinder) grid(l *layout) []Effect {
	var own, others [][]int
	for i := range l.dimensions {
		own = append(own, l.along(i))
		others = append(others, l.across(i))
	}
	cells := upTo(len(l.cells))
	means := make([]float64, len(f.Points))
	values := make([]float64, len(cells))
	return estimate(f.Study.Name, f.names(), nil, func(stream *rng.Stream) (indices [][2]float64) {
		for i, p := range f.Points {
			means[i] = p.Mean
			if stream != nil {
				means[i] += float64(p.HalfWidth / 1.96 * stream.Normal())
			}
		}
		for i, c := range l.cells {
			values[i] = means[c.point]
		}
		for i := range l.dimensions {
			first, levels, _ := explained(values, own[i], cells)
			rest, _, _ := explained(values, others[i], cells)
			if levels < 2 {
				first, rest = math.NaN(), math.NaN()
			}
			indices = append(indices, [2]float64{first, max(0, 1-rest)})
		}
		return indices
	})
}

// sampled returns the first-order indices of a sample, given the mean in each cell. It sorts each parameter's
// values into bins, and finds the share of the variance between the bins. Bins would explain some of the variance
// even of pure noise, so that much is subtracted.
func (f *effectFinder) sampled(l *layout, means []float64) []Effect {
	var levels [][]int
	for i := range f.Study.Varied {
		levels = append(levels, l.along(i))
	}
	for i := range f.Study.Sampled {
		levels = append(levels, f.binsOf(l, i))
	}
	names := f.names()
	cells := upTo(len(l.cells))
	for i, name := range names {
		if levels[i] == nil {
			f.note("%s has no index, as it does not apply to all points", name)
			levels[i] = make([]int, len(cells))
		} else if _, bins, n := explained(means, levels[i], cells); bins > 1 && n <= 2*bins {
			f.note("%s has no index, as %.0f points are too few for one", name, n)
		} else if bins < 2 && i >= len(f.Study.Varied) {
			f.note("%s has no index, as all points have the same value of it", name)
		}
	}
	return estimate(f.Study.Name, names, nil, func(stream *rng.Stream) (indices [][2]float64) {
		chosen, noise := cells, 1.0
		if stream != nil {
			// A resample has its own noise on top of the sample's.
			chosen, noise = resample(cells, stream), 2
		}
		for i := range names {
			share, bins, n := explained(means, levels[i], chosen)
			first := 1 - (1-share)*(n-1)/(n-1-float64(noise*(bins-1)))
			if bins < 2 || n <= 2*bins {
				first = math.NaN()
			}
			indices = append(indices, [2]float64{first, math.NaN()})
		}
		return indices
	})
}

// binsFor returns the number of bins, which grows with the cube root of the points. More bins follow a curve
// better, but add noise.
func binsFor(points int) (bins int) {
	for bins = 2; bins*bins*bins < 2*points; {
		bins++
	}
	return bins
}

func resample(points []int, stream *rng.Stream) []int {
	chosen := make([]int, len(points))
	for i := range chosen {
		chosen[i] = points[stream.IntN(len(points))]
	}
	return chosen
}

// binsOf returns each cell's bin for a sampled parameter. The bins hold about equally many cells, unless the
// parameter has so few values that each gets its own. It returns nil if the parameter is null in some cells, since
// a bin of nulls would get the credit for whatever made them null.
func (f *effectFinder) binsOf(l *layout, param int) []int {
	last := len(l.dimensions) - 1
	sample := &l.dimensions[last]
	column := f.Table.Index(f.Study.Sampled[param])
	draws := l.along(last)
	known := map[string]int{}
	levels := make([]int, len(draws))
	for i, draw := range draws {
		value := sample.levels[draw][param]
		if value == "" {
			return nil
		}
		if _, seen := known[value]; !seen {
			known[value] = len(known)
		}
		levels[i] = known[value]
	}
	bins := binsFor(len(draws))
	if len(known) <= bins || f.Table.Numbers[column] == nil {
		return levels
	}
	numbers := make([]float64, len(draws))
	for i, draw := range draws {
		numbers[i] = f.Table.Numbers[column][sample.rows[draw]]
	}
	sorted := slices.Sorted(slices.Values(numbers))
	for i, number := range numbers {
		rank, _ := slices.BinarySearch(sorted, number)
		levels[i] = rank * bins / len(sorted)
	}
	return levels
}

// pointsByPlace returns the point at each place of the study's grid, or -1.
func (d *StudyMeans) pointsByPlace() []int {
	if d.Renumbered == nil {
		return pointsOfDesign(d.Study.Design, len(d.Rows))
	}
	points := pointsOfDesign(d.Study.Design, len(d.Renumbered))
	for place, point := range points {
		if point >= 0 {
			points[place] = d.Renumbered[point]
		}
	}
	return points
}

// pointsOfDesign is pointsByPlace for a whole study with so many points.
func pointsOfDesign(design *output.Design, count int) (points []int) {
	next := 0
	for repeat := range strings.FieldsSeq(design.Repeats) {
		var place, point int
		_, _ = fmt.Sscanf(repeat, "%d:%d", &place, &point) // the planner wrote it
		for ; len(points) < place && next < count; next++ {
			points = append(points, next)
		}
		points = append(points, min(point, count-1))
	}
	for ; next < count; next++ {
		points = append(points, next)
	}
	return points
}

// saltelli gives the indices for each combination of the parameters that are not sampled.
func (f *effectFinder) saltelli() (effects []Effect) {
	points := f.pointsByPlace()
	design := f.Study.Design
	draws := len(f.Study.Sampled) + 2
	block := cmp.Or(design.Samples*draws*design.Stride, 1)
	for group := range len(points) / block * design.Stride {
		first := group/design.Stride*block + group%design.Stride
		own := make([]int, design.Samples*draws)
		for i := range own {
			own[i] = points[first+i*design.Stride]
		}
		effects = append(effects, f.saltelliOf(own)...)
	}
	return effects
}

// saltelliOf returns the indices for one such combination. It is given the point of each draw, or -1 for a draw
// that the filter dropped.
func (f *effectFinder) saltelliOf(points []int) []Effect {
	counts := func(point int) bool { return point >= 0 && !f.Points[point].IsBaseline }
	example := slices.IndexFunc(points, counts)
	if example < 0 {
		return nil
	}
	crossed := *f.Study
	crossed.Sampled = nil
	at := stored.Settings(&crossed, f.Table, f.Rows[points[example]], "")
	place := ""
	if at != nil {
		place = "at " + strings.Join(at, " ") + ", "
	}
	var means []float64
	for _, point := range points {
		if point >= 0 && !f.lacksMean(point) {
			means = append(means, f.Points[point].Mean)
		}
	}
	if len(means) < len(points) {
		// Using only the complete samples would not help. They cover an odd region, in which the parameters are not
		// independent.
		cause := "have no value"
		if slices.Contains(points, -1) {
			cause = "are left out by where, or have no value"
		}
		f.note("%sno index is given, as %d of the %d draws %s", place, len(points)-len(means), len(points), cause)
		return f.withheld(f.Study.Sampled, at)
	}
	params := len(f.Study.Sampled)
	samples := slices.Collect(slices.Chunk(means, params+2))
	if math.IsNaN(saltelliIndices(samples, params, nil)[0][0]) {
		f.note("%s%s is the same in all samples, so there is no variance to explain", place, f.Measure)
		return nil
	}
	return estimate(f.Study.Name, f.Study.Sampled, at, func(stream *rng.Stream) [][2]float64 {
		return saltelliIndices(samples, params, stream)
	})
}

// saltelliIndices is the estimator for a Saltelli design. Each base sample has the values at A, at B, and then at A
// with each parameter in turn taken from B.
func saltelliIndices(samples [][]float64, params int, stream *rng.Stream) [][2]float64 {
	chosen := slices.Clone(samples)
	for i := 0; stream != nil && i < len(chosen); i++ {
		chosen[i] = samples[stream.IntN(len(samples))]
	}
	var mean, squares float64
	for _, v := range chosen {
		mean += (v[0] + v[1]) / float64(2*len(chosen))
	}
	indices := make([][2]float64, params)
	for _, v := range chosen {
		a, b := v[0]-mean, v[1]-mean
		squares += float64((float64(a*a) + float64(b*b)) / 2)
		for i := range indices {
			change := v[2+i] - v[0]
			indices[i][0] += float64(b * change)
			indices[i][1] += float64(change * change / 2)
		}
	}
	if squares <= 1e-20*mean*mean*float64(len(chosen)) {
		squares = math.NaN() // only rounding varies
	}
	for i := range indices {
		indices[i][0] /= squares
		indices[i][1] /= squares
	}
	return indices
}
