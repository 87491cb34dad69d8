// Package bound finds an energy that no schedule of some jobs can go under, if it meets their deadlines.
// docs/energy.md has the proof.
//
// It gives the cores every advantage: they know the future, they sleep and wake for free, and they pass jobs
// around at will. Three limits are left. A job runs between its release and its deadline, it runs on one core
// at a time, and all cores may have to share one speed. pooled.go and priced.go each find a bound from these,
// and the higher one counts.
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

// Cores describes a chip of equal cores.
type Cores struct {
	Count       int
	ShareASpeed bool
	// Hull is the lower convex envelope of a core's curve. It starts at (0, 0).
	Hull []Vertex
	// MostSlowdown is how far a core can fall below its top speed, as a share of that speed. A job's stalls may
	// hide so much of their work, so that part does not count.
	MostSlowdown float64
}

// A Bounder finds one bound at a time, and keeps its memory from run to run.
type Bounder struct {
	cores   Cores
	sources []source
	// jobs holds a window of time, in the order of the releases.
	jobs   []job
	pooled pooled
	priced priced
}

// A job has its times counted from the start of its window.
type job struct{ releaseMs, dueMs, workMs float64 }

// A source makes the jobs of one task. Its other fields describe the next one.
type source struct {
	arrivals         taskset.Arrivals
	draws            taskset.Draws
	number           int64
	arrival, release taskset.Time
}

// windowJobs is about how many jobs are looked at together, so that memory does not grow with the horizon. A
// job that spans two windows is left out, which can only lower the bound.
const windowJobs = 1 << 16

// EnergyMJ returns the least energy for a workload, above that of cores which do nothing. Jobs that are due
// after the horizon do not count.
func (b *Bounder) EnergyMJ(ctx context.Context, cores *Cores, w *state.Workload) (sumMJ float64, err error) {
	b.cores = *cores
	b.sources = slices.Grow(b.sources[:0], cap(w.Tasks))
	for i := range w.Tasks {
		t := &w.Tasks[i]
		s := source{arrivals: taskset.ArrivalsOf(t, i, w.ArrivalSpread, w.Seed), draws: w.Execution.Draws(t, i, w.Seed)}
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

// list fills b.jobs with the jobs that lie within a window. It returns the first arrival after the window.
func (b *Bounder) list(w *state.Workload, start, end taskset.Time) (next taskset.Time) {
	b.jobs = slices.Grow(b.jobs[:0], 2*windowJobs)
	next = taskset.Never
	for i := range b.sources {
		s := &b.sources[i]
		counted := 1 - float64(w.Tasks[i].Stall*b.cores.MostSlowdown)
		for s.arrival < end {
			s.release = max(s.release, s.arrival+s.arrivals.Delay(s.number))
			if due := s.arrival + w.Tasks[i].RelativeDeadline(); due <= end && s.release < due {
				workMs := s.draws.WorkMs(s.number) * counted
				b.jobs = append(b.jobs, job{(s.release - start).Ms(), (due - start).Ms(), workMs})
			}
			s.number++
			s.arrival = s.arrivals.Next(s.number, s.arrival)
		}
		next = min(next, s.arrival)
	}
	slices.SortFunc(b.jobs, func(x, y job) int {
		return cmp.Or(cmp.Compare(x.releaseMs, y.releaseMs), cmp.Compare(x.dueMs, y.dueMs),
			cmp.Compare(x.workMs, y.workMs))
	})
	return next
}

// slope returns the energy of a unit of work between vertex i and the next.
func (c *Cores) slope(i int) float64 {
	return (c.Hull[i+1].Watts - c.Hull[i].Watts) / (c.Hull[i+1].Speed - c.Hull[i].Speed)
}

// AppendVertex adds a vertex to a lower convex hull, and drops those that then lie above the hull. The vertex
// must not be slower than the last.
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
