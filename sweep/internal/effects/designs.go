package effects

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/rng"
	"github.com/rtsweep/rtsweep/sweep/internal/measure"
)

// grid takes each of a parameter's values for equally likely.
func grid(d *Data) []Effect {
	var names []string
	var own, others [][]int
	for i, together := range d.Study.Varied {
		names = append(names, strings.Join(together, ", "))
		own = append(own, d.levelsOf(together))
		others = append(others, d.levelsOf(slices.Concat(slices.Delete(slices.Clone(d.Study.Varied), i, i+1)...)))
	}
	points := d.present()
	return estimate(d.Study.Name, names, nil, func(stream *rng.Stream) (indices [][2]float64) {
		values := slices.Clone(d.Means)
		for i := 0; stream != nil && i < len(values); i++ {
			values[i] += float64(d.HalfWidths[i] / 1.96 * stream.Normal())
		}
		for i := range names {
			first, levels, _ := explained(values, own[i], points)
			rest, _, _ := explained(values, others[i], points)
			if levels < 2 {
				first = math.NaN()
			}
			indices = append(indices, [2]float64{first, max(0, 1-rest)})
		}
		return indices
	})
}

// sampled takes from a share what so many bins would explain of noise.
func sampled(d *Data) []Effect {
	var names []string
	var levels [][]int
	points := d.present()
	for _, together := range d.Study.Varied {
		names, levels = append(names, strings.Join(together, ", ")), append(levels, d.levelsOf(together))
	}
	for _, name := range d.Study.Sampled {
		names, levels = append(names, name), append(levels, d.binsOf(name, binsFor(len(points))))
	}
	return estimate(d.Study.Name, names, nil, func(stream *rng.Stream) (indices [][2]float64) {
		chosen, noise := points, 1.0
		if stream != nil {
			// A resample has the noise of its own, and that of the sample.
			chosen, noise = resample(points, stream), 2
		}
		for i := range names {
			share, bins, n := explained(d.Means, levels[i], chosen)
			first := 1 - (1-share)*(n-1)/(n-1-float64(noise*(bins-1)))
			if bins < 2 || n <= 2*bins {
				first = math.NaN()
			}
			indices = append(indices, [2]float64{first, math.NaN()})
		}
		return indices
	})
}

// binsFor grows with the cube root: more bins follow a curve better, and add noise.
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

// binsOf puts about equally many points in each bin, unless the parameter has few values.
func (d *Data) binsOf(name string, bins int) []int {
	levels, column := d.levelsOf([]string{name}), d.Table.Index(name)
	if slices.Max(levels) < bins || d.Table.Numbers[column] == nil {
		return levels
	}
	var sorted []float64
	for _, row := range d.Rows {
		sorted = append(sorted, d.Table.Numbers[column][row])
	}
	slices.Sort(sorted)
	for i, row := range d.Rows {
		rank, _ := slices.BinarySearch(sorted, d.Table.Numbers[column][row])
		levels[i] = rank * bins / len(sorted)
	}
	return levels
}

// pointsByPlace returns the point at each place of the study's grid, or -1.
func (d *Data) pointsByPlace() (points []int) {
	next := 0
	for repeat := range strings.FieldsSeq(d.Study.Design.Repeats) {
		var place, point int
		_, _ = fmt.Sscanf(repeat, "%d:%d", &place, &point) // the planner wrote it
		for ; len(points) < place && next < len(d.Rows); next++ {
			points = append(points, next)
		}
		points = append(points, min(point, len(d.Rows)-1))
	}
	for ; next < len(d.Rows); next++ {
		points = append(points, next)
	}
	return points
}

// saltelli gives the indices for each combination of the parameters that are not sampled.
func saltelli(d *Data) (effects []Effect) {
	points, design, draws := d.pointsByPlace(), d.Study.Design, len(d.Study.Sampled)+2
	block := cmp.Or(design.Samples*draws*design.Stride, 1)
	crossed := *d.Study
	crossed.Sampled = nil
	for group := range len(points) / block * design.Stride {
		first := group/design.Stride*block + group%design.Stride
		var samples [][]float64
		var at []string
		for sample := range design.Samples {
			var values []float64
			for draw := range draws {
				if point := points[first+(sample*draws+draw)*design.Stride]; point >= 0 && !math.IsNaN(d.Means[point]) {
					values = append(values, d.Means[point])
					at = measure.Settings(&crossed, d.Table, d.Rows[point], "")
				}
			}
			if len(values) == draws {
				samples = append(samples, values)
			}
		}
		effects = append(effects, estimate(d.Study.Name, d.Study.Sampled, at, func(stream *rng.Stream) [][2]float64 {
			return saltelliIndices(samples, draws-2, stream)
		})...)
	}
	return effects
}

// saltelliIndices takes the values of each base sample: at A, at B, and at A with each parameter from B.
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
