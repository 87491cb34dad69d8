// Package bound finds an energy that no schedule of some jobs can go under, if it meets their
// deadlines. docs/energy.md has the proof.
//
// It gives the cores every advantage: they know the future, sleep and wake for free, and
// pass jobs around at will. What is left is that a job runs between its release and its
// deadline, on one core at a time, and perhaps that all cores have one speed.
package bound

import (
	"cmp"
	"context"
	"slices"

	"github.com/rtsweep/rtsweep/engine/internal/state"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

// A Vertex is a speed, and what a core draws there above its least power.
type Vertex struct{ Speed, Watts float64 }

// Cores are alike.
type Cores struct {
	Count       int
	ShareASpeed bool
	// Hull is the lower convex envelope of a core's curve. It starts at (0, 0).
	Hull []Vertex
}

// A Bounder keeps its memory from run to run.
type Bounder struct {
	cores   Cores
	sources []source
	// jobs holds a window of time, in the order of the releases.
	jobs   []job
	pooled pooled
	priced priced
}

// A job's times are from the start of its window.
type job struct{ releaseMs, dueMs, workMs float64 }

type source struct {
	arrivals         taskset.Arrivals
	draws            taskset.Draws
	number           int64
	arrival, release taskset.Time
}

// windowJobs keeps memory flat. Jobs that span two windows are left out, which only lowers the bound.
const windowJobs = 1 << 16

// EnergyMJ returns the least energy above that of cores which do nothing.
func (b *Bounder) EnergyMJ(ctx context.Context, cores *Cores, w *state.Workload) (sumMJ float64, err error) {
	b.cores = *cores
	b.sources = slices.Grow(b.sources[:0], cap(w.Tasks))
	for i := range w.Tasks {
		s := source{arrivals: taskset.ArrivalsOf(&w.Tasks[i], i, w.ArrivalSpread, w.Seed), draws: w.Execution.Draws(&w.Tasks[i], i, w.Seed)}
		s.arrival = s.arrivals.First()
		b.sources = append(b.sources, s)
	}
	length := max(1, taskset.FromMs(min(windowJobs/taskset.JobsPerMs(w.Tasks), w.Horizon.Ms())))
	for start := taskset.Time(0); start < w.Horizon && ctx.Err() == nil; {
		end := min(start+length, w.Horizon)
		if w.Horizon-end < length/2 {
			end = w.Horizon
		}
		next := b.list(w, start, end)
		leastMJ := b.pooled.energyMJ(ctx, &b.cores, b.jobs)
		if cores.Count > 1 {
			leastMJ = max(leastMJ, b.priced.energyMJ(ctx, &b.cores, b.jobs))
		}
		sumMJ += leastMJ
		start = next
	}
	return sumMJ, ctx.Err()
}

// list keeps the jobs that lie in a window, and returns the first arrival after it.
func (b *Bounder) list(w *state.Workload, start, end taskset.Time) (next taskset.Time) {
	b.jobs, next = slices.Grow(b.jobs[:0], 2*windowJobs), taskset.Never
	for i := range b.sources {
		s := &b.sources[i]
		for s.arrival < end {
			s.release = max(s.release, s.arrival+s.arrivals.Delay(s.number))
			if due := s.arrival + w.Tasks[i].RelativeDeadline(); due <= end && s.release < due {
				b.jobs = append(b.jobs, job{(s.release - start).Ms(), (due - start).Ms(), s.draws.WorkMs(s.number)})
			}
			s.number++
			s.arrival = s.arrivals.Next(s.number, s.arrival)
		}
		next = min(next, s.arrival)
	}
	slices.SortFunc(b.jobs, func(x, y job) int {
		return cmp.Or(cmp.Compare(x.releaseMs, y.releaseMs), cmp.Compare(x.dueMs, y.dueMs), cmp.Compare(x.workMs, y.workMs))
	})
	return next
}

// slope returns the energy of a unit of work between vertex i and the next.
func (c *Cores) slope(i int) float64 {
	return (c.Hull[i+1].Watts - c.Hull[i].Watts) / (c.Hull[i+1].Speed - c.Hull[i].Speed)
}

// AppendVertex adds a vertex that is no slower than the last to a lower convex hull.
func AppendVertex(hull []Vertex, v Vertex) []Vertex {
	for n := len(hull); n >= 2; n-- {
		a, b := hull[n-2], hull[n-1]
		if b.Speed == v.Speed && b.Watts <= v.Watts {
			return hull
		}
		if float64((b.Watts-a.Watts)*(v.Speed-a.Speed)) < float64((v.Watts-a.Watts)*(b.Speed-a.Speed)) {
			break
		}
		hull = hull[:n-1]
	}
	return append(hull, v)
}
