// Package effects says which parameters matter: their Sobol indices, from the means of a study's points.
//
// A parameter's first-order index is the share of the variance that it explains alone. Its
// total index is the share that would be left if all others were fixed.
//
//	design      first                     total    the interval covers
//	a grid      exact                     exact    the noise of the means
//	saltelli    Saltelli (2010)           Jansen   the choice of base samples
//	a sample    from bins of its values   none     the choice of points
package effects

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/rng"
)

// An Effect is that of a parameter, or of several that move together. What a design cannot give is NaN.
type Effect struct {
	Study, Param string
	// At lists the other parameters' values, where the indices are for one combination of them.
	At                                 []string
	First, FirstCI95, Total, TotalCI95 float64
}

// Data is the points of one study, in their order.
type Data struct {
	Study *output.Study
	// Table has the parameters by name, and Rows says which of its rows are the study's.
	Table *output.Batch
	Rows  []int
	// These are by place in Rows. A point that is left out has the mean NaN.
	Means, HalfWidths []float64
}

// resamples is the size of the bootstrap.
const resamples = 200

// Find returns the effects of a study, the largest first.
func Find(d *Data) (all []Effect) {
	switch {
	case d.Study.Design != nil:
		return saltelli(d)
	case len(d.Study.Sampled) > 0:
		return sampled(d)
	}
	return grid(d)
}

// An estimator returns the first-order and the total index of each parameter. Given a stream, it resamples the data first.
type estimator func(stream *rng.Stream) [][2]float64

func estimate(study string, names, at []string, indices estimator) (effects []Effect) {
	best, stream := indices(nil), rng.New(1)
	squares, counts := make([][2]float64, len(names)), make([][2]float64, len(names))
	for range resamples {
		for i, pair := range indices(&stream) {
			for k, index := range pair {
				if gap := index - best[i][k]; !math.IsNaN(gap) {
					squares[i][k] += float64(gap * gap)
					counts[i][k]++
				}
			}
		}
	}
	for i, name := range names {
		halfWidth := func(k int) float64 { return 1.96 * math.Sqrt(squares[i][k]/counts[i][k]) }
		if !math.IsNaN(best[i][0]) {
			effects = append(effects, Effect{study, name, at, best[i][0], halfWidth(0), best[i][1], halfWidth(1)})
		}
	}
	slices.SortStableFunc(effects, func(a, b Effect) int { return cmp.Or(cmp.Compare(b.Total, a.Total), cmp.Compare(b.First, a.First)) })
	return effects
}

// levelsOf numbers the distinct combinations of some parameters, by place in Rows.
func (d *Data) levelsOf(names []string) (levels []int) {
	known, columns := map[string]int{}, make([]int, len(names))
	for i, name := range names {
		columns[i] = d.Table.Index(name)
	}
	for _, row := range d.Rows {
		var key strings.Builder
		for _, column := range columns {
			key.WriteString(d.Table.Format(row, column) + "\x00")
		}
		if _, seen := known[key.String()]; !seen {
			known[key.String()] = len(known)
		}
		levels = append(levels, known[key.String()])
	}
	return levels
}

// explained returns the share of the variance of some points' values that lies between their
// levels, and the numbers of levels and of points.
func explained(values []float64, levels, points []int) (share, used, n float64) {
	sums, counts := make([]float64, slices.Max(levels)+1), make([]float64, slices.Max(levels)+1)
	mean := 0.0
	for _, i := range points {
		mean += values[i] / float64(len(points))
	}
	var between, all float64
	for _, i := range points {
		gap := values[i] - mean
		sums[levels[i]] += gap
		counts[levels[i]]++
		all += float64(gap * gap)
	}
	for level, count := range counts {
		if count > 0 {
			between += sums[level] * sums[level] / count
			used++
		}
	}
	if all <= 1e-20*mean*mean*float64(len(points)) {
		return math.NaN(), used, 0 // only rounding varies
	}
	return between / all, used, float64(len(points))
}

// present lists the points that have a mean.
func (d *Data) present() (points []int) {
	for i, mean := range d.Means {
		if !math.IsNaN(mean) {
			points = append(points, i)
		}
	}
	return points
}
