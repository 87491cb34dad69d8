package engine

import (
	"cmp"
	"context"
	"slices"

	"github.com/rtsweep/rtsweep/engine/hardware"
	"github.com/rtsweep/rtsweep/engine/internal/bound"
	"github.com/rtsweep/rtsweep/engine/internal/state"
	"github.com/rtsweep/rtsweep/engine/power"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

// A tightBound finds the bound that [Platform].TightBound asks for. It keeps its last answer, because the runs
// of other policies on the same jobs have the same bound.
type tightBound struct {
	bounder        bound.Bounder
	question       boundQuestion
	tasks          []taskset.Task
	boundMJ        float64
	vertices, hull []bound.Vertex
}

// A boundQuestion is everything that a bound depends on, apart from the tasks.
type boundQuestion struct {
	power                  *power.Model
	hardware               *hardware.Chip
	cores                  int
	sharesSpeed            bool
	sleepPowerW, alwaysOnW float64
	execution              taskset.Execution
	arrivalSpread          float64
	seed                   uint64
	horizon                taskset.Time
}

func (t *tightBound) energyMJ(ctx context.Context, p *Platform, w *Workload, sharesSpeed bool) (float64, error) {
	q := boundQuestion{
		p.Power, p.Hardware, p.Cores, sharesSpeed, p.SleepPowerW, p.AlwaysOnW,
		w.Execution, w.ArrivalSpread, w.Seed, w.Horizon,
	}
	if q == t.question && slices.Equal(w.Tasks, t.tasks) {
		return t.boundMJ, nil
	}
	restW := t.listVertices(p)
	slices.SortFunc(t.vertices, func(a, b bound.Vertex) int { return cmp.Compare(a.Speed, b.Speed) })
	t.hull = append(slices.Grow(t.hull[:0], len(t.vertices)+1), bound.Vertex{})
	for _, v := range t.vertices {
		t.hull = bound.AppendVertex(t.hull, v)
	}
	cores := bound.Cores{Count: p.Cores, ShareASpeed: sharesSpeed, Hull: t.hull, MostSlowdown: p.mostSlowdown()}
	aboveRestMJ, err := t.bounder.EnergyMJ(ctx, &cores, (*state.Workload)(w))
	if err != nil {
		return 0, err
	}
	t.question = q
	t.tasks = append(slices.Grow(t.tasks[:0], cap(w.Tasks)), w.Tasks...)
	// Like the bound of boundMJ, it is lowered a little to cover its own rounding.
	t.boundMJ = (aboveRestMJ + float64(restW*w.Horizon.Ms())) * (1 - 1e-7)
	t.boundMJ *= leastPowerRatio(w.Tasks)
	return t.boundMJ, nil
}

// listVertices lists the speeds and powers that a core can have. On a real chip, any core may use the points of
// any cluster, which can only lower the bound. It returns the least power of the whole chip.
func (t *tightBound) listVertices(p *Platform) (restW float64) {
	t.vertices = t.vertices[:0]
	if p.Hardware == nil {
		coreW := min(p.SleepPowerW-p.AlwaysOnW, p.Power.LeastIdleW())
		for speed, watts := range p.Power.Hull() {
			t.vertices = append(t.vertices, bound.Vertex{Speed: speed, Watts: watts - coreW})
		}
		return float64(float64(p.Cores) * (coreW + p.AlwaysOnW))
	}
	for i := range p.Hardware.Clusters {
		c := &p.Hardware.Clusters[i]
		leastW := c.LeastW()
		for _, point := range c.Points {
			watts := point.ActiveW + p.AlwaysOnW + (point.ClusterW-leastW)/float64(c.Cores)
			t.vertices = append(t.vertices, bound.Vertex{Speed: point.Speed, Watts: watts})
		}
		restW += leastW
	}
	return restW
}
