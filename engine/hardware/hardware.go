// Package hardware describes real chips: clusters of unequal cores, with sleep states and
// latencies. It reads chip files, and holds the built-in chips.
package hardware

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/rtsweep/rtsweep/engine/internal/format/chipfile"
	"github.com/rtsweep/rtsweep/engine/power"
)

// A Chip is a list of clusters. Its cores are numbered from the first cluster to the last. It never changes, so
// goroutines may share it.
type Chip struct {
	Clusters []Cluster
	// Heat is nil unless the chip's file says something of heat.
	Heat     *Heat
	envelope envelope
}

// A Cluster is a group of equal cores, which all run at the same point at any time.
type Cluster struct {
	Name  string
	Cores int
	// Points are in the order of their speeds.
	Points    []Point
	CoreSleep []SleepState
	// ClusterSleep is nil if the cluster cannot sleep as a whole.
	ClusterSleep                 *SleepState
	SpeedChangeMs, SpeedChangeMJ float64

	// [New] fills these in. The speeds of Power are shares of TopSpeed.
	Power    *power.Model
	TopSpeed float64
}

// A Point is a speed, in work for each ms, and the power that is drawn at that speed.
type Point struct {
	Speed float64
	// Each core draws ActiveW while it is busy, and IdleW while it is awake with no job.
	ActiveW, IdleW float64
	// Besides, the cluster draws ClusterW while any of its cores is busy, and otherwise ClusterIdleW.
	ClusterW, ClusterIdleW float64
}

// A SleepState is a state in which a core or a cluster draws only PowerW. Waking from it takes WakeMs at the idle
// power, and costs WakeMJ besides.
type SleepState struct {
	Name                   string
	PowerW, WakeMs, WakeMJ float64
}

// CostMJ returns the energy of spending a gap in the state, and of waking at its end.
func (s *SleepState) CostMJ(gapMs, idleW float64) float64 {
	return float64(s.PowerW*(gapMs-s.WakeMs)) + float64(idleW*s.WakeMs) + s.WakeMJ
}

// BreakEvenMs returns the length of a gap that costs as much in the state as awake. It is infinite if the state
// never pays.
func (s *SleepState) BreakEvenMs(idleW float64) float64 {
	if idleW <= s.PowerW {
		return math.Inf(1)
	}
	return s.WakeMs + s.WakeMJ/(idleW-s.PowerW)
}

// New returns a chip with copies of the clusters.
func New(clusters []Cluster) (*Chip, error) {
	if len(clusters) == 0 {
		return nil, errors.New("there are no clusters")
	}
	chip := &Chip{Clusters: slices.Clone(clusters)}
	for i := range chip.Clusters {
		if err := chip.Clusters[i].complete(); err != nil {
			return nil, fmt.Errorf("cluster %q: %w", clusters[i].Name, err)
		}
	}
	chip.envelope = envelopeOf(chip)
	return chip, nil
}

// complete checks a cluster, sorts its points, and fills in Power and TopSpeed.
func (c *Cluster) complete() (err error) {
	if c.Cores < 1 {
		return errors.New("it has no cores")
	}
	amounts := []float64{c.SpeedChangeMs, c.SpeedChangeMJ}
	for _, s := range append(slices.Clone(c.CoreSleep), *cmp.Or(c.ClusterSleep, new(SleepState))) {
		amounts = append(amounts, s.PowerW, s.WakeMs, s.WakeMJ)
	}
	c.Points = slices.SortedFunc(slices.Values(c.Points), func(a, b Point) int { return cmp.Compare(a.Speed, b.Speed) })
	var table []power.OperatingPoint
	for _, p := range c.Points {
		point := power.OperatingPoint{Frequency: p.Speed, ActiveW: p.ActiveW, IdleW: p.IdleW, HasIdle: true}
		table = append(table, point)
		amounts = append(amounts, p.Speed, p.ActiveW, p.ClusterW, p.ClusterIdleW)
		c.TopSpeed = p.Speed
	}
	if slices.ContainsFunc(amounts, func(amount float64) bool { return !(amount >= 0 && amount <= maxAmount) }) {
		return errors.New("speeds, powers, energies and times must be from 0 to 10^9")
	}
	c.Power, err = power.FromTable(table)
	return err
}

const maxAmount = chipfile.MaxAmount

// Cores returns the number of cores.
func (chip *Chip) Cores() (cores int) {
	for i := range chip.Clusters {
		cores += chip.Clusters[i].Cores
	}
	return cores
}

// Capacity returns the sum of the cores' top speeds.
func (chip *Chip) Capacity() (sum float64) {
	for i := range chip.Clusters {
		sum += float64(float64(chip.Clusters[i].Cores) * chip.Clusters[i].TopSpeed)
	}
	return sum
}

// TopSpeeds returns the top speeds of the slowest and of the fastest cluster.
func (chip *Chip) TopSpeeds() (least, most float64) {
	least = math.Inf(1)
	for i := range chip.Clusters {
		least = min(least, chip.Clusters[i].TopSpeed)
		most = max(most, chip.Clusters[i].TopSpeed)
	}
	return least, most
}

// PointAt returns the slowest point that reaches a share of the top speed. If there is none, as in a cluster with
// no points, the result draws nothing.
func (c *Cluster) PointAt(share float64) *Point {
	for i := range c.Points {
		if c.Points[i].Speed >= (share-2e-9)*c.TopSpeed {
			return &c.Points[i]
		}
	}
	return &noPoint
}

var noPoint Point

// CriticalSpeed returns the share of the top speed at which a unit of work costs the least energy. Each core is
// charged its own power, an equal part of the cluster's, and extraW.
func (c *Cluster) CriticalSpeed(extraW float64) float64 {
	best, leastMJ := 0.0, math.Inf(1)
	for _, p := range c.Points {
		if mj := (p.ActiveW + p.ClusterW/float64(c.Cores) + extraW) / p.Speed; mj < leastMJ {
			best, leastMJ = p.Speed, mj
		}
	}
	return best / c.TopSpeed
}

// BreakEvenMs returns the shortest gap in which some sleep state saves a core energy, if the core draws a further
// extraW while it is awake. A core cannot know the speeds to come, so this assumes the idle power of the lowest
// point.
func (c *Cluster) BreakEvenMs(extraW float64) float64 {
	leastMs := math.Inf(1)
	for i := range c.CoreSleep {
		leastMs = min(leastMs, c.CoreSleep[i].BreakEvenMs(c.Points[0].IdleW+extraW))
	}
	return leastMs
}

// LongestWakeMs returns the most that a core may take to wake.
func (c *Cluster) LongestWakeMs() (ms float64) {
	for i := range c.CoreSleep {
		ms = max(ms, c.CoreSleep[i].WakeMs)
	}
	if c.ClusterSleep != nil {
		ms = max(ms, c.ClusterSleep.WakeMs)
	}
	return ms
}
