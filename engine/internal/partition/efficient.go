package partition

import (
	"math"

	"github.com/rtsweep/rtsweep/engine/internal/state"
)

// efficientBin returns the bin with room on which a task adds the least power, or nil if none has room. Of
// equal bins it takes the least loaded, which keeps their speed low for longest.
func (p *Placer) efficientBin(t *state.Task) (best *bin) {
	leastW, leastLoad := math.Inf(1), state.Share(0)
	var island *state.Island
	var sum, peak, beforeW float64
	// Bins that the task leaves under the island's peak all add the same power, so the last answer is kept.
	var addedW, addedAtPeak float64
	for i := range p.bins {
		b := &p.bins[i]
		if b.home.Island() != island {
			island = b.home.Island()
			sum, peak = loadsOf(p.bins[i:])
			beforeW = p.watts(island, sum, peak)
			addedAtPeak = math.NaN()
		}
		load := b.loadWith(t)
		if newPeak := max(peak, load.Fraction()); newPeak != addedAtPeak {
			addedW = p.watts(island, sum+t.DensityOn(b.home).Fraction(), newPeak) - beforeW
			addedAtPeak = newPeak
		}
		isBetter := addedW < leastW-state.Tolerance ||
			addedW <= leastW+state.Tolerance && load < leastLoad-state.ToleranceShare
		if isBetter && p.fits(b, t, load) {
			best = b
			leastW, leastLoad = addedW, load
		}
	}
	return best
}

// loadsOf returns the sum and the largest of the cores' loads, in the island of the first bin.
func loadsOf(bins []bin) (sum, peak float64) {
	for _, b := range bins {
		if b.home.Island() != bins[0].home.Island() {
			break
		}
		load := b.home.Utilization().Fraction()
		sum += load
		peak = max(peak, load/float64(b.cores))
	}
	return sum, peak
}

// watts estimates the mean power of an island if every job takes its WCET. The island runs as fast as its
// fullest core needs, but not below the critical speed. A core with no job is in its deepest state, and wakes
// for free. The cluster is up unless it has no task.
func (p *Placer) watts(island *state.Island, sum, peak float64) float64 {
	cluster := island.Cluster
	level := cluster.Power.At(min(1, max(peak, island.CriticalSpeed, cluster.Power.MinSpeed())))
	restW := level.IdleW + p.rule.AlwaysOnW
	for _, sleep := range cluster.CoreSleep {
		restW = min(restW, sleep.PowerW)
	}
	busyCores := sum / level.Speed
	busyW := float64(busyCores * (level.DynamicW + level.StaticW + p.rule.AlwaysOnW))
	coresW := busyW + float64((float64(island.Cores)-busyCores)*restW)
	if sum == 0 && cluster.ClusterSleep != nil {
		return coresW + cluster.ClusterSleep.PowerW
	}
	point := cluster.PointAt(level.Speed)
	active := min(1, peak/level.Speed)
	return coresW + float64(active*point.ClusterW) + float64((1-active)*point.ClusterIdleW)
}
