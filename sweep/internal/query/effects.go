package query

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/rng"
)

// An Effect holds the Sobol indices of a parameter, or of several that move together. A number that the study's
// design cannot give is nil.
type Effect struct {
	Study string `json:"study"`
	// At lists the values of other parameters for which the indices hold. These are the parameters that a Saltelli
	// design is crossed with, or a parameter at whose other values the measure is null.
	At    string `json:"at,omitempty"`
	Param string `json:"param"`
	// First is the share of the variance that the parameter explains alone. Total also includes all its interactions.
	First     *float64 `json:"first"`
	FirstCI95 *float64 `json:"first_ci95"`
	Total     *float64 `json:"total"`
	TotalCI95 *float64 `json:"total_ci95"`
}

// known returns nil for a number that is null or infinite, which JSON cannot hold.
func known(number float64) *float64 {
	if math.IsNaN(number) || math.IsInf(number, 0) {
		return nil
	}
	return &number
}

// StudyMeans holds the means of a measure at the points of one study, in the order of the points.
type StudyMeans struct {
	Manifest *output.Manifest
	Study    *output.Study
	// Measure is the name that notes use.
	Measure string
	// Table has the parameters by name, and Rows says which of its rows are the study's.
	Table *output.Batch
	Rows  []int
	// Points has an entry for each of Rows.
	Points []PointMean
	// Narrowing is nil unless some points are left out of the table.
	Narrowing *Narrowing
	// Renumbered is then needed for a Saltelli design. It has an entry for each point of the whole study: its index
	// in Rows, or -1.
	Renumbered []int
}

// A PointMean is the summary of a measure at one point.
type PointMean struct {
	// Mean is NaN if no run has a value.
	Mean, HalfWidth float64
	// Runs counts the point's runs, and Values counts those that have a value.
	Runs, Values float64
	// IsBaseline marks a point whose ratio is 1 by definition.
	IsBaseline bool
}

// resamples is the size of the bootstrap.
const resamples = 200

// FindEffects says which parameters of a study matter. It returns their Sobol indices, the largest first, and notes
// on what is left out.
//
// A parameter's first-order index is the share of the variance that it explains alone. Its total index is the share
// that would be left if all the others were fixed. Take f = x + y, where x is 0 or 1 and y is 0 or 2. Then x gives
// a variance of 1/4 and y a variance of 1, so both indices of x are 0.2, and both of y are 0.8.
//
//	design      first                     total    the interval covers
//	a grid      exact                     exact    the noise of the means
//	saltelli    Saltelli (2010)           Jansen   the choice of base samples
//	a sample    from bins of its values   none     the choice of points
//
// All three designs need parameters that are independent of each other. If missing points spoil that, there is no
// index, and a note says why.
func FindEffects(d *StudyMeans) (effects []Effect, notes []string) {
	if len(d.Study.Varying()) == 0 {
		return nil, nil
	}
	f := &effectFinder{StudyMeans: d, keys: studyKeysOf(d.Manifest, d.Study.Name), failed: d.failedRuns()}
	f.noteFailures()
	if !slices.ContainsFunc(d.Points, func(p PointMean) bool { return p.Values > 0 }) {
		f.note("no run has a value of %s, so there is no index", d.Measure)
		return nil, f.notes
	}
	f.noteMissingValues()
	if d.Study.Design != nil {
		effects = f.saltelli()
	} else {
		effects = f.gridOrSample()
	}
	return effects, f.notes
}

func (f *effectFinder) gridOrSample() []Effect {
	l := f.usable()
	if l == nil {
		return f.withheld(f.names(), nil)
	}
	var means []float64
	for _, c := range l.cells {
		means = append(means, f.Points[c.point].Mean)
	}
	var effects []Effect
	switch {
	case !varies(means):
		f.note("%s is the same at all points that count, so there is no variance to explain", f.Measure)
	case len(f.Study.Sampled) > 0:
		effects = f.sampled(l, means)
	default:
		effects = f.grid(l)
	}
	return f.explainFixed(l, effects)
}

// names lists what can have an index: each parameter, or each group of them that moves together.
func (d *StudyMeans) names() (names []string) {
	for _, together := range d.Study.Varied {
		names = append(names, strings.Join(together, ", "))
	}
	return append(names, d.Study.Sampled...)
}

// withheld returns an effect with no indices for each of some parameters.
func (d *StudyMeans) withheld(names, at []string) (effects []Effect) {
	for _, name := range names {
		effects = append(effects, Effect{Study: d.Study.Name, At: strings.Join(at, " "), Param: name})
	}
	return effects
}

// An estimator returns the first-order and the total index of each parameter. If the stream is not nil, it first
// resamples the data.
type estimator func(stream *rng.Stream) [][2]float64

// estimate returns the indices of the data as it is. Each interval comes from how far the indices of the resamples
// lie from those.
func estimate(study string, names, at []string, indices estimator) (effects []Effect) {
	best := indices(nil)
	stream := rng.New(1)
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
	largestFirst := func(a, b int) int {
		return cmp.Or(cmp.Compare(best[b][1], best[a][1]), cmp.Compare(best[b][0], best[a][0]))
	}
	for _, i := range slices.SortedStableFunc(slices.Values(upTo(len(names))), largestFirst) {
		halfWidth := func(k int) *float64 { return known(1.96 * math.Sqrt(squares[i][k]/counts[i][k])) }
		effects = append(effects, Effect{
			Study: study, At: strings.Join(at, " "), Param: names[i],
			First: known(best[i][0]), FirstCI95: halfWidth(0), Total: known(best[i][1]), TotalCI95: halfWidth(1),
		})
	}
	return effects
}

// explained groups some points by their levels, and returns the share of their variance that lies between the
// groups. It also returns the number of levels in use, and the number of points.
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

// varies reports whether some values differ by more than rounding.
func varies(values []float64) bool {
	share, _, _ := explained(values, make([]int, len(values)), upTo(len(values)))
	return !math.IsNaN(share)
}

// upTo lists the numbers from 0 to just below a count.
func upTo(count int) []int {
	numbers := make([]int, count)
	for i := range numbers {
		numbers[i] = i
	}
	return numbers
}
